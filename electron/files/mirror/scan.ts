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

/** `isFolder`: it holds Markdown somewhere, or nothing at all. */
export type FoundDirectory = { path: string; identity: string; isFolder: boolean };

/** `writtenId` is the one in the file, and `id` is its note's. */
export type Arrival = { path: string; id: NoteId; writtenId?: NoteId };

export type Scan = {
  /** Parents first. */
  directories: Map<string, FoundDirectory>;
  /** Whether a path is in a directory that could not be read. */
  isHidden: (path: string) => boolean;
};

function rememberName({ pathsByName }: Context, path: string) {
  const key = nameKey(nameOf(path));
  pathsByName.set(key, (pathsByName.get(key) ?? new Set<string>()).add(path));
}

/** Adds to `changed` and `gone` by listing every directory. It opens no file. */
export async function scanAll(
  context: Context,
  { changed, gone }: { changed: Set<string>; gone: Set<string> },
  on: { directory: (path: string) => void; progress: (fraction: number) => void },
): Promise<Scan> {
  const { at, records, pace, fail } = context;
  const directories = new Map<string, FoundDirectory>();
  const [seen, unread] = [new Set<string>(), [] as string[]];
  context.pathsByName.clear();

  async function visit(path: string, level: number) {
    if (level > disk.MAX_LEVELS) {
      throw new Error(`It is more than ${disk.MAX_LEVELS} directories deep.`);
    }
    on.directory(path);
    const stats = statOf(at(path));
    if (!stats?.isDirectory()) return false;
    const entries = await readdir(at(path), { withFileTypes: true });
    const found = { path, identity: disk.identityOf(stats), isFolder: entries.length === 0 };
    directories.set(path, found);
    if (context.warnings.get(path)?.isFailure) context.warnings.delete(path);
    for (const entry of entries) {
      await pace();
      const child = childOf(path, entry.name);
      try {
        if (disk.isTemporary(entry.name)) rmSync(at(child), { force: true });
        if (disk.isLeftAlone(entry.name)) continue;
        // On Windows a listing calls whatever OneDrive or Dropbox manages a link. `lstat` does not.
        const kind = entry.isSymbolicLink() ? statOf(at(child)) : entry;
        if (kind?.isDirectory() && (await visit(child, level + 1))) found.isFolder = true;
        if (!kind?.isFile()) continue;
        rememberName(context, child);
        const file = disk.isMarkdown(child) && statOf(at(child));
        if (!file) continue;
        found.isFolder = true;
        on.progress(seen.add(child).size / Math.max(records.byPath.size, seen.size + 1));
        if (records.byPath.get(child)?.signature !== signatureOf(file)) changed.add(child);
      } catch (error) {
        if (disk.codeOf(error) === 'ENOENT') continue;
        fail(child, error);
        unread.push(child);
      }
    }
    return found.isFolder;
  }

  await visit('', 0);
  const isHidden = (path: string) => unread.some((top) => disk.isUnder(path, top));
  gone.clear();
  for (const path of records.byPath.keys()) if (!seen.has(path) && !isHidden(path)) gone.add(path);
  for (const path of changed) if (!seen.has(path)) changed.delete(path);
  for (const [path, { isFailure }] of context.warnings) {
    if (isFailure && !seen.has(path) && !isHidden(path)) context.warnings.delete(path);
  }
  return { directories, isHidden };
}

/** Sorts paths that the watcher named. Returns whether one is a directory, which takes a scan. */
export async function lookAt(
  context: Context,
  paths: Iterable<string>,
  { changed, gone }: { changed: Set<string>; gone: Set<string> },
) {
  const { at, records, warnings } = context;
  let hasDirectory = false;
  for (const path of paths) {
    await context.pace();
    try {
      const stats = statOf(at(path));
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
export async function identify(
  context: Context,
  { changed, gone }: { changed: Set<string>; gone: Set<string> },
) {
  const { at, records, pace } = context;
  const written = new Map<string, NoteId | undefined>();
  for (const path of changed) {
    await pace();
    try {
      const { bytes, hash, stats } = readFile(at(path));
      const record = records.byPath.get(path);
      // A file that still waits for its id has no signature.
      if (record?.hash !== hash || !record.signature) {
        written.set(path, splitNoteFile(decodeText(bytes, () => {})).fields.id);
      } else {
        if (record.signature !== signatureOf(stats)) {
          records.save({ ...record, signature: signatureOf(stats) });
        }
        if (context.warnings.get(path)?.isFailure && context.warnings.delete(path)) {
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
    if (written.has(old)) return ![id, undefined].includes(written.get(old));
    const stats = statOf(at(old));
    // Where names ignore case, the old one still finds the file.
    return !stats || (nameKey(old) === nameKey(path) && stats.ino === statOf(at(path))?.ino);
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
