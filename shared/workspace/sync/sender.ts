import * as Y from 'yjs';
import type { DocName } from '../storage/doc-key.js';
import type { OutboxRow } from '../storage/outbox.js';
import { isValidUpdate } from '../yjs/updates.js';
import type { SyncContext } from './context.js';
import { PART_BYTES, sealUpdate } from './entries.js';
import type { Batch } from './in-flight.js';
import type { RoomSync } from './room-sync.js';

const ROWS_AT_ONCE = 200;
/** Sending waits at this many bytes in flight. The relay sends it all back, into its own backlog. */
const MAX_BYTES_IN_FLIGHT = 2 * 1024 * 1024;

/** Seals what is in a space's outbox and sends it, oldest first. */
export type Sender = {
  /** Sends for one slice of time. Returns whether there is more to send straight away. */
  sendSome: () => boolean;
  /** Asks each room to delete the entries that are no longer wanted. */
  sendDeletions: () => void;
  /** Has everything that is still in the outbox sent again. */
  rewind: () => void;
};

/** Outbox rows that follow one another and are for one doc. They travel as one update. */
type Run = { doc: DocName; rows: OutboxRow[]; lastId: number };

function groupIntoRuns(rows: readonly OutboxRow[]) {
  const runs: Run[] = [];
  for (const row of rows) {
    const run = runs.at(-1);
    if (run?.doc === row.doc) {
      run.rows.push(row);
      run.lastId = row.id;
    } else {
      runs.push({ doc: row.doc, rows: [row], lastId: row.id });
    }
  }
  return runs;
}

export function createSender(
  { space, keys, log, ledger, outbox, scheduler }: SyncContext,
  {
    rooms,
    roomFor,
    onEditSent,
  }: {
    rooms: readonly RoomSync[];
    /** It may open a new room, which is not live yet. */
    roomFor: (doc: DocName) => number;
    /** Called for a change, and not for a whole state. */
    onEditSent: (doc: DocName) => void;
  },
): Sender {
  /** The last outbox row that has been sent, or passed over. */
  let lastSentId = 0;

  function isBlocked() {
    return rooms.some((room) => !room.isLive() || room.bytesInFlight() > MAX_BYTES_IN_FLIGHT);
  }

  /** Merges the changes into one update. If none are given, the whole doc. `undefined` if damaged. */
  function readUpdate(doc: DocName, changes: Uint8Array[] | undefined) {
    try {
      const update = changes ? Y.mergeUpdates(changes) : log.stateOf({ space, doc });
      return isValidUpdate(update) ? update : undefined;
    } catch {
      return undefined;
    }
  }

  function sendSome() {
    const slice = scheduler.startSlice();
    const batches = new Map<number, Batch & { bytes: number }>();

    function batchFor(room: number) {
      const batch = batches.get(room) ?? { entries: [], deleted: [], outboxIds: [], bytes: 0 };
      batches.set(room, batch);
      return batch;
    }

    function sendBatch(room: number) {
      rooms[room]?.send(batchFor(room));
      batches.delete(room);
    }

    function addRun(room: number, { doc, rows }: Run) {
      const changes = rows.flatMap(({ bytes }) => bytes ?? []);
      const isWhole = changes.length < rows.length;
      const update = readUpdate(doc, isWhole ? undefined : changes);
      if (!update) {
        outbox.markUnsendable({ space, doc });
        for (const { id } of rows) outbox.removeRow(id);
        return;
      }
      const parts = sealUpdate(keys, doc, update);
      for (const sealed of parts) {
        const batch = batchFor(room);
        batch.entries.push({ doc, sealed });
        batch.bytes += sealed.length;
        if (sealed === parts.at(-1)) {
          batch.outboxIds.push(...rows.map(({ id }) => id));
          // A whole state replaces what it holds, in the message that completes it.
          if (isWhole) batch.deleted = batch.deleted.concat(ledger.mergedEntries(room, doc));
        }
        if (batch.bytes >= PART_BYTES) sendBatch(room);
      }
      if (!isWhole) onEditSent(doc);
    }

    if (isBlocked()) return false;
    const rows = outbox.rowsAfter(space, lastSentId, ROWS_AT_ONCE);
    for (const run of groupIntoRuns(rows)) {
      const room = roomFor(run.doc);
      if (isBlocked()) break;
      addRun(room, run);
      lastSentId = run.lastId;
      if (!slice.hasTime()) break;
    }
    for (const room of [...batches.keys()]) sendBatch(room);

    const hasMore = rows.length === ROWS_AT_ONCE || lastSentId < (rows.at(-1)?.id ?? 0);
    return hasMore && !isBlocked();
  }

  return {
    sendSome,
    sendDeletions() {
      const unwanted = ledger.unwantedEntries();
      for (const [number, room] of rooms.entries()) {
        const deleted = unwanted.filter(
          (entry) => entry.room === number && !room.isDeleting(entry),
        );
        if (deleted.length > 0) room.send({ entries: [], deleted, outboxIds: [] });
      }
    },
    rewind() {
      lastSentId = 0;
    },
  };
}
