import type { ListQuery, NoteSummary } from '../../shared/notes/list.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { HostClient } from '../host/client.js';
import type { Navigation } from './navigation.svelte.js';

/** The selected notes. One of them is open: it has the keyboard's cursor, and the editor shows it. */
export function createSelection(
  host: HostClient,
  openId: { current: NoteId | null },
  query: () => ListQuery,
  visits: Pick<Navigation, 'visit' | 'glance'>,
) {
  let note = $state.raw<NoteSummary | null>(null);
  /** Two or more ids, or none. */
  let several = $state.raw<ReadonlySet<NoteId>>(new Set());
  let position = 0;
  let anchorId: NoteId | null = null;
  let draftId: NoteId | null = null;
  let version = 0;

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
  const selectedIds = () => (several.size > 0 ? [...several] : note ? [note.id] : []);

  /** Opens a note by id, unless the user chooses another while it is being looked up. */
  async function follow(id: NoteId | undefined, ids?: readonly NoteId[]) {
    const asked = version;
    const next = id ? await host.request('getNote', { id }) : null;
    if (version === asked) open(next, ids);
  }

  async function followAt(at: number) {
    const asked = version;
    const [id] = await idsIn(at, 1);
    if (version !== asked) return;
    position = at;
    await follow(id);
  }

  /** Of several notes, those still in the list. An empty new note is erased once it is not alone. */
  async function stillListed(ids: NoteId[]) {
    if (ids.length < 2) return ids;
    const listed = new Set(await idsIn(0, Number.MAX_SAFE_INTEGER));
    return ids.filter((id) => listed.has(id));
  }

  async function selectRange(from: number, to: number) {
    version += 1;
    const ids = await idsIn(Math.min(from, to), Math.abs(to - from) + 1);
    position = to;
    await follow(to < from ? ids[0] : ids.at(-1), ids);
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
      return several.size || Number(note !== null);
    },
    /** Where the open note was last seen in the list. */
    get position() {
      return position;
    },
    /** The open note is new, and the host may not have listed it yet. */
    get isDraft() {
      return draftId !== null && note?.id === draftId;
    },
    /** Changes whenever the user chooses, so that slower, automatic choices can stand back. */
    get version() {
      return version;
    },
    has: (id: NoteId) => (several.size > 0 ? several.has(id) : note?.id === id),
    follow,
    followAt,
    followFirst(first: NoteSummary | undefined) {
      position = 0;
      open(first ?? null);
    },
    stillListed,

    select(next: NoteSummary, { at = position, isDraft = false } = {}) {
      version += 1;
      position = at;
      if (isDraft) draftId = next.id;
      visits.visit(next.id);
      open(next);
    },
    selectAt: (at: number) => selectRange(at, at),
    extendTo: async (at: number) => selectRange((await positionOf(anchorId)) ?? at, at),
    async selectAll() {
      version += 1;
      const ids = await idsIn(0, Number.MAX_SAFE_INTEGER);
      await follow(note?.id ?? ids[0], ids);
    },
    async toggle(id: NoteId) {
      version += 1;
      const before = selectedIds();
      const ids = before.includes(id) ? before.filter((each) => each !== id) : [...before, id];
      if (ids.length === 0) return;
      anchorId = id;
      await follow(ids.at(-1), ids);
    },

    /** Drops the notes that have gone from a selection of several. */
    async prune() {
      const [asked, before] = [version, [...several]];
      const ids = await stillListed(before);
      if (version !== asked || ids.length === before.length || ids.length === 0) return;
      const orNearest = (id: NoteId | null) =>
        id && ids.includes(id) ? id : ids.at(id === before[0] ? 0 : -1);
      anchorId = orNearest(anchorId) ?? null;
      await follow(orNearest(openId.current), ids);
    },

    async locate() {
      const id = openId.current;
      const found = await positionOf(id);
      // The user may have chosen another note meanwhile.
      if (id !== openId.current) return null;
      position = found ?? position;
      return found;
    },
    /** Asks the host for the open note as it is now. */
    async reload() {
      const id = openId.current;
      const latest = id && (await host.request('getNote', { id }));
      if (!latest || latest.id !== openId.current) return null;
      draftId = null;
      anchorId ??= id;
      return (note = latest);
    },
  };
}
