import type { View } from '../../shared/ipc.js';
import type { ListQuery, NoteSummary } from '../../shared/notes/list.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { HostClient } from '../host/client.js';
import type { VisitHistory } from './visit-history.svelte.js';

/** The selected notes. One of them is open: it has the keyboard's cursor, and the editor shows it. */
export function createSelection(
  host: HostClient,
  openId: { current: NoteId | null },
  query: () => ListQuery,
  visits: Pick<VisitHistory, 'visit' | 'glance'>,
) {
  let note = $state.raw<NoteSummary | null>(null);
  /** Two or more ids, or none. */
  let several = $state.raw<ReadonlySet<NoteId>>(new Set());
  let position = 0;
  /** The note from which Shift extends the selection. */
  let anchorId: NoteId | null = null;
  let draftId: NoteId | null = null;
  let choiceCount = 0;

  function open(next: NoteSummary | null, ids: readonly NoteId[] = []) {
    if (next?.id !== draftId) draftId = null;
    if (next) visits.glance(next.id);
    note = next;
    openId.current = next?.id ?? null;
    several = new Set(ids.length > 1 ? ids : []);
    if (ids.length < 2) anchorId = openId.current;
  }

  const idsIn = (offset: number, limit: number) =>
    host.request('listNoteIds', { query: query(), offset, limit });
  const positionOf = async (id: NoteId | null) =>
    id && host.request('locateNote', { query: query(), id });

  function selectedIds() {
    if (several.size > 0) return [...several];
    return note ? [note.id] : [];
  }

  /** Opens a note by id, unless the user chooses another while it is being looked up. */
  async function openById(id: NoteId | undefined, ids?: readonly NoteId[]) {
    const choicesBefore = choiceCount;
    const next = id ? await host.request('getNote', { id }) : null;
    if (choiceCount === choicesBefore) open(next, ids);
  }

  async function openAt(at: number) {
    const choicesBefore = choiceCount;
    const [id] = await idsIn(at, 1);
    if (choiceCount !== choicesBefore) return;
    position = at;
    await openById(id);
  }

  /**
   * Those of the notes that are still in the list. An empty new note is erased once others are
   * selected with it. A single note is returned unchecked.
   */
  async function stillListed(ids: NoteId[]) {
    if (ids.length < 2) return ids;
    const listed = new Set(await idsIn(0, Number.MAX_SAFE_INTEGER));
    return ids.filter((id) => listed.has(id));
  }

  async function selectRange(from: number, to: number) {
    choiceCount += 1;
    const ids = await idsIn(Math.min(from, to), Math.abs(to - from) + 1);
    position = to;
    await openById(to < from ? ids[0] : ids.at(-1), ids);
  }

  return {
    get openId() {
      return openId.current;
    },
    get note() {
      return note;
    },
    get ids() {
      return selectedIds();
    },
    get count() {
      if (several.size > 0) return several.size;
      return note ? 1 : 0;
    },
    get isOneLockedNote() {
      return several.size <= 1 && note?.isLocked === true;
    },
    /** Where the open note was last seen in the list. */
    get position() {
      return position;
    },
    /** The open note is new, and the host may not have listed it yet. */
    get isDraft() {
      return draftId !== null && note?.id === draftId;
    },
    /** How often the user has selected. A slow, automatic choice gives way if this has changed. */
    get choiceCount() {
      return choiceCount;
    },
    has: (id: NoteId) => (several.size > 0 ? several.has(id) : note?.id === id),
    openById,
    openAt,
    openFirst(first: NoteSummary | undefined) {
      position = 0;
      open(first ?? null);
    },
    stillListed,

    select(next: NoteSummary, { at = position, isDraft = false } = {}) {
      choiceCount += 1;
      position = at;
      if (isDraft) draftId = next.id;
      visits.visit(next.id);
      open(next);
    },
    selectAt: (at: number) => selectRange(at, at),
    extendTo: async (at: number) => selectRange((await positionOf(anchorId)) ?? at, at),
    async selectAll() {
      choiceCount += 1;
      const ids = await idsIn(0, Number.MAX_SAFE_INTEGER);
      await openById(note?.id ?? ids[0], ids);
    },
    async toggle(id: NoteId) {
      choiceCount += 1;
      const before = selectedIds();
      const ids = before.includes(id) ? before.filter((each) => each !== id) : [...before, id];
      if (ids.length === 0) return;
      anchorId = id;
      await openById(ids.at(-1), ids);
    },

    /** Drops the notes that have gone from a selection of several. */
    async prune() {
      const choicesBefore = choiceCount;
      const before = [...several];
      const ids = await stillListed(before);
      if (choiceCount !== choicesBefore) return;
      if (ids.length === before.length || ids.length === 0) return;
      /** If the first note has gone, the new first replaces it. The last replaces any other. */
      function orNearest(id: NoteId | null) {
        if (id && ids.includes(id)) return id;
        return id === before[0] ? ids[0] : ids.at(-1);
      }
      anchorId = orNearest(anchorId) ?? null;
      await openById(orNearest(openId.current), ids);
    },

    /** Updates `position` from the host. Returns it, or `null` if the open note was not found. */
    async locate() {
      const id = openId.current;
      const found = await positionOf(id);
      // The user may have chosen another note meanwhile.
      if (id !== openId.current) return null;
      position = found ?? position;
      return found;
    },
    /** Takes the open note from a view. Returns it, unless it has gone or another is open by now. */
    update(view: View) {
      const latest = view.openNote;
      if (!latest || latest.id !== openId.current) return null;
      note = latest;
      position = view.position ?? position;
      draftId = null;
      anchorId ??= latest.id;
      return latest;
    },
  };
}

export type NoteSelection = ReturnType<typeof createSelection>;
