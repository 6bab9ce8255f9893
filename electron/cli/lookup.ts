// Finds the note or folder that a person means by an id, a title or a path.
import type { ListedNote } from '../../shared/notes/list.js';
import type { FolderId, NoteId } from '../../shared/notes/workspace.js';
import { createId, ID_PATTERN } from '../../shared/workspace/id.js';
import type { Call } from './calls.js';
import { isoDate } from './iso-date.js';

/** How help describes an argument that names a note. */
export const NOTE = 'an id, or a title that only one note has';

/** Filters by each preference in turn, but passes over one that would leave nothing. */
function prefer<TItem>(items: TItem[], ...preferences: ((item: TItem) => boolean)[]) {
  let left = items;
  for (const isPreferred of preferences) {
    if (left.some(isPreferred)) left = left.filter(isPreferred);
  }
  return left;
}

export async function findNote(call: Call, name: string, { isInTrash = false } = {}) {
  // An unset shell variable gives an empty name, which would match every note that has no title.
  if (name.trim() === '') throw new Error('A note’s id or title cannot be empty.');
  const byId = ID_PATTERN.test(name) && (await call('getNote', { id: name as NoteId }));
  if (byId) return byId;
  const [note, ...others] = prefer(
    await call('findNotesByTitle', { title: name }),
    ({ deletedAt }) => (deletedAt !== null) === isInTrash,
    ({ title }) => title === name,
  );
  if (!note) throw new Error(`There is no note with the id or title "${name}".`);
  if (others.length === 0) return note;
  const ids = [note, ...others].slice(0, 10).map(({ id }) => id);
  throw new Error(
    `${others.length + 1} notes have the title "${name}". Use an id: ${ids.join(', ')}`,
  );
}

const partsOf = (path: string) =>
  path
    .split('/')
    .map((part) => part.replace(/\s+/g, ' ').trim())
    .filter(Boolean);

/** Reads the list of folders once, and finds or makes folders by their paths. */
export async function openFolders(call: Call) {
  const paths = new Map<FolderId | null, string>();
  for (const { id, name, parentId } of await call('listFolders', {})) {
    paths.set(id, parentId ? `${paths.get(parentId)}/${name}` : name);
  }

  /** `null` for `/`, which is no folder, and `undefined` if there is none at the path. */
  function lookUp(typed: string) {
    const path = partsOf(typed).join('/');
    if (path === '') return null;
    if (paths.has(typed as FolderId)) return typed as FolderId;
    const isAlike = (each: string) =>
      partsOf(each).join('/').normalize().toLowerCase() === path.normalize().toLowerCase();
    const alike = [...paths].filter(([, each]) => isAlike(each));
    const found = prefer(alike, ([, each]) => each === path).map(([id]) => id);
    if (found.length > 1) {
      throw new Error(
        `${found.length} folders have the path "${path}". Use an id: ${found.join(', ')}`,
      );
    }
    return found[0];
  }

  return {
    find(path: string) {
      const id = lookUp(path);
      if (id === undefined) {
        throw new Error(`There is no folder "${path}". Make it with: russet mkdir`);
      }
      return id;
    },
    /** Makes the folder, and those above it, where they are missing. */
    async ensure(path: string) {
      const existing = lookUp(path);
      if (existing !== undefined) return existing;
      const parts = partsOf(path);
      let parentId: FolderId | null = null;
      for (const [at, name] of parts.entries()) {
        const pathSoFar = parts.slice(0, at + 1).join('/');
        const found = lookUp(pathSoFar);
        const id: FolderId =
          found ?? (await call('createFolder', { id: createId<FolderId>(), name, parentId }));
        if (!found) paths.set(id, parentId ? `${paths.get(parentId)}/${name}` : name);
        parentId = id;
      }
      return parentId;
    },
    pathOf: (id: FolderId | null) => paths.get(id) ?? null,
    /** A note as `--json` gives it. */
    describe: ({
      id,
      title,
      folderId,
      isPinned,
      createdAt,
      updatedAt,
      match,
      tags,
      isLocked,
    }: ListedNote) => ({
      id,
      title,
      folder: paths.get(folderId) ?? null,
      isPinned,
      tags,
      createdAt: isoDate(createdAt),
      updatedAt: isoDate(updatedAt),
      ...(isLocked && { isLocked }),
      ...(match && { snippet: match.snippet.map(({ text }) => text).join('') }),
      ...(match?.file && { attachment: match.file.name }),
    }),
  };
}
