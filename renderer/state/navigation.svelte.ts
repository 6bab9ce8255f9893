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
export function createNavigation(host: HostClient, openId: { readonly current: NoteId | null }) {
  let visits = $state.raw(openId.current ? visit(NO_VISITS, openId.current) : NO_VISITS);

  const arrivals = createSignal<NoteId>();

  /** Takes the visits as they are after the user has chosen a note. */
  function arrive(after: Visits) {
    const id = after.ids[after.at];
    visits = after;
    if (id) arrivals.emit(id);
  }

  const next = (direction: Direction) => step(visits, direction, openId.current !== null);

  async function forgetErased() {
    const ids = [...stay(visits).ids, ...visits.ids];
    const found = await host.request('listLinkTargets', { ids });
    const gone = ids.filter((id) => !found.some((note) => note.id === id));
    if (gone.length > 0) visits = without(visits, (id) => gone.includes(id));
  }

  host.on('notes', () => void forgetErased());

  return {
    /** Calls back with each note that the user chooses, but not one that only comes into view. */
    onArrival: arrivals.subscribe,
    canGo: (direction: Direction) => next(direction) !== undefined,
    visit: (id: NoteId) => arrive(visit(visits, id)),
    glance: (id: NoteId) => void (visits = glance(visits, id)),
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

export type Navigation = ReturnType<typeof createNavigation>;
