// Moving things between spaces, and where a space's things stand in one person's sidebar.
import { digest } from 'lib0/hash/sha256';
import { encodeUtf8 } from 'lib0/string';
import { PERSONAL_SPACE, rootFolderOf } from './space-ids.js';
import { createId } from '../workspace/index.js';
import { flattenFolders, type FolderNode } from './folder-tree.js';
import type { Library } from './library.js';
import { viewShares } from './shares.js';
import type { FolderId, NoteId, NoteRow, ShareRow, Space, SpaceId } from './workspace.js';

/** The id that every device gives to the copy of a note which cannot keep its own. */
export const copyIdOf = (space: SpaceId, id: NoteId) =>
  createId<NoteId>(digest(encodeUtf8(`${space}/${id}`)));

export const sharesOf = (library: Pick<Library, 'space'>) =>
  viewShares(library.space(PERSONAL_SPACE).tables.shares);

/** The share that this space is, unless it is the personal one. */
export const shareOf = (library: Pick<Library, 'space'>, { id }: Space) =>
  sharesOf(library).get(id);

/** The name of a shared folder, or the title of a shared note. */
export function nameOfShare(library: Library, { id, kind }: ShareRow) {
  const { folders, notes } = library.space(id).tables;
  if (kind === 'folder') return folders.get(rootFolderOf(id))?.name ?? 'A shared folder';
  const [note] = notes.getAll();
  return (note && library.index().note(note.id)?.title) || 'A shared note';
}

/**
 * The folder in which a space's note or folder appears. In a share, that is always inside the
 * shared folder, whatever `folderId` other people write. Only this person's row in `shares` can
 * place shared things among their own folders.
 */
export function resolveFolderId(
  space: Space,
  share: ShareRow | undefined,
  folderId: FolderId | null,
) {
  if (!share) return folderId;
  if (share.kind === 'note') return share.parentId;
  return folderId && space.tables.folders.has(folderId) ? folderId : rootFolderOf(share.id);
}

/** Moves notes whole, with their ids. Each is written to its new space before it leaves the old. */
export function moveNotesAcross(
  library: Library,
  from: Space,
  to: Space,
  rows: readonly NoteRow[],
) {
  const ids = rows.map(({ id }) => id);
  if (from.id === PERSONAL_SPACE) refuseLocked(library, ids, 'shared');
  for (const id of ids) {
    library.copyBody({ space: from.id, doc: id }, { space: to.id, doc: id });
  }
  to.batch(() => {
    for (const row of rows) {
      to.tables.erased.delete(row.id);
      to.tables.notes.set(row);
    }
  });
  library.erase(from, ids, to.id);
}

/** Gives shares that stand in these folders another place. */
export function reparentShares(
  library: Library,
  folderIds: ReadonlySet<FolderId>,
  parentId: FolderId | null,
) {
  const shares = sharesOf(library);
  for (const share of shares.getAll()) {
    if (share.parentId !== null && folderIds.has(share.parentId)) {
      shares.place(share.id, { parentId });
    }
  }
}

/**
 * Moves a folder, and all inside it, to another space. The folders get new ids, so that no id
 * ever names a folder in two spaces. Shares inside it are left behind in its old parent, as they
 * are shared with other people.
 */
export function moveFolderAcross(
  library: Library,
  folder: FolderNode,
  to: Space,
  top: { id: FolderId; parentId: FolderId | null; order: string },
) {
  const from = library.space(folder.spaceId);
  const folders = flattenFolders([folder]).filter(({ spaceId }) => spaceId === from.id);
  const newIds = new Map(
    folders.map(({ id }) => [id, id === folder.id ? top.id : createId<FolderId>()]),
  );
  to.batch(() => {
    for (const { id, name, icon, parentId, order } of folders) {
      const place =
        id === folder.id
          ? top
          : {
              id: newIds.get(id) ?? id,
              parentId: parentId && (newIds.get(parentId) ?? null),
              order,
            };
      to.tables.folders.set({ _v: 1, name, icon, ...place });
    }
  });

  const share = shareOf(library, from);
  // What was deleted is not handed to other people.
  const isTrashLeft = to.id !== PERSONAL_SPACE;
  if (isTrashLeft && folder.id === rootFolderOf(from.id)) moveTrashToPersonalSpace(library, from);
  const rows = from.tables.notes.getAll().flatMap((row) => {
    if (isTrashLeft && row.deletedAt !== null) return [];
    const place = resolveFolderId(from, share, row.folderId);
    const folderId = place && newIds.get(place);
    return folderId ? [{ ...row, folderId }] : [];
  });
  moveNotesAcross(library, from, to, rows);
  from.batch(() => folders.forEach(({ id }) => from.tables.folders.delete(id)));
  reparentShares(library, new Set(newIds.keys()), folder.parentId);
}

/** Moves a space's trashed notes to one's own trash. */
export function moveTrashToPersonalSpace(library: Library, from: Space) {
  const rows = from.tables.notes.filter(({ deletedAt }) => deletedAt !== null);
  moveNotesAcross(
    library,
    from,
    library.space(PERSONAL_SPACE),
    rows.map((row) => ({ ...row, folderId: null })),
  );
}

/**
 * Takes a share out of one's sidebar on all one's devices. If it is one's own, it ends for all.
 * @param keepNotes moves its notes elsewhere, once this device has all of them that it can get.
 * Without it, they are copied to Recently Deleted.
 */
export async function removeShare(
  library: Library,
  { id, isOwner }: ShareRow,
  keepNotes?: () => void,
) {
  const sync = await library.sync();
  await sync.tryToCatchUp();
  if (!sharesOf(library).has(id)) return;
  const { tables, batch } = library.space(PERSONAL_SPACE);
  if (keepNotes) keepNotes();
  else library.keepCopies(library.space(id));
  if (isOwner) sync.retireSecret(id);
  batch(() => {
    if (keepNotes) tables.dissolved.set({ id });
    tables.shares.delete(id);
  });
}

/** What goes into a share that has ended would leave one's other devices, and reach no one. */
export function refuseEndedShare(library: Library, space: Space) {
  if (shareOf(library, space)?.state === 'ended') {
    throw new Error('That folder is no longer shared, so nothing can be moved into it.');
  }
}

/** @param deed what cannot be done to a locked note, such as 'shared' */
export function refuseLocked(library: Library, ids: readonly NoteId[], deed: string) {
  const id = ids.find(library.isLocked);
  if (!id) return;
  const title = library.index().note(id)?.title;
  const subject = title ? `“${title}”` : 'That note';
  throw new Error(`${subject} is locked, so it cannot be ${deed}. Remove its lock first.`);
}

/** Throws if sharing a folder would take a locked note with it. Deleted notes stay behind. */
export function refuseLockedIn(library: Library, folder: FolderNode) {
  const folderIds = new Set(flattenFolders([folder]).map(({ id }) => id));
  const rows = library
    .space(PERSONAL_SPACE)
    .tables.notes.filter(
      ({ folderId, deletedAt }) =>
        folderId !== null && folderIds.has(folderId) && deletedAt === null,
    );
  const ids = rows.map(({ id }) => id);
  refuseLocked(library, ids, 'shared');
}

export const VIEW_ONLY = 'That is shared with you for viewing only.';

export const isViewOnly = (library: Pick<Library, 'space'>, space: Space) =>
  space.id !== PERSONAL_SPACE && shareOf(library, space)?.isViewOnly === true;

/** Returns the space, unless this person may only view it. The relay would refuse their change. */
export function requireEditable(library: Pick<Library, 'space'>, space: Space) {
  if (isViewOnly(library, space)) throw new Error(VIEW_ONLY);
  return space;
}

/** Returns the note's space. Throws unless the note's body may be edited. */
export function requireEditableNote(library: Library, id: NoteId) {
  const space = requireEditable(library, library.spaceOfNote(id));
  if (space.tables.notes.get(id)?.deletedAt !== null) {
    throw new Error('That note is in Recently Deleted. Restore it to edit it.');
  }
  return space;
}
