import * as Y from 'yjs';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { NoteId, NoteRow, SpaceId } from '../../notes/workspace.js';
import type { LostNotes } from '../lost-notes.js';
import type { Storage } from '../storage.js';
import type { Strays } from '../orphaned-notes.js';
import { missingFrom } from '../../workspace/yjs/updates.js';
import { forgetSpace } from '../../workspace/sync/ledger.js';

/**
 * Removes from this device a space that its user no longer belongs to. If they kept its notes,
 * whatever this device has of them that the one which did that lacked is kept too. If they left,
 * each note is kept as a copy in Recently Deleted: that a relay took an edit does not show that
 * anyone else has it.
 */
export function dropSpace(
  { db, log, spaces, writer }: Storage,
  lostNotes: LostNotes,
  strays: Strays,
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
    const [home, erased] = [homeOf(row.id), personal.erased.get(row.id)];
    if (home && home !== PERSONAL_SPACE) return keepCopy(row, 'left');
    const key = keyIn(PERSONAL_SPACE, row.id);
    const missing = log.has(key)
      ? missingFrom(log.view(key), log.view(keyIn(space, row.id)))
      : Y.encodeStateAsUpdate(log.view(keyIn(space, row.id)));
    if (missing) log.append(key, missing);
    if (home) return;
    if (erased && erased.movedTo !== space) return strays.suspect(key);
    personal.erased.delete(row.id);
    personal.notes.set({ ...row, folderId: null });
  }

  const unsent = new Set(
    db.column<string>('SELECT DISTINCT doc FROM outbox WHERE space = ?', space),
  );
  const { notes, erased } = spaces.get(space).tables;
  for (const row of notes.getAll()) {
    const key = keyIn(space, row.id);
    if (personal.dissolved.has(space)) keepNote(row);
    else if (!personal.emptied.has(space)) keepCopy(row, 'left');
    // Another of one's devices saw the note removed, and kept a copy unless one did that oneself.
    else if (lostNotes.wasRemoved(key) || unsent.has(row.id)) keepCopy(row, 'removed');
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
  writer.enqueue({
    run() {
      forgetSpace(db, space);
      db.run('DELETE FROM updates WHERE space = ?', space);
    },
  });
}
