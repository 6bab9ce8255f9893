import type { NoteId } from '../../shared/notes/workspace.js';
import { createSignal } from '../../shared/workspace/signal.js';
import type { HostClient } from '../host/client.js';
import {
  glance,
  NO_VISITS,
  stay,
  step,
  visit,
  without,
  type Direction,
  type Visits,
} from './visits.js';

/** This window's way back and forward through the notes that it has shown. */
export function createVisitHistory(host: HostClient, openId: { readonly current: NoteId | null }) {
  let visits = $state.raw(openId.current ? visit(NO_VISITS, openId.current) : NO_VISITS);

  const arrivals = createSignal<NoteId>();

  /** Stores the visits after the user has chosen a note, and announces that note. */
  function arrive(after: Visits) {
    const id = after.ids[after.at];
    visits = after;
    if (id) arrivals.emit(id);
  }

  const next = (direction: Direction) => step(visits, direction, openId.current !== null);

  const visitedIds = () => [...new Set([...stay(visits).ids, ...visits.ids])];

  function forget(ids: readonly NoteId[]) {
    if (ids.length > 0) visits = without(visits, (id) => ids.includes(id));
  }

  async function forgetErased() {
    const ids = visitedIds();
    const found = await host.request('listLinkTargets', { ids });
    forget(ids.filter((id) => !found.some((note) => note.id === id)));
  }

  return {
    /** Calls back with each note that the user chooses, but not one that only comes into view. */
    onArrival: arrivals.subscribe,
    /** Every note that Back or Forward could lead to. */
    ids: visitedIds,
    forget,
    canGo: (direction: Direction) => next(direction) !== undefined,
    /** Records a note that the user chose. */
    visit: (id: NoteId) => arrive(visit(visits, id)),
    /** Records a note that only came into view. */
    glance(id: NoteId) {
      visits = glance(visits, id);
    },
    /** Counts the note that was glanced at as chosen. */
    stay: () => arrive(stay(visits)),
    /** Takes a step, and returns the note that it leads to. */
    async step(direction: Direction) {
      await forgetErased();
      const after = next(direction);
      const id = after?.ids[after.at];
      const note = id && (await host.request('getNote', { id }));
      if (after && note) arrive(after);
      return note;
    },
  };
}

export type VisitHistory = ReturnType<typeof createVisitHistory>;
