// The notes that Back and Forward lead to.
import type { NoteId } from '../../shared/notes/workspace.js';

export const MAX_VISITS = 100;

export type Direction = 'back' | 'forward';

export type Visits = {
  ids: readonly NoteId[];
  /** The index in `ids` of the last note that the user chose. */
  at: number;
  /**
   * A note that has only come into view since, as when arrowing through the list or searching. The
   * next such note replaces it.
   */
  glanced: NoteId | null;
};

export const NO_VISITS: Visits = { ids: [], at: -1, glanced: null };

function push({ ids, at }: Visits, id: NoteId): Visits {
  if (ids[at] === id) return { ids, at, glanced: null };
  const next = [...ids.slice(0, at + 1), id].slice(-MAX_VISITS);
  return { ids: next, at: next.length - 1, glanced: null };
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
  let { at } = from;
  if (direction === 'forward') at += 1;
  else if (isNoteOpen) at -= 1;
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
  const isGlanceKept = glanced && !isGone(glanced) && glanced !== ids[at];
  return { ids, at, glanced: isGlanceKept ? glanced : null };
}
