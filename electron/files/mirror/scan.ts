// Finds what has changed on the disk, and which note each file is. No note is changed here.
import { rmSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { createId } from '../../../shared/workspace/index.js';
import { decodeText } from '../note-file/decode.js';
import { nameKey } from '../note-file/layout.js';
import { splitNoteFile } from '../note-file/read.js';
import type { Context } from './context.js';
import * as disk from './disk.js';

const { childOf, nameOf, readFile, signatureOf, statOf } = disk;

export type FoundDirectory = {
  path: string;
  identity: string;
  /** It should be a folder: it holds Markdown at some depth, or nothing at all. */
  isFolder: boolean;
};

/**
 * `id` is the id of the file's note. `writtenId` is the id that is written in the file. They differ
 * if the file is a copy of another note's file, or has no id yet.
 */
export type Arrival = { path: string; id: NoteId; writtenId?: NoteId };

/** The paths of Markdown files that may have changed, and of recorded files that are not there. */
type Found = { changed: Set<string>; gone: Set<string> };

export type Scan = {
  /** Parents first. */
  directories: Map<string, FoundDirectory>;
  /** Whether a path is in a directory that could not be read. */
  isUnreadable: (path: string) => boolean;
};

function rememberName({ pathsByName }: Context, path: string) {
  const key = nameKey(nameOf(path));
  pathsByName.set(key, (pathsByName.get(key) ?? new Set<string>()).add(path));
}

/** Adds to `changed` and `gone` by listing every directory. It opens no file. */
export async function scanAll(
  context: Context,
  { changed, gone }: Found,
  on: { directory: (path: string) => void; progress: (fraction: number) => void },
): Promise<Scan> {
  const { fullPath, records, pace, fail } = context;
  const directories = new Map<string, FoundDirectory>();
  const seen = new Set<string>();
  const unreadable: string[] = [];
  context.pathsByName.clear();

  /** Resolves to the directory's `isFolder`. */
  async function visit(path: string, level: number) {
    if (level > disk.MAX_LEVELS) {
      throw new Error(`It is more than ${disk.MAX_LEVELS} directories deep.`);
    }
    on.directory(path);
    const stats = statOf(fullPath(path));
    if (!stats?.isDirectory()) return false;
    const entries = await readdir(fullPath(path), { withFileTypes: true });
    const found = { path, identity: disk.identityOf(stats), isFolder: entries.length === 0 };
    directories.set(path, found);
    if (context.warnings.get(path)?.isFailure) context.warnings.delete(path);
    for (const entry of entries) {
      await pace();
      const child = childOf(path, entry.name);
      try {
        if (disk.isTemporary(entry.name)) rmSync(fullPath(child), { force: true });
        if (disk.isLeftAlone(entry.name)) continue;
        // On Windows, a directory listing reports everything that OneDrive or Dropbox manages as a
        // symbolic link. `lstat` gives the true kind.
        const kind = entry.isSymbolicLink() ? statOf(fullPath(child)) : entry;
        if (kind?.isDirectory()) {
          const isChildFolder = await visit(child, level + 1);
          if (isChildFolder) found.isFolder = true;
        }
        if (!kind?.isFile()) continue;
        rememberName(context, child);
        if (!disk.isMarkdown(child)) continue;
        const file = statOf(fullPath(child));
        if (!file) continue;
        found.isFolder = true;
        seen.add(child);
        on.progress(seen.size / Math.max(records.byPath.size, seen.size + 1));
        if (records.byPath.get(child)?.signature !== signatureOf(file)) changed.add(child);
      } catch (error) {
        if (disk.codeOf(error) === 'ENOENT') continue;
        fail(child, error);
        unreadable.push(child);
      }
    }
    return found.isFolder;
  }

  await visit('', 0);
  const isUnreadable = (path: string) => unreadable.some((top) => disk.isUnder(path, top));
  gone.clear();
  for (const path of records.byPath.keys()) {
    if (!seen.has(path) && !isUnreadable(path)) gone.add(path);
  }
  for (const path of changed) if (!seen.has(path)) changed.delete(path);
  for (const [path, { isFailure }] of context.warnings) {
    if (isFailure && !seen.has(path) && !isUnreadable(path)) context.warnings.delete(path);
  }
  return { directories, isUnreadable };
}

/**
 * Adds the touched paths to `changed` or `gone`. Returns whether any of them is a directory, in
 * which case a scan is needed.
 */
export async function checkTouched(
  context: Context,
  paths: Iterable<string>,
  { changed, gone }: Found,
) {
  const { fullPath, records, warnings } = context;
  let hasDirectory = false;
  for (const path of paths) {
    await context.pace();
    try {
      const stats = statOf(fullPath(path));
      if (stats?.isDirectory() || records.directoryAt(path)) hasDirectory = true;
      if (stats?.isFile()) rememberName(context, path);
      if (stats?.isFile() && disk.isMarkdown(path)) changed.add(path);
      else if (records.byPath.has(path)) gone.add(path);
      if (!stats && warnings.get(path)?.isFailure) warnings.delete(path);
    } catch (error) {
      context.fail(path, error);
    }
  }
  return hasDirectory;
}

/** Gives each changed file its note, and lists the notes that are left without a file. */
export async function identify(context: Context, { changed, gone }: Found) {
  const { fullPath, records, pace } = context;
  /** The id that is written in each file whose bytes have changed. */
  const written = new Map<string, NoteId | undefined>();
  for (const path of changed) {
    await pace();
    try {
      const { bytes, hash, stats } = readFile(fullPath(path));
      const record = records.byPath.get(path);
      // A file that still waits for its id has no signature.
      if (record?.hash !== hash || !record.signature) {
        written.set(path, splitNoteFile(decodeText(bytes, () => {})).fields.id);
      } else {
        if (record.signature !== signatureOf(stats)) {
          records.save({ ...record, signature: signatureOf(stats) });
        }
        if (context.warnings.get(path)?.isFailure) {
          context.warnings.delete(path);
          context.due.add(record.id);
        }
      }
    } catch (error) {
      if (disk.codeOf(error) === 'ENOENT') context.touched.add(path);
      else context.fail(path, error);
    }
  }

  /** Whether a note's own file is no longer where it was, so that `path` is not a copy of it. */
  function hasLeft(id: NoteId, path: string) {
    const old = records.files.get(id)?.path;
    if (!old || old === path || gone.has(old)) return true;
    if (written.has(old)) {
      const idThere = written.get(old);
      return idThere !== undefined && idThere !== id;
    }
    const stats = statOf(fullPath(old));
    // On a file system that ignores case, the old path still finds a file whose name has changed
    // only in case.
    return !stats || (nameKey(old) === nameKey(path) && stats.ino === statOf(fullPath(path))?.ino);
  }

  const arrivals = new Map<NoteId, Arrival>();
  const others: Omit<Arrival, 'id'>[] = [];
  // Of several files with one id, the original most likely has the shortest name.
  for (const [path, writtenId] of [...written].sort(([a], [b]) => a.length - b.length)) {
    await pace();
    if (writtenId && !arrivals.has(writtenId) && hasLeft(writtenId, path)) {
      arrivals.set(writtenId, { path, id: writtenId, writtenId });
    } else {
      others.push({ path, writtenId });
    }
  }
  for (const other of others) {
    const known = records.byPath.get(other.path)?.id;
    const id = known && !arrivals.has(known) ? known : createId<NoteId>();
    arrivals.set(id, { ...other, id });
  }

  const missing = [...gone, ...written.keys()]
    .flatMap((path) => records.byPath.get(path)?.id ?? [])
    .filter((id) => !arrivals.has(id));
  return { arrivals: [...arrivals.values()], missing };
}
