// The actions of the list and the sidebar that can be undone. Each one does its work, and returns
// the step that undoes and redoes it.
import { childrenOf, flattenFolders, type FolderNode } from '../../shared/notes/folder-tree.js';
import type { NoteState, Scope } from '../../shared/notes/list.js';
import type { FolderId, NoteId } from '../../shared/notes/workspace.js';
import type { AppParts } from './app-parts.js';
import type { ListStep } from './list-undo.svelte.js';

type FolderPlace = { parentId: FolderId | null; beforeId: FolderId | null };

const idsOf = (notes: readonly NoteState[]) => notes.map(({ id }) => id);
const byId = (notes: readonly NoteState[]) => new Map(notes.map((note) => [note.id, note]));

const isSamePlace = (one: NoteState, other: NoteState) =>
  one.folderId === other.folderId && one.isDeleted === other.isDeleted;

export function createListSteps({ host, navigation, folders, overlays }: AppParts) {
  const readStates = (ids: NoteId[]) => host.request('listNoteStates', { ids });

  /** Asks the host, as this window's tree may not reflect the previous step yet. */
  async function findFolder(id: FolderId) {
    const all = await host.request('listFolders', {});
    return all.find((folder) => folder.id === id);
  }

  /**
   * Whether the folder still exists. If not, the user is told. There is no fallback, as another
   * folder might change who can read the notes.
   */
  async function canReturnTo(folderId: FolderId | null) {
    if (folderId === null || (await findFolder(folderId))) return true;
    overlays.toast({ message: 'Not moved, as that folder is no longer there' });
    return false;
  }

  /**
   * Takes notes from the states in `from` to those in `to`, skipping any that have been erased or
   * changed again since. Returns the new states of those that moved, or went in or out of the trash.
   */
  async function setStates(from: NoteState[], to: NoteState[]) {
    const expected = byId(from);
    const current = byId(await readStates(idsOf(to)));
    const toPinOrUnpin: NoteState[] = [];
    const toPlace: NoteState[] = [];
    for (const target of to) {
      const was = expected.get(target.id);
      const now = current.get(target.id);
      if (!was || !now) continue;
      if (was.isPinned !== target.isPinned) toPinOrUnpin.push(target);
      if (!isSamePlace(was, target) && isSamePlace(was, now)) toPlace.push(target);
    }

    for (const [isPinned, notes] of Map.groupBy(toPinOrUnpin, (note) => note.isPinned)) {
      await host.request('pinNotes', { ids: idsOf(notes), isPinned });
    }
    const toMove = toPlace.filter(({ id, folderId }) => current.get(id)?.folderId !== folderId);
    for (const [folderId, notes] of Map.groupBy(toMove, (note) => note.folderId)) {
      if (!(await canReturnTo(folderId))) continue;
      await host.request('moveNotes', { ids: idsOf(notes), folderId });
    }
    // Last, because a move also takes a note out of the trash.
    for (const [isDeleted, notes] of Map.groupBy(toPlace, (note) => note.isDeleted)) {
      await host.request(isDeleted ? 'trashNotes' : 'restoreNotes', { ids: idsOf(notes) });
    }
    return toPlace;
  }

  /** Selects a note that an undo has brought back, but does not follow one into the trash. */
  async function showReturned({ id, isDeleted }: NoteState) {
    if (isDeleted && navigation.scope !== 'trash') return;
    const note = await host.request('getNote', { id });
    if (note) await navigation.showNote(note);
  }

  function placeOf({ id, parentId }: FolderNode): FolderPlace {
    const siblings = childrenOf(folders.tree, parentId);
    const next = siblings[siblings.findIndex((sibling) => sibling.id === id) + 1];
    return { parentId, beforeId: next?.id ?? null };
  }

  /** Returns the folder's id, which is new if it has moved to another space. */
  async function placeFolder(id: FolderId, place: FolderPlace) {
    const wasShown = navigation.scope === id;
    const movedId = await host.request('moveFolder', { id, ...place });
    folders.unfold(place.parentId);
    if (wasShown && movedId !== id) await navigation.setScope(movedId);
    return movedId;
  }

  /** The notes that are directly in these folders, with those that were deleted from them. */
  async function readNotesIn(folderIds: FolderId[]) {
    const listIds = (scope: Scope) =>
      host.request('listNoteIds', {
        query: { scope, sort: 'edited', search: '' },
        offset: 0,
        limit: Number.MAX_SAFE_INTEGER,
      });
    const lists = await Promise.all([listIds('trash'), ...folderIds.map(listIds)]);
    const notes = await readStates(lists.flat());
    return notes.filter(({ folderId }) => folderId !== null && folderIds.includes(folderId));
  }

  return {
    /** Runs `act`, which must make the same `change` to each of the notes. */
    async changeNotes(
      ids: NoteId[],
      change: Partial<NoteState>,
      act: () => Promise<unknown>,
    ): Promise<ListStep> {
      // The host takes requests in order, so the action need not wait for the states before it.
      const [before] = await Promise.all([readStates(ids), act()]);
      const after = before.map((note) => ({ ...note, ...change }));
      return {
        async undo() {
          const [returned] = await setStates(after, before);
          if (returned) await showReturned(returned);
          await navigation.reveal();
        },
        redo: () => navigation.keepScopeDuring(() => setStates(before, after)),
      };
    },

    async moveFolder(folder: FolderNode, place: FolderPlace): Promise<ListStep> {
      const oldPlace = placeOf(folder);
      let id = await placeFolder(folder.id, place);
      async function move(from: FolderPlace, to: FolderPlace) {
        const current = await findFolder(id);
        if (current?.parentId !== from.parentId) return;
        if (await canReturnTo(to.parentId)) id = await placeFolder(id, to);
      }
      return { undo: () => move(place, oldPlace), redo: () => move(oldPlace, place) };
    },

    /** Not for the top folder of a share: deleting that ends the share, which cannot be undone. */
    async deleteFolder(top: FolderNode): Promise<ListStep> {
      // A share that stands inside the folder is not deleted. It moves up, with all that it holds.
      const isDeleted = (folder: FolderNode) => folder.spaceId === top.spaceId;
      const subtree = flattenFolders([top], isDeleted);
      const { beforeId } = placeOf(top);
      const before = await readNotesIn(subtree.filter(isDeleted).map(({ id }) => id));
      const after = before.map((note) => ({ ...note, folderId: top.parentId }));
      await host.request('deleteFolder', { id: top.id });
      return {
        async undo() {
          if (!(await canReturnTo(top.parentId))) return;
          for (const folder of subtree) {
            const { id, name, icon, parentId } = folder;
            if (isDeleted(folder)) {
              await host.request('createFolder', { id, name, parentId });
              await host.request('setFolderIcon', { id, icon });
            } else if (await findFolder(id)) {
              await host.request('moveFolder', { id, parentId });
            }
          }
          await placeFolder(top.id, { parentId: top.parentId, beforeId });
          await setStates(after, before);
        },
        async redo() {
          if (await findFolder(top.id)) await host.request('deleteFolder', { id: top.id });
        },
      };
    },
  };
}
