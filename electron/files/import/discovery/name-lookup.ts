// Finds a file as Obsidian does: by the end of its path, in any case, nearest first.
import { nameKey } from '../../note-file/layout.js';
import { splitFileName } from './kinds.js';
import { fileAt, upFrom, type Directory, type TreeFile } from './tree.js';

function endsWith({ directory }: TreeFile, folders: readonly string[]) {
  const above = [...upFrom(directory)];
  return folders.toReversed().every((name, at) => nameKey(above[at]?.name ?? '') === name);
}

export type NameLookup = {
  /** A note can also be found without its extension. */
  addFile: (file: TreeFile, isNote: boolean) => void;
  /** A file's own name wins over another file's alias. */
  addAlias: (file: TreeFile, alias: string) => void;
  /** The file that a wiki link in this directory names. */
  find: (from: Directory, reference: string) => TreeFile | undefined;
  /**
   * For a path that matches no file from its note's directory. Tries the path from each directory
   * above, and then takes the file of that name, if only one file has it. A looser guess could show
   * the wrong picture.
   */
  findUnambiguous: (from: Directory, reference: string) => TreeFile | undefined;
};

/** The key starts with a NUL character, so that it can never equal a file's name. */
const aliasKey = (alias: string) => `\0${nameKey(alias)}`;

export function createNameLookup(): NameLookup {
  /** The files for each `name`, `directory/name` and alias. */
  const candidates = new Map<string, TreeFile[]>();
  /** A cache: for each name that was sought, the nearest match below each directory. */
  const nearest = new Map<string, Map<Directory, { file: TreeFile; distance: number }>>();

  function add(key: string, file: TreeFile) {
    const known = candidates.get(key);
    if (known) known.push(file);
    else candidates.set(key, [file]);
  }

  function search(from: Directory, key: string, folders: readonly string[] = []) {
    const files = candidates.get(key);
    if (!files) return undefined;
    const sought = [...folders, key].join('\0');
    let below = nearest.get(sought);
    if (!below) {
      below = new Map();
      nearest.set(sought, below);
      for (const file of files.filter((each) => endsWith(each, folders))) {
        for (const [distance, at] of [...upFrom(file.directory)].entries()) {
          if (distance < (below.get(at)?.distance ?? Infinity)) below.set(at, { file, distance });
        }
      }
    }
    for (const at of upFrom(from)) if (below.has(at)) return below.get(at)?.file;
    return undefined;
  }

  function split(reference: string) {
    const names = nameKey(reference).split('/');
    const isPlain = names.every((name) => name && name !== '..');
    return { key: isPlain ? names.slice(-2).join('/') : '', folders: names.slice(0, -1) };
  }

  return {
    addFile(file, isNote) {
      const folder = nameKey(file.directory.name);
      for (const name of isNote ? [file.name, splitFileName(file.name).stem] : [file.name]) {
        if (name) add(nameKey(name), file);
        add(`${folder}/${nameKey(name)}`, file);
      }
    },
    addAlias: (file, alias) => add(aliasKey(alias), file),

    find(from, reference) {
      const { key, folders } = split(reference);
      return (
        fileAt(from, `${reference}.md`) ??
        fileAt(from, reference) ??
        search(from, key, folders) ??
        search(from, aliasKey(reference))
      );
    },
    findUnambiguous(from, reference) {
      const { key, folders } = split(reference);
      if (!key) return undefined;
      for (const at of upFrom(from)) {
        const file = fileAt(at, reference) ?? fileAt(at, `${reference}.md`);
        if (file) return file;
      }
      return candidates.get(key)?.length === 1 ? search(from, key, folders) : undefined;
    },
  };
}
