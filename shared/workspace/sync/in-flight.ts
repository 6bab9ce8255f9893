import { uint32 } from 'lib0/random';
import type { Codecs } from '../ports/codecs.js';
import type { DocName } from '../storage/doc-key.js';
import { writeRoomUpdate, type EntryId, type Span, type Vector } from '../yjs/room-updates.js';

/** One message: sealed entries, the entries they replace, and the outbox rows they complete. */
export type Batch = {
  entries: { doc: DocName; sealed: Uint8Array }[];
  deleted: Span[];
  outboxIds: number[];
};

/** What this device has sent to a room on this connection, and the relay has not yet sent back. */
export type InFlight = {
  /** Gives a batch's entries their ids, and returns the update to send. */
  add: (batch: Batch) => Uint8Array;
  isEmpty: () => boolean;
  bytes: () => number;

  /** If this device sent the entry: its doc, and whether it has come back other than it went. */
  recognize: (id: EntryId, sealed: Uint8Array) => { doc: DocName; isAltered: boolean } | undefined;
  isDeleting: (id: EntryId) => boolean;
  /** Whether any of this device's entries are among those that moved these clocks. */
  isEchoedBy: (clocks: Vector) => boolean;
  /** The outbox rows that a relay with these clocks holds in full. */
  rowsConfirmedBy: (clocks: Vector) => number[];

  /** Forgets entries that have come back, and deletions that have been made. */
  forgetEntries: (arrived: readonly EntryId[], deleted: readonly EntryId[]) => void;
  /** Forgets the batches that a relay with these clocks holds in full. */
  forgetBatches: (clocks: Vector) => void;
  /** Forgets everything, when a connection ends. With `isRoomLost`, the relay has lost entries. */
  clear: (options?: { isRoomLost?: boolean }) => void;
};

const nameOf = ({ client, clock }: EntryId) => `${client}:${clock}`;
const firstIdOfNewClient = (): EntryId => ({ client: uint32(), clock: 0 });

export function createInFlight({ crc32 }: Codecs): InFlight {
  const entries = new Map<string, { doc: DocName; crc: number }>();
  const deletions = new Set<string>();
  let batches: { endClock: number; bytes: number; outboxIds: number[] }[] = [];
  let nextId = firstIdOfNewClient();

  const ownClockIn = (clocks: Vector) => clocks.get(nextId.client) ?? 0;

  return {
    add(batch) {
      const sealedEntries = batch.entries.map(({ sealed }) => sealed);
      const update = writeRoomUpdate(nextId, sealedEntries, batch.deleted);
      for (const { doc, sealed } of batch.entries) {
        entries.set(nameOf(nextId), { doc, crc: crc32(sealed) });
        nextId = { client: nextId.client, clock: nextId.clock + 1 };
      }
      for (const span of batch.deleted) deletions.add(nameOf(span));
      if (batch.entries.length > 0) {
        batches.push({ endClock: nextId.clock, bytes: update.length, outboxIds: batch.outboxIds });
      }
      return update;
    },
    isEmpty: () => batches.length === 0 && deletions.size === 0,
    bytes: () => batches.reduce((sum, { bytes }) => sum + bytes, 0),

    recognize(id, sealed) {
      const sent = entries.get(nameOf(id));
      return sent && { doc: sent.doc, isAltered: sent.crc !== crc32(sealed) };
    },
    isDeleting: (id) => deletions.has(nameOf(id)),
    isEchoedBy: (clocks) => clocks.has(nextId.client),
    rowsConfirmedBy(clocks) {
      const confirmed = batches.filter(({ endClock }) => endClock <= ownClockIn(clocks));
      return confirmed.flatMap(({ outboxIds }) => outboxIds);
    },

    forgetEntries(arrived, deleted) {
      for (const id of arrived) entries.delete(nameOf(id));
      for (const id of deleted) deletions.delete(nameOf(id));
    },
    forgetBatches(clocks) {
      batches = batches.filter(({ endClock }) => endClock > ownClockIn(clocks));
    },
    clear({ isRoomLost = false } = {}) {
      // Yjs allows no gap in a client's clocks, and a lost message would leave one. So change client.
      if (batches.length > 0 || isRoomLost) nextId = firstIdOfNewClient();
      batches = [];
      entries.clear();
      deletions.clear();
    },
  };
}
