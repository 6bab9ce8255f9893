// Finds a file as Obsidian does: by the end of its path, in any case, nearest first.
import { nameKey } from '../../note-file/layout.js';
import { partsOf } from './kinds.js';
import { fileAt, upFrom, type Directory, type Entry } from './tree.js';

function endsWith({ directory }: Entry, folders: readonly string[]) {
  const above = [...upFrom(directory)];
  return folders.toReversed().every((name, at) => nameKey(above[at]?.name ?? '') === name);
}

export function createNames() {
  const candidates = new Map<string, Entry[]>();
  /** For each name that was sought, the file least far below each directory. */
  const nearest = new Map<string, Map<Directory, { file: Entry; distance: number }>>();

  function add(key: string, file: Entry) {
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
      nearest.set(sought, (below = new Map()));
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
    /** A note is also known without its extension. */
    addFile(file: Entry, isNote: boolean) {
      const folder = nameKey(file.directory.name);
      for (const name of isNote ? [file.name, partsOf(file.name).stem] : [file.name]) {
        if (name) add(nameKey(name), file);
        add(`${folder}/${nameKey(name)}`, file);
      }
    },
    /** A file's own name wins over another's alias. */
    addAlias: (file: Entry, alias: string) => add(`\0${nameKey(alias)}`, file),

    find(from: Directory, reference: string) {
      const { key, folders } = split(reference);
      return (
        fileAt(from, `${reference}.md`) ??
        fileAt(from, reference) ??
        search(from, key, folders) ??
        search(from, `\0${nameKey(reference)}`)
      );
    },
    /** For a path that leads nowhere from its note, where a guess could show the wrong picture. */
    findOnly(from: Directory, reference: string) {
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

export type Names = ReturnType<typeof createNames>;
