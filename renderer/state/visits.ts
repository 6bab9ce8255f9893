// The notes that Back and Forward lead to.
import type { NoteId } from '../../shared/notes/workspace.js';

export const MAX_VISITS = 100;

export type Direction = 'back' | 'forward';

/**
 * `at` is the place in `ids` of the last note that the user chose. A note that only came into view
 * since, as when arrowing through the list or searching, is `glanced`, and the next such replaces it.
 */
export type Visits = { ids: readonly NoteId[]; at: number; glanced: NoteId | null };

export const NO_VISITS: Visits = { ids: [], at: -1, glanced: null };

function push({ ids, at }: Visits, id: NoteId): Visits {
  const next = ids[at] === id ? ids : [...ids.slice(0, at + 1), id].slice(-MAX_VISITS);
  return { ids: next, at: next === ids ? at : next.length - 1, glanced: null };
}

export const glance = (visits: Visits, id: NoteId): Visits => ({
  ...visits,
  glanced: id === visits.ids[visits.at] ? null : id,
});

/** Counts the note that was glanced at as visited. */
export const stay = (visits: Visits) => (visits.glanced ? push(visits, visits.glanced) : visits);

export const visit = (visits: Visits, id: NoteId) => push(stay(visits), id);

/** One step away, or `undefined` at the end. With no note open, Back leads to the last one. */
export function step(visits: Visits, direction: Direction, isNoteOpen: boolean) {
  const from = stay(visits);
  const at = from.at + (direction === 'forward' ? 1 : isNoteOpen ? -1 : 0);
  return from.ids[at] ? { ...from, at } : undefined;
}

/** Without some notes, and without the repeats that their going leaves. */
export function without(visits: Visits, isGone: (id: NoteId) => boolean): Visits {
  const ids: NoteId[] = [];
  let at = -1;
  visits.ids.forEach((id, index) => {
    if (!isGone(id) && id !== ids.at(-1)) ids.push(id);
    if (index === visits.at) at = ids.length - 1;
  });
  const { glanced } = visits;
  return { ids, at, glanced: glanced && !isGone(glanced) && glanced !== ids[at] ? glanced : null };
}
