import { readdirSync, readFileSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { join, relative } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { positionAfter } from './release.js';

export const PASSWORD = 'correct horse';

/** Resolves once the note is sealed and its plain text is cleared. */
export async function lock(host, id, password = PASSWORD) {
  await host.actions.lockNote({ id, password });
  expect(await host.locks.settle()).toBeUndefined();
}

export async function removeLock(host, id, password = PASSWORD) {
  await host.actions.removeLock({ id, password });
  expect(await host.locks.settle()).toBeUndefined();
}

/** As a window does. `host.read` and `host.edit` then reach locked notes. */
export async function openLockedNotes(host, password = PASSWORD) {
  const service = await host.locks.load();
  await service.openKeys(password);
  return service;
}

export const readLocked = (host, id, password = PASSWORD) =>
  host.actions.readLockedNote({ id, password });

export const appendInWindow = (host, id, text) => host.windowActions.appendToNote({ id, text });

export function typeAfter({ editor }, words, text) {
  editor.select(positionAfter(editor.doc, words));
  editor.type(text);
}

/** For a test in which the host is meant to log failures. */
export function muteErrors() {
  const errors = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => errors.mockRestore());
  return errors;
}

/** Closing a file drops this process's locks on it, SQLite's too. So another process reads those. */
const readUnlocking = (path) =>
  /\.(db|lock)(-wal|-shm)?$/.test(path)
    ? execFileSync('cat', [path], { maxBuffer: Infinity })
    : readFileSync(path);

/** The files under these folders that hold any of these texts or bytes. */
export function filesHolding(folders, ...wanted) {
  const needles = wanted.flatMap((each) =>
    typeof each === 'string'
      ? [Buffer.from(each), Buffer.from(each, 'utf16le')]
      : Buffer.from(each),
  );
  return [folders].flat().flatMap((folder) =>
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name))
      .filter((path) => {
        const bytes = readUnlocking(path);
        return needles.some((needle) => bytes.includes(needle));
      })
      .map((path) => relative(folder, path)),
  );
}
