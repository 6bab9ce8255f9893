// One attachment's way to and from the relay. It lies in rooms of its own, a few chunks in each,
// so that neither end ever holds more than one room of it in memory.
import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import { setImmediate as rest } from 'node:timers/promises';
import type { StoredFile } from '../../notes/attachments.js';
import type { Blobs } from '../../../node/blobs.js';
import type { SpaceKeys } from '../../workspace/sync/keys.js';
import type { Span } from '../../workspace/yjs/outer-log.js';
import type { RelayTarget } from '../../workspace/sync/relay-address.js';
import { inRoom, type Visit } from '../../workspace/sync/one-off-connection.js';

const CHUNK_BYTES = 256 * 1024;
const CHUNKS_PER_ROOM = 16;
/** Few enough that a slow line hears from the relay before it would give up on it. */
const CHUNKS_PER_MESSAGE = 2;
const HEADER_BYTES = 36;

/** The relay does not have all of the file, or has something else under its name. */
export class IncompleteFileError extends Error {}

export function createTransfers({
  relay,
  keys,
  blobs,
  signal,
}: {
  relay: RelayTarget;
  keys: SpaceKeys;
  blobs: Blobs;
  signal: AbortSignal;
}) {
  function roomsOf({ hash, size }: StoredFile) {
    const chunks = Math.ceil(size / CHUNK_BYTES);
    return Array.from({ length: Math.ceil(chunks / CHUNKS_PER_ROOM) }, (_, part) => {
      const first = part * CHUNKS_PER_ROOM;
      const length = Math.min(CHUNKS_PER_ROOM, chunks - first);
      return {
        address: { relay, keys, room: keys.fileRoom(hash, part) },
        indexes: Array.from({ length }, (_, at) => first + at),
      };
    });
  }

  function seal(hash: string, index: number, bytes: Uint8Array) {
    const header = Buffer.alloc(HEADER_BYTES, hash, 'hex');
    header.writeUInt32BE(index, 32);
    return keys.seal('file', Buffer.concat([header, bytes]));
  }

  /** Each entry of a room, with the chunk in it if that belongs to the file. */
  async function openChunks({ entries }: Visit, hash: string) {
    const chunks: { span: Span; index?: number; bytes?: Buffer }[] = [];
    for (const { client, clock, sealed } of entries) {
      const plain = Buffer.from(keys.open('file', sealed) ?? []);
      const isOwn = plain.length > HEADER_BYTES && plain.toString('hex', 0, 32) === hash;
      chunks.push({
        span: { client, clock, length: 1 },
        ...(isOwn && { index: plain.readUInt32BE(32), bytes: plain.subarray(HEADER_BYTES) }),
      });
      await rest();
    }
    return chunks;
  }

  /** Sends only what the room lacks, so an upload that was cut off goes on where it stopped. */
  async function fill(room: Visit, hash: string, due: Map<number, Buffer>) {
    const wrong = (await openChunks(room, hash)).filter(
      ({ index = -1, bytes }) => !(bytes && due.get(index)?.equals(bytes) && due.delete(index)),
    );
    // Two devices may each have sent a chunk. Both keep the first, as they read in one order.
    if (wrong.length > 0) {
      await room.write(
        [],
        wrong.map(({ span }) => span),
      );
    }
    for (const left = [...due]; left.length > 0;) {
      const sealed = left.splice(0, CHUNKS_PER_MESSAGE).map((chunk) => seal(hash, ...chunk));
      await room.write(sealed, []);
    }
  }

  async function* fetchChunks(file: StoredFile) {
    for (const { address, indexes } of roomsOf(file)) {
      const chunks = await inRoom(address, signal, (room) => openChunks(room, file.hash));
      for (const index of indexes) {
        const bytes = chunks.find((chunk) => chunk.index === index)?.bytes;
        if (!bytes) throw new IncompleteFileError();
        yield bytes;
      }
    }
  }

  return {
    async upload(file: StoredFile) {
      const [source, digest] = [await open(blobs.pathOf(file.hash)), createHash('sha256')];
      try {
        for (const { address, indexes } of roomsOf(file)) {
          const due = new Map<number, Buffer>();
          for (const index of indexes) {
            const { buffer, bytesRead } = await source.read(Buffer.alloc(CHUNK_BYTES));
            due.set(index, buffer.subarray(0, bytesRead));
            digest.update(buffer.subarray(0, bytesRead));
          }
          await inRoom(address, signal, (room) => fill(room, file.hash, due));
        }
      } finally {
        await source.close();
      }
      if (digest.digest('hex') === file.hash) return;
      await blobs.setAside(file.hash);
      throw new Error('It is damaged on this device.');
    },

    download: (file: StoredFile) =>
      blobs.add('An attachment', fetchChunks(file), ({ hash }) => {
        if (hash !== file.hash) throw new IncompleteFileError();
      }),

    async clear(file: StoredFile) {
      for (const { address } of roomsOf(file)) {
        await inRoom(address, signal, async ({ entries, spans, write }) => {
          if (entries.length > 0) await write([], spans);
        });
      }
    },
  };
}
