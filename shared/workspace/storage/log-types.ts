import type * as Y from 'yjs';
import type { Steps } from '../scheduler.js';
import type { Unsubscribe } from '../signal.js';
import type { Crossing } from './crossings.js';
import type { DocKey, SpaceId } from './doc-key.js';

/** A change that the doc in memory shows, if the doc is open. `received` is another device's. */
export type DocChange = DocKey & { kind: 'created' | 'edited' | 'received' | 'removed' };

/** Updates that are about to enter the log. */
export type ComingChange = DocKey & {
  updates: readonly Uint8Array[];
  isLocal: boolean;
  /** They are the whole of a doc that has no past. */
  isNew?: boolean;
  crossing?: Crossing;
};

/** What the log has just written, in a transaction that is still open. */
export type LogWrite =
  | { kind: 'local'; key: DocKey; update: Uint8Array }
  | { kind: 'received' | 'compacted' | 'removed'; key: DocKey }
  | { kind: 'space-removed'; space: SpaceId };

export type BindOptions = {
  /** Large updates from other devices are applied by `applyStored`, and not at once. */
  appliesInSlices?: boolean;
};

/** Every doc as a list of Yjs updates. Whatever reads a doc throws if it is damaged. */
export type UpdateLog = {
  /** Loads `ydoc` and stores its changes, until the returned function is called. */
  bind: (key: DocKey, ydoc: Y.Doc, options?: BindOptions) => Unsubscribe;
  /** As `bind`, in short steps. The caller gives it up if the doc changes before the last one. */
  bindInSteps: (key: DocKey, ydoc: Y.Doc, options?: BindOptions) => Steps<Unsubscribe>;
  isOpen: (key: DocKey) => boolean;

  has: (key: DocKey) => boolean;
  /** The doc's updates, oldest first, with those that are not committed yet. */
  read: (key: DocKey) => Uint8Array[];
  /** A doc as it is before any update. It is stored nowhere. */
  emptyDoc: (key: DocKey) => Y.Doc;
  /** A new copy of the doc as the log has it. */
  stored: (key: DocKey) => Y.Doc;
  /** For reading only: the whole doc in memory if it is open, or else a copy. */
  view: (key: DocKey) => Y.Doc;
  /** The whole doc as one update. */
  stateOf: (key: DocKey) => Uint8Array;
  /** The bytes that the doc's committed updates take. */
  storedSize: (key: DocKey) => number;
  /** The spaces whose workspace docs are committed. */
  spaces: () => SpaceId[];
  /** The next page of all committed content docs, in a fixed order. */
  contentDocsAfter: (after: DocKey | undefined, limit: number) => DocKey[];
  /** The updates that the writer is still holding. */
  unsaved: () => (DocKey & { update: Uint8Array })[];

  /** Stores the whole of a new doc, which is not open and has no past to keep. */
  create: (key: DocKey, update: Uint8Array) => void;
  /** Adds an update that was made on this device, perhaps to an earlier state of the doc. */
  append: (key: DocKey, update: Uint8Array) => void;
  /**
   * Stores other devices' updates in the caller's transaction. Once that commits, the caller calls
   * the result, and then takes the steps of `applyStored`.
   */
  receive: (
    key: DocKey,
    updates: readonly Uint8Array[],
    options?: { shouldReplay: boolean },
  ) => () => void;
  /**
   * Applies to the space's workspace doc the large updates that are stored, but not in memory yet.
   * Anyone may take these steps, at any time.
   */
  applyStored: (space: SpaceId) => Steps;
  /** Whether `applyStored` has steps left. */
  isBehind: (space: SpaceId) => boolean;
  /** Replaces a doc's updates by its state now, so that what was deleted from it leaves the log. */
  compact: (key: DocKey) => void;
  /** Deletes a doc for good, here and on the relay. If it is open, later changes are not stored. */
  remove: (key: DocKey) => void;
  /** Deletes a space's docs from this device only. None of them may be open. */
  removeSpace: (space: SpaceId) => void;

  /** Calls back before updates enter the log: for received ones, in the same transaction. */
  beforeChange: (listener: (change: ComingChange) => void) => Unsubscribe;
  /**
   * For the owners of tables that must commit together with the log. If the transaction fails, the
   * listener is called again for each retry, so it changes nothing but the database.
   */
  onWrite: (listener: (write: LogWrite) => void) => Unsubscribe;
  onChange: (listener: (change: DocChange) => void) => Unsubscribe;
};
