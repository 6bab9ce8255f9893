// Recently Deleted keeps a note for `TRASH_DAYS`, and then it is erased.
import type { Library } from '../notes/library.js';
import { TRASH_DAYS } from '../notes/limits.js';
import type { NoteId, SpaceId } from '../notes/workspace.js';
import type { IndexQueries } from './note-index/queries.js';
import { isViewOnly } from '../notes/spaces.js';

const DAY_MS = 24 * 60 * 60 * 1000;

/** Erases the notes whose time in the trash is up, in the spaces that are up to date. */
export function eraseExpiredNotes(
  library: Library,
  index: IndexQueries,
  isUpToDate: (space: SpaceId) => boolean,
) {
  const expired = index.trashedBy(library.now() - TRASH_DAYS * DAY_MS);
  for (const spaceId of new Set(expired.map(({ space }) => space))) {
    // Another device may have restored one.
    if (!isUpToDate(spaceId)) continue;
    const space = library.space(spaceId);
    // Those who can edit the share empty its trash.
    if (isViewOnly(library, space)) continue;
    const ids = expired.filter((note) => note.space === spaceId).map(({ id }) => id);
    // The index may not have caught up with a restore on another device.
    const isStillTrashed = (id: NoteId) =>
      typeof space.tables.notes.get(id)?.deletedAt === 'number';
    library.erase(space, ids.filter(isStillTrashed));
  }
}
