import type { Library } from '../../shared/notes/library.js';
import { copyIdOf } from '../../shared/notes/spaces.js';
import { PERSONAL_SPACE, type NoteId, type SpaceId } from '../../shared/notes/workspace.js';
import type { Storage } from '../store/storage.js';
import { missingFrom } from '../store/yjs.js';
import { forgetSpace } from './ledger.js';

/**
 * Removes from this device a space that its user no longer belongs to. A note with edits that
 * never reached the relay is kept, as a copy in Recently Deleted.
 */
export function dropSpace(
  { db, log, spaces, writer, now }: Storage,
  library: Library,
  space: SpaceId,
) {
  if (!writer.flush()) return;
  const { notes } = spaces.get(space).tables;
  const personal = spaces.get(PERSONAL_SPACE).tables.notes;

  for (const doc of db.column<NoteId>(
    "SELECT DISTINCT doc FROM outbox WHERE space = ? AND doc <> 'workspace'",
    space,
  )) {
    const [row, id] = [notes.get(doc), copyIdOf(space, doc)];
    const isHeldElsewhere = spaces
      .ids()
      .some(
        (other) =>
          spaces.get(other).tables.notes.has(doc) &&
          !missingFrom(log.view({ space: other, doc }), log.view({ space, doc })),
      );
    if (!row || isHeldElsewhere) continue;
    library.copyBody({ space, doc }, { space: PERSONAL_SPACE, doc: id });
    if (!personal.isStored(id)) personal.set({ ...row, id, folderId: null, deletedAt: now() });
  }

  spaces.unload(space);
  writer.enqueue({
    run() {
      forgetSpace(db, space);
      db.run('DELETE FROM updates WHERE space = ?', space);
    },
  });
}
