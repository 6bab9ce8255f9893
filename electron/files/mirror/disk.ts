// A path in the mirror is relative to its root, with `/` between names. The root's own path is ''.
import { createHash } from 'node:crypto';
import { closeSync, constants, fstatSync, lstatSync, openSync, readFileSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { MAX_TEXT_LENGTH } from '../../../shared/notes/limits.js';
import { createId } from '../../../shared/workspace/index.js';
import { ATTACHMENTS, nameKey } from '../note-file/layout.js';

/** How many directories may lie within one another. */
export const MAX_LEVELS = 32;

export const namesIn = (path: string) => (path ? path.split('/') : []);
export const parentOf = (path: string) => path.slice(0, Math.max(0, path.lastIndexOf('/')));
export const nameOf = (path: string) => path.slice(path.lastIndexOf('/') + 1);
export const stemOf = (path: string) => nameOf(path).replace(/\.md$/i, '');
export const childOf = (parent: string, name: string) => (parent ? `${parent}/${name}` : name);
export const isUnder = (path: string, top: string) => `${path}/`.startsWith(`${top}/`);

/** Of a file or a directory. */
export type Move = { from: string; to: string };

export const afterMove = (path: string, { from, to }: Move) =>
  isUnder(path, from) ? to + path.slice(from.length) : path;

export const isMarkdown = (path: string) => /\.md$/i.test(path);
export const isLeftAlone = (name: string) => name.startsWith('.') || nameKey(name) === ATTACHMENTS;

export const temporaryIn = (parent: string) => childOf(parent, `.russet-${createId()}.tmp`);
export const isTemporary = (name: string) => /^\.russet-[0-9a-z]{16}\.tmp$/.test(name);

export const hashOf = (data: string | Uint8Array) =>
  createHash('sha256').update(data).digest('base64url').slice(0, 22);

/** While this stays the same, a scan takes the file to be unchanged. */
export const signatureOf = ({ ino, size, mtimeMs, ctimeMs }: Stats) =>
  `${ino} ${size} ${mtimeMs} ${ctimeMs}`;

/**
 * Identifies a directory, even after a rename. The birth time is included because the system soon
 * reuses a deleted directory's inode number.
 */
export const identityOf = ({ ino, birthtimeMs }: Stats) => `${ino} ${birthtimeMs}`;

export const codeOf = (error: unknown) => (error as NodeJS.ErrnoException).code;

/** What is there, without following a symbolic link. */
export function statOf(file: string) {
  try {
    return lstatSync(file, { throwIfNoEntry: false });
  } catch (error) {
    if (codeOf(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

export type FileOnDisk = {
  bytes: Buffer;
  /** From before the read, so that a write during it shows as a further change. */
  stats: Stats;
  hash: string;
};

/** Throws for a symbolic link, for anything else that is not a file, and for one that is too large. */
export function readFile(file: string): FileOnDisk {
  const handle = openSync(file, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const stats = fstatSync(handle);
    if (!stats.isFile()) throw new Error('It is not a file.');
    if (stats.size > MAX_TEXT_LENGTH) {
      throw new Error(`It is larger than ${MAX_TEXT_LENGTH / 1e6} MB.`);
    }
    const bytes = readFileSync(handle);
    return { bytes, stats, hash: hashOf(bytes) };
  } finally {
    closeSync(handle);
  }
}
