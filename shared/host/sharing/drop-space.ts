import * as Y from 'yjs';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { NoteId, NoteRow, SpaceId } from '../../notes/workspace.js';
import type { LostNotes } from '../lost-notes.js';
import type { Storage } from '../storage.js';
import type { OrphanedNotes } from '../orphaned-notes.js';
import { missingFrom } from '../../workspace/yjs/updates.js';

/**
 * Removes from this device a space that its user no longer belongs to.
 *
 * - If they moved its notes out on another device, edits that only this device has follow the notes.
 * - If they left it, each note is kept as a copy in Recently Deleted. Even an edit that the relay has
 *   confirmed may have reached nobody else.
 */
export function dropSpace(
  { log, outbox, spaces, writer }: Storage,
  lostNotes: LostNotes,
  orphanedNotes: OrphanedNotes,
  space: SpaceId,
) {
  if (!writer.flush()) return;
  const personal = spaces.get(PERSONAL_SPACE).tables;
  const keyIn = (id: SpaceId, doc: NoteId) => ({ space: id, doc });
  const homeOf = (doc: NoteId) => spaces.ids().find((id) => spaces.get(id).tables.notes.has(doc));

  function keepCopy(row: NoteRow, kind: 'left' | 'removed') {
    lostNotes.keepFromShare(space, row, { kind, isRepeat: true });
  }

  function keepNote(row: NoteRow) {
    const home = homeOf(row.id);
    const erased = personal.erased.get(row.id);
    if (home && home !== PERSONAL_SPACE) return keepCopy(row, 'left');
    const key = keyIn(PERSONAL_SPACE, row.id);
    const missing = log.has(key)
      ? missingFrom(log.view(key), log.view(keyIn(space, row.id)))
      : Y.encodeStateAsUpdate(log.view(keyIn(space, row.id)));
    if (missing) log.append(key, missing);
    if (home) return;
    if (erased && erased.movedTo !== space) return orphanedNotes.suspect(key);
    personal.erased.delete(row.id);
    personal.notes.set({ ...row, folderId: null });
  }

  const { notes, erased } = spaces.get(space).tables;
  for (const row of notes.getAll()) {
    const key = keyIn(space, row.id);
    if (personal.dissolved.has(space)) {
      keepNote(row);
    } else if (!personal.emptied.has(space)) {
      keepCopy(row, 'left');
    } else if (lostNotes.wasRemoved(key) || outbox.has(key)) {
      // Another of this person's devices saw the note removed, and kept a copy unless they removed
      // it.
      keepCopy(row, 'removed');
    }
    log.remove(key);
  }
  // Removals that this device has heard of, and not settled yet.
  for (const row of erased.getAll()) {
    const key = keyIn(space, row.id);
    if (!log.has(key)) continue;
    lostNotes.keepIfLost(key, row);
    log.remove(key);
  }

  spaces.unload(space);
  log.removeSpace(space);
}
