import * as Y from 'yjs';
import type { DocKey } from '../storage/update-log.js';
import { isValidUpdate } from '../yjs/updates.js';
import { PART_BYTES, sealUpdate } from './entries.js';
import type { OutboxRow } from './ledger.js';
import type { ReceiverContext } from './receiver.js';
import type { Batch, RoomSync } from './room-sync.js';

const SLICE_MS = 8;
const ROWS_AT_ONCE = 200;
/** Unconfirmed bytes at which sending waits. The relay sends it all back, into its own backlog. */
const WINDOW_BYTES = 2 * 1024 * 1024;

type Doc = DocKey['doc'];

/** Seals what is in the outbox and sends it, oldest first. */
export function createSender(
  { space, keys, log, ledger }: ReceiverContext,
  {
    rooms,
    roomFor,
    onEdit,
  }: { rooms: readonly RoomSync[]; roomFor: (doc: Doc) => number; onEdit: (doc: Doc) => void },
) {
  /** The last outbox row that has been sent, or is not to be. */
  let cursor = 0;

  /** Docs that are damaged on this device. They are passed over, so that the rest can go. */
  const unreadable = new Set<Doc>();

  function read(doc: Doc, changes: Uint8Array[] | undefined) {
    try {
      const update = changes ? Y.mergeUpdates(changes) : log.stateOf({ space, doc });
      if (isValidUpdate(update)) return update;
    } catch {
      // It is reported with those that can be read but are not valid.
    }
    unreadable.add(doc);
    return undefined;
  }

  function sendDeletions() {
    const unwanted = ledger.unwantedEntries();
    rooms.forEach((room, number) => {
      const deleted = unwanted.filter((entry) => entry.room === number && !room.isDeleting(entry));
      if (deleted.length > 0) room.send({ entries: [], deleted, outboxIds: [] });
    });
  }

  /** Returns whether there is more to send straight away. */
  function sendSome() {
    const deadline = performance.now() + SLICE_MS;
    const batches = new Map<number, Batch & { bytes: number }>();
    const isBlocked = () =>
      rooms.some((room) => !room.isReady || room.bytesInFlight() > WINDOW_BYTES);

    function flush(number: number) {
      const batch = batches.get(number);
      batches.delete(number);
      if (batch) rooms[number]?.send(batch);
    }

    function add(number: number, doc: Doc, run: OutboxRow[]) {
      const changes = run.flatMap(({ bytes }) => bytes ?? []);
      const isWhole = changes.length < run.length;
      const update = read(doc, isWhole ? undefined : changes);
      if (!update) return run.forEach(({ id }) => ledger.markSent(id));
      const parts = sealUpdate(keys, doc, update);
      parts.forEach((sealed, at) => {
        const batch = batches.get(number) ?? { entries: [], deleted: [], outboxIds: [], bytes: 0 };
        batches.set(number, batch);
        batch.entries.push({ doc, sealed });
        batch.bytes += sealed.length;
        if (at === parts.length - 1) {
          batch.outboxIds.push(...run.map(({ id }) => id));
          // A whole state replaces what it holds, in the transaction that completes it.
          if (isWhole) batch.deleted = batch.deleted.concat(ledger.mergedEntries(number, doc));
        }
        if (batch.bytes >= PART_BYTES) flush(number);
      });
      if (!isWhole) onEdit(doc);
    }

    const rows = isBlocked() ? [] : ledger.outbox(cursor, ROWS_AT_ONCE);
    let at = 0;
    for (
      let first = rows[0];
      first && (at === 0 || performance.now() < deadline);
      first = rows[at]
    ) {
      // Choosing a room may open one, which must connect first.
      const number = roomFor(first.doc);
      if (isBlocked()) break;
      const start = at;
      while (rows[at]?.doc === first.doc) at += 1;
      add(number, first.doc, rows.slice(start, at));
      cursor = rows[at - 1]?.id ?? cursor;
    }
    [...batches.keys()].forEach(flush);
    return !isBlocked() && (at < rows.length || rows.length === ROWS_AT_ONCE);
  }

  return {
    sendSome,
    unreadable,
    sendDeletions,
    /** Everything unconfirmed is to be sent again. */
    rewind: () => void (cursor = 0),
  };
}
