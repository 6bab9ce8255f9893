import type { DocName, SpaceId } from '../storage/doc-key.js';
import type { Ledger } from '../storage/ledger.js';
import type { DocStorage } from '../storage/storage.js';
import type { SpaceKeys } from './keys.js';

/** What the parts of one space's sync share. */
export type SyncContext = DocStorage & {
  space: SpaceId;
  keys: SpaceKeys;
  ledger: Ledger;
  /** Whether the doc was deleted for good, or moved away, so that it should not be sent again. */
  isGone: (doc: DocName) => boolean;
  urgencyOf: (doc: DocName) => number;
  /** An entry on the relay was altered, or sealed with another key. */
  onDamagedEntry: () => void;
  /** The space's owner has stopped using its secret. Returns whether to stop reading here. */
  onEnded: () => boolean;
};
