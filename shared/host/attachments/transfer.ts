// One attachment's way to and from the relay. It lies in rooms of its own, a few chunks in each,
// so that neither end ever holds more than one room of it in memory.
import type { StoredFile } from '../../notes/attachments.js';
import { concatBytes, equalBytes, fromHex, toHex } from '../../workspace/bytes.js';
import type { Scheduler } from '../../workspace/scheduler.js';
import type { SpaceKeys } from '../../workspace/sync/keys.js';
import { inRoom, type OpenRoom } from '../../workspace/sync/one-off-connection.js';
import type { RelayTarget } from '../../workspace/sync/relay-address.js';
import type { Span } from '../../workspace/yjs/room-updates.js';
import type { Blobs } from '../ports/blobs.js';
import { MAX_SEALED_FILE_BYTES } from '../../notes/limits.js';

const CHUNK_BYTES = 256 * 1024;
const CHUNKS_PER_ROOM = 16;
/** Few enough that a slow line hears from the relay before it would give up on it. */
const CHUNKS_PER_MESSAGE = 2;
/** A sealed chunk starts with its file's hash, and then its index as a big-endian number. */
const HASH_BYTES = 32;
const HEADER_BYTES = HASH_BYTES + 4;

type Chunk = { index: number; bytes: Uint8Array };

/** The relay does not have all of the file, or has something else under its name. */
export class IncompleteFileError extends Error {}

export function createTransfers({
  relay,
  keys,
  blobs,
  scheduler,
  signal,
}: {
  relay: RelayTarget;
  keys: SpaceKeys;
  blobs: Blobs;
  scheduler: Scheduler;
  signal: AbortSignal;
}) {
  function roomsOf({ hash, size }: StoredFile) {
    const chunkCount = Math.ceil(size / CHUNK_BYTES);
    return Array.from({ length: Math.ceil(chunkCount / CHUNKS_PER_ROOM) }, (_, roomIndex) => {
      const first = roomIndex * CHUNKS_PER_ROOM;
      const length = Math.min(CHUNKS_PER_ROOM, chunkCount - first);
      return {
        address: { relay, keys, room: keys.fileRoom(hash, roomIndex) },
        indexes: Array.from({ length }, (_, at) => first + at),
      };
    });
  }

  function sealChunk(hash: string, { index, bytes }: Chunk) {
    const header = new Uint8Array(HEADER_BYTES);
    header.set(fromHex(hash));
    new DataView(header.buffer).setUint32(HASH_BYTES, index);
    return keys.seal('file', concatBytes([header, bytes]));
  }

  /** `undefined` unless it is a chunk of the file with this hash. */
  function openChunk(hash: string, sealed: Uint8Array): Chunk | undefined {
    const plain = keys.open('file', sealed);
    if (!plain || plain.length <= HEADER_BYTES) return undefined;
    if (toHex(plain.subarray(0, HASH_BYTES)) !== hash) return undefined;
    const index = new DataView(plain.buffer, plain.byteOffset).getUint32(HASH_BYTES);
    return { index, bytes: plain.subarray(HEADER_BYTES) };
  }

  async function openEntries({ entries }: OpenRoom, hash: string) {
    const opened: { span: Span; chunk: Chunk | undefined }[] = [];
    for (const { client, clock, sealed } of entries) {
      opened.push({ span: { client, clock, length: 1 }, chunk: openChunk(hash, sealed) });
      await scheduler.waitForNextTurn();
    }
    return opened;
  }

  /** Sends only what the room lacks, so an upload that was cut off goes on where it stopped. */
  async function fill(room: OpenRoom, hash: string, chunks: readonly Chunk[]) {
    const missing = new Map(chunks.map((chunk) => [chunk.index, chunk]));
    const unwanted: Span[] = [];
    // Two devices may each have sent a chunk. Both keep the first, as they read in one order.
    for (const { span, chunk } of await openEntries(room, hash)) {
      const right = chunk && missing.get(chunk.index);
      if (right && equalBytes(right.bytes, chunk.bytes)) missing.delete(chunk.index);
      else unwanted.push(span);
    }
    if (unwanted.length > 0) await room.write([], unwanted);

    const unsent = [...missing.values()];
    while (unsent.length > 0) {
      const sealed = unsent.splice(0, CHUNKS_PER_MESSAGE).map((chunk) => sealChunk(hash, chunk));
      await room.write(sealed, []);
    }
  }

  async function* fetchChunks(file: StoredFile) {
    for (const { address, indexes } of roomsOf(file)) {
      const entries = await inRoom(address, signal, (room) => openEntries(room, file.hash));
      for (const index of indexes) {
        const chunk = entries.find((entry) => entry.chunk?.index === index)?.chunk;
        if (!chunk) throw new IncompleteFileError();
        yield chunk.bytes;
      }
    }
  }

  return {
    /** Rejects at the end if the file is damaged on this device. */
    async upload(file: StoredFile) {
      const rooms = roomsOf(file);
      let chunks: Chunk[] = [];
      let index = 0;
      for await (const bytes of blobs.read(file.hash, CHUNK_BYTES)) {
        chunks.push({ index, bytes });
        const room = rooms[Math.floor(index / CHUNKS_PER_ROOM)];
        if (index === room?.indexes.at(-1)) {
          await inRoom(room.address, signal, (opened) => fill(opened, file.hash, chunks));
          chunks = [];
        }
        index += 1;
      }
    },

    download(file: StoredFile) {
      function check({ hash }: StoredFile) {
        if (hash !== file.hash) throw new IncompleteFileError();
      }
      return blobs.add('An attachment', fetchChunks(file), check, MAX_SEALED_FILE_BYTES);
    },

    async clear(file: StoredFile) {
      for (const { address } of roomsOf(file)) {
        await inRoom(address, signal, async ({ entries, spans, write }) => {
          if (entries.length > 0) await write([], spans);
        });
      }
    },
  };
}
