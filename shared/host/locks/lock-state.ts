import { type } from 'arktype';
import { NoteId } from '../../notes/workspace.js';
import {
  createKv,
  defineKv,
  type Kv,
  type KvStorage,
  type KvValues,
} from '../../workspace/index.js';

const definitions = {
  /** Notes that are sealed, and whose earlier plain text may still be on the disk. */
  notesToScrub: defineKv(NoteId.array(), []),
  /** The locks for which this device has scrubbed, or is due to. */
  knownLockIds: defineKv(NoteId.array(), []),
  /** Locked notes' attachments that the user has pasted into other notes, and that are not plain yet. */
  pastedFiles: defineKv(type({ hash: 'string', noteId: NoteId }).array(), []),
  /** By lock id. A lock whose key has been published must never become active again. */
  publishedKeys: defineKv(type('Record<string, string>'), {}),
  /** The password has changed, and the keys as the earlier one wrapped them may still be on the disk. */
  hasOldKeys: defineKv(type('boolean'), false),
  /** Some note may not be in line with its locks. */
  hasUnsettledLocks: defineKv(type('boolean'), false),
};

/** The work on locked notes that this device still owes. It outlasts the program. */
export type LockState = Kv<KvValues<typeof definitions>>;

export const createLockState = (settings: KvStorage): LockState => createKv(definitions, settings);

export const isScrubDue = (state: LockState) =>
  state.get('notesToScrub').length > 0 || state.get('hasOldKeys');
