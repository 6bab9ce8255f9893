import * as Y from 'yjs';
import { PERSONAL_SPACE } from '../../shared/notes/space-ids.js';
import type { Library } from '../../shared/notes/library.js';
import { copyIdOf } from '../../shared/notes/spaces.js';
import type { NoteId, NoteRow, SpaceId } from '../../shared/notes/workspace.js';
import type { Storage } from '../store/storage.js';
import type { Strays } from '../store/strays.js';
import { missingFrom } from '../store/yjs.js';
import { forgetSpace } from './ledger.js';

/**
 * Removes from this device a space that its user no longer belongs to. If they kept its notes,
 * whatever this device has of them that the one which did that lacked is kept too. If they left,
 * only a note with edits that never reached the relay is, as a copy in Recently Deleted.
 */
export function dropSpace(
  { db, log, spaces, writer, now }: Storage,
  library: Library,
  strays: Strays,
  space: SpaceId,
) {
  if (!writer.flush()) return;
  const personal = spaces.get(PERSONAL_SPACE).tables;
  const keyIn = (id: SpaceId, doc: NoteId) => ({ space: id, doc });
  const homeOf = (doc: NoteId) => spaces.ids().find((id) => spaces.get(id).tables.notes.has(doc));

  function keepCopy(row: NoteRow) {
    const [home, id] = [homeOf(row.id), copyIdOf(space, row.id)];
    if (home && !missingFrom(log.view(keyIn(home, row.id)), log.view(keyIn(space, row.id)))) return;
    library.copyBody(keyIn(space, row.id), keyIn(PERSONAL_SPACE, id));
    if (!personal.notes.isStored(id))
      personal.notes.set({ ...row, id, folderId: null, deletedAt: now() });
  }

  function keepNote(row: NoteRow) {
    const [home, erased] = [homeOf(row.id), personal.erased.get(row.id)];
    if (home && home !== PERSONAL_SPACE) return keepCopy(row);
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
  for (const row of spaces.get(space).tables.notes.getAll()) {
    if (personal.dissolved.has(space)) keepNote(row);
    else if (unsent.has(row.id)) keepCopy(row);
    log.remove(keyIn(space, row.id));
  }

  spaces.unload(space);
  writer.enqueue({
    run() {
      forgetSpace(db, space);
      db.run('DELETE FROM updates WHERE space = ?', space);
    },
  });
}
