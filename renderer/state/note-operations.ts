import { flushSync } from 'svelte';
import { LOCKED_CANNOT_SHARE } from '../../shared/notes/lock-text.js';
import { isTagScope } from '../../shared/notes/scopes.js';
import { PERSONAL_SPACE, rootFolderOf } from '../../shared/notes/space-ids.js';
import type { FolderId, NoteId } from '../../shared/notes/workspace.js';
import { createId } from '../../shared/workspace/id.js';
import { displayTitle, formatCount } from '../format.js';
import { printOnly } from '../printing.js';
import type { AppParts } from './app-parts.js';
import type { FolderOperations } from './folder-operations.js';
import { createListSteps } from './list-steps.js';
import { moveWithWarning } from './move-warning.js';

/** What the user can do to notes, with the questions and toasts that go with it. */
export function createNoteOperations(parts: AppParts, folderOperations: FolderOperations) {
  const { host, navigation, editor, folders, listUndo, overlays, sync } = parts;
  const { selection } = navigation;
  const steps = createListSteps(parts);

  const describe = ({ length }: NoteId[]) => (length === 1 ? 'Note' : formatCount(length, 'note'));

  /** Whether these are just one note, which is on show and empty. */
  const isBlank = ([id, ...others]: NoteId[]) => id && others.length === 0 && editor.showsBlank(id);

  async function show(id: NoteId | undefined) {
    const note = id && (await host.request('getNote', { id }));
    if (note) void navigation.showNote(note);
  }

  async function copySelected() {
    // A blank draft is erased by itself. Its copy would not be a draft, and so would stay for good.
    if (isBlank(selection.ids)) return overlays.toast({ message: 'There is nothing to duplicate' });
    const ids = await selection.stillListed(selection.ids);
    const [copyId] = await host.request('duplicateNotes', { ids });
    await show(copyId);
  }

  async function trash(chosen: NoteId[]) {
    const wasBlank = isBlank(chosen);
    const ids = await selection.stillListed(chosen);
    const undo = await listUndo.add(
      steps.changeNotes(ids, { isDeleted: true }, () => host.request('trashNotes', { ids })),
    );
    await navigation.refresh();
    // A blank new note is simply gone, so there is nothing to offer.
    if (wasBlank) return;
    overlays.toast({ message: `${describe(ids)} moved to Recently Deleted`, undo });
  }

  /** The last deletion of the selected notes, while it is under way. */
  let deleting: Promise<void> | undefined;

  /** A second Delete waits for the first, as it means the note that is selected next. */
  async function trashSelected() {
    const run = () => trash(selection.ids);
    const thisDeletion = deleting ? deleting.then(run, run) : run();
    deleting = thisDeletion;
    try {
      await thisDeletion;
    } finally {
      if (deleting === thisDeletion) deleting = undefined;
    }
  }

  async function togglePin() {
    const isPinned = !selection.note?.isPinned;
    const ids = await selection.stillListed(selection.ids);
    await listUndo.add(
      steps.changeNotes(ids, { isPinned }, () => host.request('pinNotes', { ids, isPinned })),
    );
    await navigation.reveal();
  }

  async function move(chosen: NoteId[], folderId: FolderId | null) {
    const to = folders.find(folderId)?.spaceId ?? PERSONAL_SPACE;
    const isLocked = selection.note?.isLocked && chosen.includes(selection.note.id);
    if (isLocked && to !== PERSONAL_SPACE) return overlays.showError(LOCKED_CANNOT_SHARE);
    const ids = await selection.stillListed(chosen);
    await moveWithWarning(parts, {
      what: ids.length === 1 ? 'this note' : formatCount(ids.length, 'note'),
      from: await host.request('listSpacesOf', { ids }),
      to,
      async move() {
        const undo = await listUndo.add(
          steps.changeNotes(ids, { folderId, isDeleted: false }, () =>
            navigation.keepScopeDuring(() => host.request('moveNotes', { ids, folderId })),
          ),
        );
        const place = folderId ? `to ${folders.nameOf(folderId)}` : 'to All Notes';
        overlays.toast({ message: `${describe(ids)} moved ${place}`, undo });
      },
    });
  }

  /** The tag goes below the title, so that the note belongs in the list that is on show. */
  async function createTagged(tag: string) {
    const id = createId<NoteId>();
    await host.request('startTaggedDraft', { id, tag });
    editor.startAtTop(id);
    await show(id);
  }

  const confirmErasing = (ids: NoteId[]) =>
    overlays.open({
      kind: 'confirm',
      title: `Delete ${ids.length === 1 ? 'this note' : formatCount(ids.length, 'note')} for good?`,
      detail: 'This cannot be undone.',
      action: 'Delete Permanently',
      run() {
        listUndo.clear();
        return host.request('eraseNotes', { ids });
      },
    });

  const printable = () => ({
    content: editor.printable(),
    title: displayTitle(selection.note ?? { title: '' }),
  });

  return {
    show,
    print: () => printOnly(printable(), () => host.request('print', {})),
    async exportPdf() {
      const title = selection.note?.title ?? '';
      const isSaved = await printOnly(printable(), () => host.request('savePdf', { title }));
      if (isSaved) overlays.toast({ message: 'Exported as PDF' });
    },
    create() {
      void folderOperations.finishNaming({ shouldEnter: true });
      if (isTagScope(navigation.scope)) return editor.focusAfter(createTagged(navigation.scope));
      const id = createId<NoteId>();
      const now = Date.now();
      const isViewOnly = sync.isViewOnly(folders.find(navigation.folderId)?.spaceId);
      const folderId = isViewOnly ? null : navigation.folderId;
      void host.request('startDraft', { id, folderId });
      const note = {
        id,
        folderId,
        spaceId: folders.find(folderId)?.spaceId ?? PERSONAL_SPACE,
        isPinned: false,
        createdAt: now,
        updatedAt: now,
        deletedAt: null,
      };
      void navigation.showDraft({ ...note, title: '', preview: '', tags: [] });
      parts.layout.showNote();
      editor.show(note, { isNew: true });
      flushSync();
      editor.focus();
    },
    togglePin: () => listUndo.waitFor(togglePin()),
    duplicate() {
      const copying = navigation.enqueue(copySelected);
      return editor.hasFocus() ? editor.focusAfter(copying) : copying;
    },
    move: (ids: NoteId[], folderId: FolderId | null) => listUndo.waitFor(move(ids, folderId)),
    /** A note inside a shared folder is shared by that folder's link. */
    async share() {
      const { note } = selection;
      if (!note) return;
      if (note.isLocked) return overlays.showError(LOCKED_CANNOT_SHARE);
      await sync.refresh();
      const share = sync.shareOf(note.spaceId);
      const top = folders.find(rootFolderOf(note.spaceId));
      if (top && share?.state !== 'private') return folderOperations.share(top);
      const shareId = share?.kind === 'note' ? share.id : undefined;
      overlays.open({
        kind: 'share',
        name: displayTitle(note),
        target: { kind: 'note', id: note.id },
        shareId,
      });
    },
    trash: (ids: NoteId[]) => listUndo.waitFor(trash(ids)),
    delete: () =>
      navigation.scope === 'trash'
        ? confirmErasing(selection.ids)
        : listUndo.waitFor(trashSelected()),
    async restore() {
      const { ids } = selection;
      await listUndo.add(
        steps.changeNotes(ids, { isDeleted: false }, () => host.request('restoreNotes', { ids })),
      );
      overlays.toast({ message: `${describe(ids)} restored` });
    },
    async emptyTrash() {
      const query = { scope: 'trash', sort: 'edited', search: '' } as const;
      confirmErasing(
        await host.request('listNoteIds', { query, offset: 0, limit: Number.MAX_SAFE_INTEGER }),
      );
    },
  };
}

export type NoteOperations = ReturnType<typeof createNoteOperations>;
