import type { ShareRecord } from '../../notes/shares.js';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { SpaceId } from '../../notes/workspace.js';
import type { OrphanedNotes } from '../orphaned-notes.js';
import type { SharingContext } from './context.js';

/** Removes each share of one note whose note has been removed, once this device has dealt with that. */
export function removeEmptiedShares(
  { storage: { spaces }, shareKeys }: SharingContext,
  orphanedNotes: OrphanedNotes,
  isUpToDate: (space: SpaceId) => boolean,
) {
  function isEmptied({ id, kind }: ShareRecord) {
    const { notes, erased } = spaces.get(id).tables;
    if (kind !== 'note' || !isUpToDate(id)) return false;
    return notes.count() === 0 && erased.count() > 0 && !orphanedNotes.hasAny(id);
  }

  for (const { id, isOwner } of spaces.shares().getAll().filter(isEmptied)) {
    if (isOwner) shareKeys.retire(id);
    spaces.get(PERSONAL_SPACE).tables.emptied.set({ id });
    spaces.shares().delete(id);
  }
}
