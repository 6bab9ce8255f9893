// Has a doc's entries on the relay replaced by its whole state, once they take clearly more room
// than that would. Whoever edits a doc does this for it. Only edits start it, so two devices never
// go on replacing each other's states.
import type { Cancel } from '../ports/timers.js';
import type { DocName } from '../storage/doc-key.js';
import { leastSizeOf } from '../yjs/updates.js';
import type { SyncContext } from './context.js';

/** A doc is checked once it has had no edit for this long. */
const QUIET_MS = 3000;
/** Someone who never pauses is still checked after this many entries. */
const MAX_EDITS = 400;
/** Entries may take this much more room than the state. */
const SLACK = { ratio: 1.25, bytes: 1024 };
const LEFTOVER_ENTRIES = 20;
const LARGE_WORKSPACE_BYTES = 256 * 1024;

export type Compactor = {
  noteEdit: (doc: DocName) => void;
  /** Takes up docs that a device left uncompacted when it quit. */
  resume: () => void;
  /** Checks every edited doc now. */
  flush: () => void;
  close: () => void;
};

/** @param onQueued a whole state has entered the outbox */
export function createCompactor(
  { space, log, ledger, outbox, scheduler, isGone }: SyncContext,
  onQueued: () => void,
): Compactor {
  const edited = new Map<DocName, { count: number; cancelCheck: Cancel }>();

  /** The quick estimates come first, as encoding a long doc holds up typing. */
  function isWorthReplacing(doc: DocName, footprint: number) {
    const key = { space, doc };
    const isCloseTo = (stateSize: number) => footprint <= stateSize * SLACK.ratio + SLACK.bytes;
    if (isCloseTo(0)) return false;
    // A large workspace waits until the log's own compaction shows a gain.
    const storedSize = doc === 'workspace' ? log.storedSize(key) : 0;
    if (storedSize > LARGE_WORKSPACE_BYTES && isCloseTo(storedSize)) return false;
    if (log.isOpen(key) && isCloseTo(leastSizeOf(log.view(key)))) return false;
    return !isCloseTo(log.stateOf(key).length);
  }

  function check(doc: DocName) {
    edited.get(doc)?.cancelCheck();
    edited.delete(doc);
    const room = ledger.roomOf(doc);
    if (room === undefined || isGone(doc) || outbox.isWholeDue({ space, doc })) return;
    try {
      if (!isWorthReplacing(doc, ledger.footprint(room, doc))) return;
      outbox.addWhole({ space, doc });
      onQueued();
    } catch (error) {
      console.error('Could not compact a note on the relay:', error);
    }
  }

  function noteEdit(doc: DocName) {
    const before = edited.get(doc);
    before?.cancelCheck();
    const count = (before?.count ?? 0) + 1;
    const cancelCheck = scheduler.after(count > MAX_EDITS ? 0 : QUIET_MS, () => check(doc));
    edited.set(doc, { count, cancelCheck });
  }

  return {
    noteEdit,
    resume() {
      for (const doc of ledger.docsWithMoreEntriesThan(LEFTOVER_ENTRIES)) noteEdit(doc);
    },
    flush() {
      for (const doc of [...edited.keys()]) check(doc);
    },
    close() {
      for (const { cancelCheck } of edited.values()) cancelCheck();
    },
  };
}
