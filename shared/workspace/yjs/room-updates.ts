// On the relay, a room is a Y.Doc with one list of sealed entries. This module reads and writes
// updates to that doc without keeping a copy of the doc. A device has the decrypted content
// already, so keeping every ciphertext too would double its use of memory and disk.
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import * as Y from 'yjs';
import { LOG } from '../sync/protocol.js';

export type EntryId = { client: number; clock: number };
export type Span = EntryId & { length: number };
/** For each Yjs client, how many of its items have been seen. */
export type Vector = Map<number, number>;

/** The entries that one Yjs update adds to a room, and those that it deletes. */
export type RoomUpdate = {
  entries: (EntryId & { sealed: Uint8Array })[];
  /** The clocks that the update covers, deleted items included. */
  spans: Span[];
  deleted: Span[];
};

/**
 * A decoder that returns views of the update's bytes. Yjs's own decoder copies each entry, and
 * copying a whole room would hold up typing.
 */
class SharingDecoder extends Y.UpdateDecoderV1 {
  override readBuf() {
    return decoding.readVarUint8Array(this.restDecoder);
  }
}

/** Throws if the update is malformed. The entries share its memory. */
export function readRoomUpdate(update: Uint8Array): RoomUpdate {
  const { structs, ds } = Y.decodeUpdateV2(update, SharingDecoder);
  const items = structs.filter((struct) => !(struct instanceof Y.Skip));
  return {
    entries: items.flatMap((item) =>
      item instanceof Y.Item && item.content instanceof Y.ContentBinary
        ? [{ client: item.id.client, clock: item.id.clock, sealed: item.content.content }]
        : [],
    ),
    spans: items.map(({ id: { client, clock }, length }) => ({ client, clock, length })),
    deleted: [...ds.clients].flatMap(([client, ranges]) =>
      ranges.map(({ clock, len }) => ({ client, clock, length: len })),
    ),
  };
}

/**
 * The new clock of each client that these spans take beyond `vector`. Returns `undefined` if a span
 * starts past its client's clock, which would leave a gap.
 */
export function clocksAfter(vector: Vector, spans: readonly Span[]) {
  const next: Vector = new Map();
  for (const { client, clock, length } of spans) {
    const known = next.get(client) ?? vector.get(client) ?? 0;
    if (clock > known) return undefined;
    if (clock + length > known) next.set(client, clock + length);
  }
  return next;
}

// From Yjs's update format, version 1.
const INFO = { gc: 0, binary: 3, hasOrigin: 0x80 };

const writeUints = (encoder: encoding.Encoder, ...numbers: number[]) =>
  numbers.forEach((number) => encoding.writeVarUint(encoder, number));

function writeDeleted(encoder: encoding.Encoder, deleted: readonly Span[]) {
  const byClient = new Map<number, Span[]>();
  for (const span of deleted.toSorted((a, b) => a.clock - b.clock)) {
    const spans = byClient.get(span.client) ?? [];
    const last = spans.at(-1);
    if (last && last.clock + last.length === span.clock) last.length += span.length;
    else spans.push({ ...span });
    byClient.set(span.client, spans);
  }
  writeUints(encoder, byClient.size);
  for (const [client, spans] of byClient) {
    writeUints(encoder, client, spans.length);
    for (const { clock, length } of spans) writeUints(encoder, clock, length);
  }
}

/**
 * One transaction that adds entries, the first of them at `first`, and deletes others. Each entry
 * goes after its author's last, so that Yjs can merge the tombstones of a whole run into one.
 */
export const writeRoomUpdate = (
  first: EntryId,
  sealed: readonly Uint8Array[],
  deleted: readonly Span[],
) =>
  encoding.encode((encoder) => {
    // The number of clients, and for each its number of structs and its first id.
    if (sealed.length === 0) writeUints(encoder, 0);
    else writeUints(encoder, 1, sealed.length, first.client, first.clock);
    sealed.forEach((entry, at) => {
      const clock = first.clock + at;
      encoding.writeUint8(encoder, INFO.binary | (clock > 0 ? INFO.hasOrigin : 0));
      if (clock > 0) {
        writeUints(encoder, first.client, clock - 1);
      } else {
        // An item with no origin names its parent. The 1 says that it does so by a top-level name.
        writeUints(encoder, 1);
        encoding.writeVarString(encoder, LOG);
      }
      encoding.writeVarUint8Array(encoder, entry);
    });
    writeDeleted(encoder, deleted);
  });

/** An update that gives a Y.Doc this state vector, and no content. */
export const vectorOnlyUpdate = (vector: Vector) =>
  encoding.encode((encoder) => {
    writeUints(encoder, vector.size);
    for (const [client, clock] of vector) writeUints(encoder, 1, client, 0, INFO.gc, clock);
    writeDeleted(encoder, []);
  });
