const MIB = 1024 * 1024;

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
  /** For all connections together, downloads included. */
  totalBacklogBytes: 256 * MIB,
  /** How long a room stays in memory with nobody in it. */
  idleMs: 30_000,
  /** How long a connection may leave a ping unanswered. */
  pingMs: 30_000,
  /** How often relays on one database show that they are alive, and look for missed updates. */
  beatMs: 3000,
};

export type Limits = typeof DEFAULT_LIMITS;

/** Ends one connection. The message is sent to the client, and so must be under 124 bytes. */
export class Refusal extends Error {
  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}
