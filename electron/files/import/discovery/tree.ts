// All that was chosen, as a tree in memory. References are followed here and never on the disk, so
// none can lead to anything else.
import { nameKey } from '../../note-file/layout.js';
import type { FoundFolder, SourceFile } from '../format-reader.js';

export const HEAD_BYTES = 4096;

export type Directory = {
  name: string;
  parent?: Directory;
  /** For an archive's top: where the archive lies. References do not lead there. */
  outer?: Directory;
  /** What it is among the folders. With none, its notes go to the folder above. */
  folder?: FoundFolder;
  files: Entry[];
  directories: Directory[];
  named: Map<string, Entry | Directory>;
};

/** What the archives in one chosen archive have taken of its limits. */
export type Allowance = { packed: number; bytes: number; entries: number };

export type Entry = Omit<SourceFile, 'folders' | 'find'> & {
  directory: Directory;
  /** By itself, and not as part of a folder or archive. */
  isChosen?: boolean;
  archive?: { depth: number; allowance: Allowance };
  /** Opens it for reading at any position, if it is on the disk. */
  openDescriptor?: () => number;
  read: () => Buffer;
  /** Up to `HEAD_BYTES`. */
  head: () => Buffer;
};

export const isEntry = (found: Entry | Directory): found is Entry => 'directory' in found;

export const isClutter = (name: string) =>
  /^(\._.*|__MACOSX|\.DS_Store|Thumbs\.db|desktop\.ini|Icon\r|\.git|\.obsidian|\.trash)$/is.test(
    name,
  );

export const createDirectory = (name: string, more?: Partial<Directory>): Directory => ({
  ...{ name, files: [], directories: [], named: new Map() },
  ...more,
});

const looseKey = (name: string) => `/${nameKey(name)}`;

export function giveName(directory: Directory, name: string, found: Entry | Directory) {
  for (const key of [name.normalize(), looseKey(name)]) {
    if (!directory.named.has(key)) directory.named.set(key, found);
  }
}

/** By its very name, or else by one that differs only in case. */
export const childOf = ({ named }: Directory, name: string) =>
  named.get(name.normalize()) ?? named.get(looseKey(name));

export function addEntry(entry: Entry) {
  entry.directory.files.push(entry);
  giveName(entry.directory, entry.name, entry);
  return entry;
}

/** The directory by that name, which is added if it is missing. */
export function enter(parent: Directory, written: string, isFolder = true) {
  const name = written.normalize();
  const known = parent.named.get(name);
  if (known && !isEntry(known)) return known;
  const directory = createDirectory(name, { parent, folder: isFolder ? name : undefined });
  parent.directories.push(directory);
  giveName(parent, name, directory);
  return directory;
}

function walk(from: Directory, names: readonly string[]) {
  let at: Entry | Directory | undefined = from;
  for (const name of names) {
    if (!at || isEntry(at)) return undefined;
    if (name === '..') at = at.parent;
    else if (name && name !== '.') at = childOf(at, name);
  }
  return at;
}

export function fileAt(from: Directory, relative: string) {
  if (/^[/\\]/.test(relative)) return undefined;
  const found = walk(from, relative.split('/')) ?? walk(from, relative.split(/[/\\]/));
  return found && isEntry(found) ? found : undefined;
}

/** A directory and those above it, nearest first. */
export function* upFrom(directory: Directory) {
  for (let at: Directory | undefined = directory; at; at = at.parent) yield at;
}

export const filesUnder = ({ files, directories }: Directory): Entry[] => [
  ...files,
  ...directories.flatMap(filesUnder),
];

export function foldersOf(directory: Directory) {
  const folders: FoundFolder[] = [];
  for (let at: Directory | undefined = directory; at; at = at.parent ?? at.outer) {
    if (at.folder !== undefined) folders.unshift(at.folder);
  }
  return folders;
}
