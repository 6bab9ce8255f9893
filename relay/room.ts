import * as decoding from 'lib0/decoding';
import * as Y from 'yjs';
import { messageOf } from '../shared/workspace/errors.js';
import type { Connection } from './connection.js';
import { Refusal, type Limits } from './limits.js';
import { createRoomPresence } from './presence.js';
import {
  CLOSE,
  encodeMessage,
  isFileRoom,
  MESSAGE,
  SYNC,
} from '../shared/workspace/sync/protocol.js';
import { openRoomLog } from './room-log.js';
import type { RelayStore } from './store.js';

/** The connections in one room, and the y-websocket protocol between them. */
export function openRoom({
  name,
  store,
  limits,
  log,
  onClosed,
}: {
  name: string;
  store: RelayStore;
  limits: Limits;
  log: (message: string) => void;
  onClosed: () => void;
}) {
  /** Whether each has been greeted with the room's state vector, before which it hears nothing. */
  const members = new Map<Connection, boolean>();
  /** An attachment is fetched once it is whole, so its rooms need no echo and no time in memory. */
  const isLive = !isFileRoom(name);
  let idleTimer: NodeJS.Timeout | undefined;
  let closing: Promise<void> | undefined;

  const broadcast = (message: Uint8Array) =>
    members.forEach((isGreeted, member) => isGreeted && member.send(message));
  function report(error: unknown) {
    if (store.isUp) log(`Could not read or store a room: ${messageOf(error)}`);
  }

  const presence = createRoomPresence({ broadcast, announce: (each) => stored.announce(each) });
  const stored = store.openRoom(name, { ...presence, onStale: () => entries.refresh() });
  const entries = openRoomLog({
    name,
    stored,
    limits,
    // The sender gets it too, and takes that as the sign that it is stored.
    onAdded: (added) => isLive && broadcast(encodeMessage([MESSAGE.sync, SYNC.update], added)),
    onError: report,
    onBroken(error) {
      if (error instanceof Refusal) return void close(error.code, error.message);
      report(error);
      void close(CLOSE.failed, store.failure);
    },
  });

  function close(code: number, reason: string) {
    const leaving = [...members.keys()];
    members.clear();
    clearTimeout(idleTimer);
    for (const member of leaving) {
      presence.remove(member);
      member.close(code, reason);
    }
    return (closing ??= entries.close().then(() => {
      stored.close();
      onClosed();
    }));
  }

  return {
    close,
    /** Set once the room has begun to close, after which nobody may join. */
    get closing() {
      return closing;
    },

    join(member: Connection) {
      if (members.size >= limits.connectionsPerRoom) {
        throw new Refusal(CLOSE.busy, 'The room has too many connections.');
      }
      clearTimeout(idleTimer);
      members.set(member, false);
      return entries.whenCurrent((ydoc) => {
        members.set(member, true);
        member.send(encodeMessage([MESSAGE.sync, SYNC.step1], Y.encodeStateVector(ydoc)));
        if (!presence.isEmpty()) member.send(presence.message());
      });
    },

    /** Rejects if the message is malformed. A member's calls must not overlap. */
    async receive(member: Connection, message: Uint8Array) {
      if (!members.has(member)) return;
      const decoder = decoding.createDecoder(message);
      const type = decoding.readVarUint(decoder);
      if (type === MESSAGE.queryAwareness) return member.send(presence.message());
      const step = type === MESSAGE.sync ? decoding.readVarUint(decoder) : undefined;
      const length = decoding.readVarUint(decoder);
      // A copy, as lib0 would read past the end of a view, into whatever shares its buffer.
      const payload = new Uint8Array(message.subarray(decoder.pos));
      if (payload.length !== length) throw new Error('Wrong length');

      if (type === MESSAGE.awareness) {
        if (length > limits.presenceBytes) {
          throw new Refusal(CLOSE.tooLarge, 'The presence message is too large.');
        }
        presence.set(member, payload);
      } else if (step === SYNC.step1) {
        await entries.whenCurrent((ydoc) =>
          member.sendDownload(() =>
            encodeMessage([MESSAGE.sync, SYNC.step2], Y.encodeStateAsUpdate(ydoc, payload)),
          ),
        );
      } else if (step === SYNC.step2 || step === SYNC.update) {
        await entries.add(payload);
      } else {
        throw new Error('Unknown type');
      }
    },

    leave(member: Connection) {
      if (!members.delete(member)) return;
      presence.remove(member);
      if (members.size === 0) {
        idleTimer = setTimeout(() => void close(CLOSE.goingAway, ''), isLive ? limits.idleMs : 0);
      }
    },
  };
}

export type Room = ReturnType<typeof openRoom>;
