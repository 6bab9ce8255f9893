// Russet's copies of attachments, in `_attachments`. A file that lies anywhere else is never touched.
import { constants, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { hashOfFile } from '../../../node/blobs.js';
import type { NamedFile } from '../../../shared/richtext/attached-files.js';
import { attachmentDirectory, attachmentPath, ATTACHMENTS, nameKey } from '../note-file/layout.js';
import type { Context } from './context.js';
import { nameOf, parentOf, signatureOf, statOf, temporaryIn } from './disk.js';
import type { LinkedFile } from './base.js';

/** A file that no note uses yet is compared byte by byte, which holds up the host. */
const MAX_COMPARED_BYTES = 20 * 1024 * 1024;

export const copyPathOf = (file: LinkedFile) => attachmentPath(file).join('/');
export const isCopy = (file: LinkedFile) => file.path === copyPathOf(file);

/** An attachment that is somewhere in the folder already stays there. Any other needs a copy. */
export function placeAttachment(context: Context, { hash, name }: NamedFile): LinkedFile {
  const { records, fullPath, pathsByName, blobs } = context;
  const known = records.targets.placesOf(hash).find((each) => {
    const stats = each.path ? statOf(fullPath(each.path)) : undefined;
    return each.name === name && stats && signatureOf(stats) === each.signature;
  });
  if (known) return known;
  for (const path of pathsByName.get(nameKey(name)) ?? []) {
    const stats = statOf(fullPath(path));
    if (!stats?.isFile() || nameOf(path) !== name || stats.size > MAX_COMPARED_BYTES) continue;
    const blob = blobs.pathOf(hash);
    if (
      stats.size === statOf(blob)?.size &&
      readFileSync(fullPath(path)).equals(readFileSync(blob))
    ) {
      return { hash, name, path, signature: signatureOf(stats) };
    }
  }
  return { hash, name, path: copyPathOf({ hash, name }) };
}

/** Makes the copy if it is missing, and resolves to its `signatureOf`. */
export async function ensureCopy(context: Context, file: LinkedFile) {
  const { fullPath, blobs, signal } = context;
  const path = copyPathOf(file);
  for (const directory of [ATTACHMENTS, parentOf(path)]) {
    const stats = statOf(fullPath(directory));
    if (!stats) mkdirSync(fullPath(directory));
    else if (!stats.isDirectory()) throw new Error(`${directory} is not a directory.`);
  }
  const existing = statOf(fullPath(path));
  if (existing) return file.signature || signatureOf(existing);
  const temporary = temporaryIn('');
  try {
    await copyFile(blobs.pathOf(file.hash), fullPath(temporary), constants.COPYFILE_FICLONE);
    context.rename(temporary, path);
  } finally {
    rmSync(fullPath(temporary), { force: true });
  }
  signal.throwIfAborted();
  const stats = statOf(fullPath(path));
  return stats && signatureOf(stats);
}

/**
 * Removes the copies in one directory of `_attachments`. A copy that someone has changed is left.
 * @param mayGo is asked with the hash of each file there
 */
export async function removeCopies(root: string, name: string, mayGo: (hash: string) => boolean) {
  const directory = join(root, ATTACHMENTS, name);
  if (!statOf(join(root, ATTACHMENTS))?.isDirectory() || !statOf(directory)?.isDirectory()) return;
  for (const each of readdirSync(directory)) {
    const file = join(directory, each);
    const hash = statOf(file)?.isFile() ? await hashOfFile(file) : '';
    if (attachmentDirectory(hash)[1] === name && mayGo(hash)) rmSync(file);
  }
  if (readdirSync(directory).length === 0) rmdirSync(directory);
}

/**
 * Removes the copies that no file uses. A copy is known for Russet's by its hash, which a file has
 * released or the library holds.
 * @param isThorough also looks for copies that were released before this mirror started
 */
export async function removeUnusedCopies(context: Context, isThorough: boolean) {
  const { root, fullPath, records, warnings, blobs } = context;
  if (!isThorough && records.released.size === 0) return;
  // A file that could not be read may use any of them.
  if ([...warnings.values()].some(({ isFailure }) => isFailure)) return;
  const released = new Set(records.released);
  records.released.clear();
  if (!statOf(fullPath(ATTACHMENTS))?.isDirectory()) return;
  const used = new Set(records.allUses().flatMap(({ uses }) => uses.copies));
  const names = isThorough
    ? readdirSync(fullPath(ATTACHMENTS)).filter((name) => /^[0-9a-f]{12}$/.test(name))
    : [...released].map((hash) => attachmentDirectory(hash)[1] ?? '');
  const unused = names.filter((name) => !used.has(name));
  for (const name of unused) {
    await context.pace();
    await removeCopies(
      root,
      name,
      (hash) => released.has(hash) || statOf(blobs.pathOf(hash)) !== undefined,
    );
  }
  if (unused.length > 0 && readdirSync(fullPath(ATTACHMENTS)).length === 0) {
    rmdirSync(fullPath(ATTACHMENTS));
  }
}
