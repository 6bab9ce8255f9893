// Renaming, merging and deleting a tag in all notes. Each note is a request of its own, so that the
// host goes on answering others meanwhile.
import type { TagScope } from '../../shared/notes/scopes.js';
import type { NoteTagEdits } from '../../shared/notes/tag-actions.js';
import { isWithinTag } from '../../shared/richtext/tags.js';
import { formatCount } from '../format.js';
import type { AppParts } from './app-parts.js';
import type { ListStep } from './list-undo.svelte.js';

const ALL = Number.MAX_SAFE_INTEGER;

export function createTagOperations({ host, folders, listUndo, navigation, overlays }: AppParts) {
  /** Resolves to what puts the smart folders back, and to what changes them again. */
  async function renameInSmartFolders(from: string, to: string | null) {
    const before = folders.smart.filter(({ tag }) => to !== null && isWithinTag(tag ?? '', from));
    const after = before.map((row) => ({
      ...row,
      tag: `${to}${row.tag?.slice(from.length)}`.toLowerCase(),
    }));
    const save = (rows: typeof before) => () =>
      Promise.all(rows.map((row) => host.request('saveSmartFolder', row)));
    await save(after)();
    return { undo: save(before), redo: save(after) };
  }

  /** The list goes to the other name, if it showed this one. All Notes stands in for a tag that is gone. */
  async function followTag(from: string | null, to: string | null, change: () => Promise<void>) {
    const isShown = from !== null && isWithinTag(navigation.scope, `#${from.toLowerCase()}`);
    if (isShown) await navigation.setScope('all');
    await change();
    if (isShown && to !== null) await navigation.setScope(`#${to.toLowerCase()}`);
  }

  async function change(tag: TagScope, to: string | null) {
    const from = tag.slice(1);
    const query = { scope: tag, sort: 'edited', search: '' } as const;
    const ids = await host.request('listNoteIds', { query, offset: 0, limit: ALL });
    let notes: NoteTagEdits[] = [];

    async function revertNotes() {
      const reverted = [];
      for (const note of notes) reverted.push(await host.request('revertTagEdits', note));
      notes = reverted;
    }

    async function run(): Promise<ListStep> {
      await followTag(from, to, async () => {
        // The oldest first, so that they keep their order by date.
        for (const id of ids.toReversed()) {
          notes.push(await host.request('changeTag', { id, from, to }));
        }
      });
      const smartFolders = await renameInSmartFolders(from, to);
      return {
        async undo() {
          await followTag(to, from, revertNotes);
          await smartFolders.undo();
        },
        async redo() {
          await followTag(from, to, revertNotes);
          await smartFolders.redo();
        },
      };
    }

    const undo = await listUndo.add(run());
    const count = notes.filter(({ edits }) => edits.length > 0).length;
    const done = to === null ? `Removed ${tag} from` : `Renamed ${tag} to #${to} in`;
    const left =
      count < ids.length
        ? `. ${formatCount(ids.length - count, 'note')} could not be changed.`
        : '';
    overlays.toast({ message: `${done} ${formatCount(count, 'note')}${left}`, undo });
  }

  return {
    /** A name that is in use merges the two tags. */
    rename: (tag: TagScope, to: string) => change(tag, to),
    delete(tag: TagScope) {
      const count = formatCount(navigation.list.counts[tag] ?? 0, 'note');
      overlays.open({
        kind: 'confirm',
        title: `Delete the tag ${tag}?`,
        detail: `It is removed from ${count}, with any tags inside it. At the end of a line it goes whole. Elsewhere it loses only its #.`,
        action: 'Delete Tag',
        run: () => change(tag, null),
      });
    },
  };
}

export type TagOperations = ReturnType<typeof createTagOperations>;
