import type { Library } from '../../notes/library.js';
import type { NoteId, Space } from '../../notes/workspace.js';
import type { Attachments } from '../attachments/attachments.js';
import type { Storage } from '../storage.js';
import type { LockTable } from './lock-table.js';
import type { OpenKeys } from './open-keys.js';
import type { SealedDocs } from './sealed-doc.js';

/** What the parts of locked notes share. */
export type LockContext = {
  storage: Storage;
  library: Library;
  attachments: Attachments;
  personal: Space;
  locks: LockTable;
  sealedDocs: SealedDocs;
  /** Those that were given in a window. A command's password is never added. */
  windowKeys: OpenKeys;
};

/** Commits what is waiting, or throws. Until then, the log still shows what is due to be deleted. */
export function saveNow({ writer }: Storage) {
  if (!writer.flush()) throw new Error(writer.problem ?? 'The notes could not be saved.');
}

/** Whether a note has been deleted for good, and is not just on its way to a share. */
export function isGone({ storage: { spaces }, personal }: LockContext, id: NoteId) {
  const movedTo = personal.tables.erased.get(id)?.movedTo;
  if (movedTo === undefined || spaces.holdsNote(id)) return false;
  const share = spaces.ids().find((space) => space === movedTo);
  return share === undefined || spaces.get(share).tables.erased.isStored(id);
}
