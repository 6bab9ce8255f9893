import { getHeapStatistics } from 'node:v8';

const MIB = 1024 * 1024;

/** 1 GiB, or half of what the container or Node's heap allows, if that is less. */
function defaultMemoryBytes() {
  const allowed = Math.min(
    process.constrainedMemory() || Infinity,
    getHeapStatistics().heap_size_limit,
  );
  return Math.min(1024 * MIB, allowed / 2);
}

export const DEFAULT_LIMITS = {
  messageBytes: 2 * MIB,
  presenceBytes: 16 * 1024,
  /** Below the 100 MiB that `ws` accepts in one message, as a room is first sent whole. */
  roomBytes: 80 * MIB,
  /** For all of one space's attachments. */
  fileBytes: 20 * 1024 * MIB,
  connections: 5000,
  connectionsPerRoom: 200,
  /** For each connection. One that sends faster is made to wait. */
  messagesPerSecond: 500,
  bytesPerSecond: 32 * MIB,
  /** How far a connection may fall behind, not counting its download of the room. */
  backlogBytes: 8 * MIB,
  /** For the rooms that are loaded, and for all that is waiting to be sent. */
  memoryBytes: defaultMemoryBytes(),
  /** How long a room stays in memory with nobody in it. */
  idleMs: 30_000,
  /** How long a connection may leave a ping unanswered. */
  pingMs: 30_000,
  /** How often relays on one database show that they are alive, and look for missed updates. */
  heartbeatMs: 3000,
};

export type Limits = typeof DEFAULT_LIMITS;

/** A quarter of the memory is for what is waiting to be sent, downloads included. */
export const backlogMemoryOf = (limits: Limits) => limits.memoryBytes / 4;

export const roomsMemoryOf = (limits: Limits) => limits.memoryBytes - backlogMemoryOf(limits);

/** Ends one connection. The message is sent to the client, and so must be under 124 bytes. */
export class Refusal extends Error {
  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}
