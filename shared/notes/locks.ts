import type { ContentHandle } from '../workspace/index.js';
import type { NoteId } from './workspace.js';

/** What can be done with the password. Each rejects if it is wrong. */
export type LockActions = {
  /** The first lock sets the password. */
  lock: (id: NoteId, password: string | undefined) => Promise<void>;
  remove: (id: NoteId, password: string | undefined) => Promise<void>;
  /** A copy of a locked note's body, which is stored nowhere. */
  read: (id: NoteId, password: string) => Promise<ContentHandle>;
  changePassword: (current: string, next: string) => Promise<void>;
};
