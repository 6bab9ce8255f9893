import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect } from 'vitest';
import yazl from 'yazl';
import { startHost } from './host.js';
import { tempDir } from './temp.js';

/** Real exports, which are no part of the repository. */
export const SAMPLES = resolve(import.meta.dirname, '../../../shared/samples');
export const hasSamples = existsSync(SAMPLES);

/** Bytes that start as a PNG does, and differ with `mark`. */
export const png = (mark = '') => Buffer.from(`\x89PNG\r\n\x1a\n\0${mark}`, 'latin1');

/** Writes `{ path: content }` into a new folder. A path that ends in `/` is an empty directory. */
export function writeFiles(files, root = tempDir()) {
  for (const [name, content] of Object.entries(files)) {
    const [path, isDirectory] = [join(root, name), name.endsWith('/')];
    mkdirSync(isDirectory ? path : dirname(path), { recursive: true });
    if (!isDirectory) writeFileSync(path, content);
  }
  return root;
}

export const readFiles = (root) =>
  Object.fromEntries(
    readdirSync(root, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name))
      .map((path) => [path.slice(root.length + 1).replaceAll('\\', '/'), readFileSync(path)]),
  );

export function zipOf(files, options) {
  const zip = new yazl.ZipFile();
  for (const [name, content] of Object.entries(files))
    zip.addBuffer(Buffer.from(content), name, options);
  zip.end();
  return buffer(zip.outputStream);
}

/** Imports paths, and gives the library as an export shows it: `notes` has each body by its path. */
export async function importPaths(paths, host = startHost()) {
  const report = await host.fileActions.importFiles({ paths });
  const path = tempDir();
  await host.fileActions.exportNotes({ path });
  const files = readFiles(path);
  const notes = Object.fromEntries(
    Object.entries(files)
      .filter(([name]) => name.endsWith('.md') && !name.startsWith('_attachments/'))
      .map(([name, bytes]) => [
        name.slice(0, -3),
        String(bytes)
          .replace(/^---\n[^]*?\n---\n/, '')
          .replace(/(\.\.\/)*_attachments\/\w+\//g, '@')
          .trim(),
      ]),
  );
  const folders = JSON.parse(files['.russet-folders.json'] ?? '[]').map((folder) => folder.path);
  const summary = async (title) => (await host.list()).notes.find((note) => note.title === title);
  return { host, report, path, files, notes, folders, summary };
}

export const importFolder = (files, host) => importPaths([writeFiles(files)], host);

export const importZip = async (files, name = 'notes.zip') =>
  importPaths([join(writeFiles({ [name]: await zipOf(files) }), name)]);

/** Why each file of an import was skipped, by the file's name. */
export const skips = ({ skipped }) =>
  Object.fromEntries(skipped.map(({ path, reason }) => [basename(path), reason]));

export const saying = (text) => expect.stringContaining(text);
