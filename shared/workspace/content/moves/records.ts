// Move records as they are stored. docs/moves.md gives the format and what each kind of span means.
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import * as Y from 'yjs';
import { plainId, type Id } from '../../yjs/ids.js';
import { bytesIn } from '../../yjs/item-content.js';
import {
  firstItemOf,
  originOf,
  parentItem,
  rightOf,
  rightOriginOf,
  textAround,
} from '../../yjs/items.js';
import { hasTopLevelType, itemAt } from '../../yjs/store.js';
import { markAsLocal } from '../../yjs/transactions.js';

// The order of these two lists is part of the stored format.
const CAUSES = ['edit', 'replay', 'salvage'] as const;
const KINDS = [
  'moved',
  'shifted',
  'pasted',
  'restored',
  'deleted',
  'cut',
  'merged',
  'stayed',
  'fence',
  'placed',
  'waiting',
  'styled',
  'marked',
  'rejoined',
  'gone',
] as const;

export type Cause = (typeof CAUSES)[number];
export type SpanKind = (typeof KINDS)[number];

/** What a change did to consecutive ids. `to` is the clock of the first copy, if it made any. */
export type Span = { kind: SpanKind; from: Id; length: number; to?: number; detail?: unknown };

export type MoveRecord = {
  /** The record's own item, which is the last that its change wrote. */
  id: Id;
  cause: Cause;
  /** The clock of the first item that its change wrote. */
  start: number;
  /** Its author's state vector, for the clients that had written in the lines it touched. */
  seen: Map<number, number>;
  spans: Span[];
};

export const MAX_SPAN_LENGTH = 256;

/** Past either limit, the oldest records go until a quarter of it is free. */
const MAX_RECORDS = 1000;
const MAX_BYTES = 256 * 1024;
const KEPT_SHARE = 0.75;

/** The top-level type of a note's doc that holds its records. */
export const RECORDS_ROOT = 'moves';

/** Part of the stored format, as the timeline's seed clients are. */
const SEED_CLIENT = 4;

/**
 * Whether a record's author had an id. It is false for clients that had not written in the record's
 * lines.
 */
export const hadSeen = ({ seen }: MoveRecord, { client, clock }: Id) =>
  clock < (seen.get(client) ?? 0);

/** Whether a record's change inserted an id. */
export const wrote = ({ id, start }: MoveRecord, { client, clock }: Id) =>
  client === id.client && clock >= start && clock < id.clock;

/**
 * Whether an item in a line was inserted by a record's change, or by someone who had seen that
 * change. The second holds if a chain of origins, right origins and parent texts leads from the
 * item to an item that the change inserted.
 */
export function cameWithOrAfter(ydoc: Y.Doc, record: MoveRecord, id: Id) {
  // The loop also reaches the items that it adds to the set.
  const items = new Set([itemAt(ydoc, id)]);
  for (const item of items) {
    if (!item || hadSeen(record, item.lastId)) continue;
    if (wrote(record, item.id) || wrote(record, item.lastId)) return true;
    if (textAround(item)) items.add(parentItem(item));
    for (const neighbour of [originOf(item), rightOriginOf(item)]) {
      if (neighbour) items.add(itemAt(ydoc, neighbour));
    }
  }
  return false;
}

/** Reads an id that a span's detail gives as its client and clock. The detail may be anything. */
export function idIn(value: unknown): Id | undefined {
  const [client, clock] = Array.isArray(value) ? (value as unknown[]) : [];
  return isWholeNumber(client) && isWholeNumber(clock) ? { client, clock } : undefined;
}

const isWholeNumber = (value: unknown): value is number =>
  Number.isSafeInteger(value) && (value as number) >= 0;

/** A record that is still being written has no item yet. */
export const isDraft = ({ id }: MoveRecord) => id.clock === Infinity;

const hasCopy = (kind: SpanKind) => ['moved', 'shifted', 'pasted', 'restored'].includes(kind);

function encodeRecord({ cause, start, seen, spans }: MoveRecord) {
  return encoding.encode((encoder) => {
    const write = (...numbers: number[]) =>
      numbers.forEach((number) => encoding.writeVarUint(encoder, number));
    write(CAUSES.indexOf(cause), start, seen.size);
    for (const [client, clock] of seen) write(client, clock);
    for (const { kind, from, length, to, detail } of spans) {
      write(KINDS.indexOf(kind), from.client, from.clock, length);
      if (to !== undefined) write(to - start);
      encoding.writeAny(encoder, detail as undefined);
    }
  });
}

/** Throws if the bytes are not a record that this version knows. */
function decodeRecord(id: Id, bytes: Uint8Array): MoveRecord {
  const decoder = decoding.createDecoder(bytes);
  const read = () => decoding.readVarUint(decoder);
  const cause = CAUSES[read()];
  if (!cause) throw new Error('Unknown cause');
  const record: MoveRecord = { id, cause, start: read(), seen: new Map(), spans: [] };
  for (let count = read(); count > 0; count -= 1) record.seen.set(read(), read());
  while (decoding.hasContent(decoder)) {
    const kind = KINDS[read()];
    const from = { client: read(), clock: read() };
    const length = read();
    if (!kind || length < 1 || length > MAX_SPAN_LENGTH) throw new Error('Bad span');
    const to = hasCopy(kind) ? record.start + read() : undefined;
    if (to !== undefined && to + length > id.clock) throw new Error('Bad copy');
    record.spans.push({ kind, from, length, to, detail: decoding.readAny(decoder) });
  }
  return record;
}

const decoded = new WeakMap<Uint8Array, MoveRecord | null>();

function recordIn(id: Id, bytes: Uint8Array) {
  if (!decoded.has(bytes)) {
    try {
      decoded.set(bytes, decodeRecord(id, bytes));
    } catch {
      // It is damaged or from a newer version. Its change then counts as one without a record.
      decoded.set(bytes, null);
    }
  }
  return decoded.get(bytes) ?? undefined;
}

/**
 * The note's list of records, if it has any. The list is nested two levels down, because Version
 * History in format 1's first release would mistake any change nearer the top for a conversion to
 * another mode.
 */
export function recordList(ydoc: Y.Doc) {
  const holder: unknown =
    hasTopLevelType(ydoc, RECORDS_ROOT) && ydoc.getMap(RECORDS_ROOT).get('log');
  const list: unknown = holder instanceof Y.Map && holder.get('records');
  return list instanceof Y.Array ? (list as Y.Array<unknown>) : undefined;
}

/** Makes the list from the same bytes on every device, so that all devices add to the same list. */
function seedRecordList(transaction: Y.Transaction) {
  const seed = new Y.Doc();
  seed.clientID = SEED_CLIENT;
  seed.getMap(RECORDS_ROOT).set('log', new Y.Map([['records', new Y.Array()]]));
  Y.applyUpdate(transaction.doc, Y.encodeStateAsUpdate(seed));
  markAsLocal(transaction);
}

/** Oldest first. */
export function readRecords(ydoc: Y.Doc) {
  const records: MoveRecord[] = [];
  const list = recordList(ydoc);
  for (let item = list && firstItemOf(list); item; item = rightOf(item)) {
    const bytes = item.deleted ? undefined : bytesIn(item);
    const record = bytes && recordIn(plainId(item.id), bytes);
    if (record) records.push(record);
  }
  return records;
}

/** The last id of each run of records that have been pruned. */
export function prunedIds(ydoc: Y.Doc) {
  const ids: Id[] = [];
  const list = recordList(ydoc);
  for (let item = list && firstItemOf(list); item; item = rightOf(item)) {
    if (item.deleted) ids.push(item.lastId);
  }
  return ids;
}

function prune(list: Y.Array<unknown>) {
  const sizes = list.toArray().map((bytes) => (bytes instanceof Uint8Array ? bytes.length : 0));
  let total = sizes.reduce((sum, size) => sum + size, 0);
  if (sizes.length < MAX_RECORDS && total < MAX_BYTES) return;
  let count = 0;
  // The newest record stays, whatever its size. It becomes the origin of the next record, and so
  // shows which records the next record's author had seen.
  for (const size of sizes.slice(0, -1)) {
    const areFewEnough = sizes.length - count <= MAX_RECORDS * KEPT_SHARE;
    if (areFewEnough && total <= MAX_BYTES * KEPT_SHARE) break;
    count += 1;
    total -= size;
  }
  list.delete(0, count);
}

/** Call it last in the transaction that makes the change. */
export function appendRecord(transaction: Y.Transaction, record: MoveRecord) {
  if (!recordList(transaction.doc)) seedRecordList(transaction);
  const list = recordList(transaction.doc);
  if (!list) return;
  prune(list);
  list.push([encodeRecord(record)]);
}
