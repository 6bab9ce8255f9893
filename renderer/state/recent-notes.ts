import type { NoteSummary } from '../../shared/notes/list.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { HostClient } from '../host/client.js';
import type { Navigation } from './navigation.js';

const SHOWN = 5;
/** More are kept than are shown, as some may since have been deleted. */
const KEPT = 12;

export function createRecentNotes(
  host: HostClient,
  navigation: Navigation,
  stored: { current: NoteId[] },
) {
  navigation.visits.onArrival((id) => {
    if (stored.current[0] === id) return;
    stored.current = [id, ...stored.current.filter((each) => each !== id)].slice(0, KEPT);
  });

  return {
    /** The open note, and those opened before it. If they are few, the last edited follow. */
    async list() {
      const query = { scope: 'all', sort: 'edited', search: '' } as const;
      const [edited, ...opened] = await Promise.all([
        host.request('listNotes', { query, offset: 0, limit: SHOWN }),
        ...stored.current.map((id) => host.request('getNote', { id })),
      ]);
      const byId = new Map<NoteId, NoteSummary>();
      for (const note of [navigation.selection.note, ...opened, ...edited.notes]) {
        if (note?.deletedAt === null) byId.set(note.id, note);
      }
      return [...byId.values()].slice(0, SHOWN);
    },
  };
}

export type RecentNotes = ReturnType<typeof createRecentNotes>;
