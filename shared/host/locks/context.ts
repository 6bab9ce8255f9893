import type { Library } from '../../notes/library.js';
import type { Space } from '../../notes/workspace.js';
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
