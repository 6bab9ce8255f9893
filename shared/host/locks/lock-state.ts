import { type } from 'arktype';
import { NoteId } from '../../notes/workspace.js';
import { createKv, defineKv, type Kv, type KvStorage } from '../../workspace/index.js';

const definitions = {
  /** Notes that are sealed, and whose earlier plain text may still be on the disk. */
  notesToScrub: defineKv(NoteId.array(), []),
  /** Some note may not be in line with its locks. */
  hasUnsettledLocks: defineKv(type('boolean'), false),
};

/** The work on locked notes that this device still owes. It outlasts the program. */
export type LockState = Kv<{ notesToScrub: NoteId[]; hasUnsettledLocks: boolean }>;

export const createLockState = (settings: KvStorage): LockState => createKv(definitions, settings);
