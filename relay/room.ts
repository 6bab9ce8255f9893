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
import type { MemoryBudget } from './memory.js';
import type { Admission, Role } from './access.js';
import { readRoomUpdate } from '../shared/workspace/yjs/room-updates.js';

/** The connections in one room, and the y-websocket protocol between them. */
export type Room = {
  /**
   * Adds a member, and resolves once it has been sent the room's state vector. Throws a Refusal if
   * the room has too many.
   */
  join: (member: Connection, admission: Admission) => Promise<void>;
  /** Rejects if the message is malformed or refused. A member's calls must not overlap. */
  receive: (member: Connection, message: Uint8Array) => Promise<void>;
  /** A room that stays empty closes itself. */
  leave: (member: Connection) => void;
  /** From now on, only the closer may write. */
  markSpaceClosed: () => void;
  /** Ends every member's connection, and resolves once the room's last write is done. */
  close: (code: number, reason: string) => Promise<void>;
  /** Set once the room has begun to close, after which nobody may join. */
  readonly closing: Promise<void> | undefined;
};

export function openRoom({
  name,
  store,
  limits,
  memory,
  log,
  onSpaceClosed,
  onClosed,
}: {
  name: string;
  store: RelayStore;
  limits: Limits;
  memory: MemoryBudget;
  log: (message: string) => void;
  /** Called when this room learns that its space has been closed, so that the others can too. */
  onSpaceClosed: () => void;
  onClosed: () => void;
}): Room {
  /** A member hears nothing until it has been greeted with the room's state vector. */
  const members = new Map<Connection, { role: Role; isGreeted: boolean }>();
  /** An attachment is fetched once it is whole, so its rooms need no echo and no time in memory. */
  const holdsDocs = !isFileRoom(name);
  let isSpaceClosed = false;
  let idleTimer: NodeJS.Timeout | undefined;
  let closing: Promise<void> | undefined;

  function broadcast(message: Uint8Array) {
    for (const [member, { isGreeted }] of members) {
      if (isGreeted) member.send(message);
    }
  }

  function report(error: unknown) {
    if (store.isUp) log(`Could not read or store a room: ${messageOf(error)}`);
  }

  const presence = createRoomPresence({ broadcast, announce: (each) => stored.announce(each) });
  const stored = store.openRoom(name, {
    ...presence,
    onStale: () => roomLog.refresh(),
    onSpaceClosed,
  });
  const roomLog = openRoomLog({
    name,
    stored,
    limits,
    memory,
    onAdded(added) {
      // The sender gets it too. That echo is its confirmation that the update is stored.
      if (holdsDocs) broadcast(encodeMessage([MESSAGE.sync, SYNC.update], added));
    },
    onError: report,
    onBroken(error) {
      if (error instanceof Refusal) {
        void close(error.code, error.message);
      } else {
        report(error);
        void close(CLOSE.failed, store.failure);
      }
    },
  });

  /** Why a member in this role may not write, if it may not. */
  function refusalFor(role: Role) {
    if (role === 'viewer') return new Refusal(CLOSE.viewOnly, 'This link is for viewing only.');
    if (role === 'closer' || !isSpaceClosed) return undefined;
    return new Refusal(
      CLOSE.spaceClosed,
      'The key to these notes has been replaced. Join again by a new link.',
    );
  }

  function close(code: number, reason: string) {
    const leaving = [...members.keys()];
    members.clear();
    clearTimeout(idleTimer);
    for (const member of leaving) {
      presence.remove(member);
      member.close(code, reason);
    }
    closing ??= roomLog.close().then(() => {
      stored.close();
      onClosed();
    });
    return closing;
  }

  return {
    close,
    get closing() {
      return closing;
    },
    markSpaceClosed() {
      isSpaceClosed = true;
    },

    join(member, admission) {
      if (members.size >= limits.connectionsPerRoom) {
        throw new Refusal(CLOSE.busy, 'The room has too many connections.');
      }
      clearTimeout(idleTimer);
      const membership = { role: admission.role, isGreeted: false };
      members.set(member, membership);
      isSpaceClosed ||= admission.isSpaceClosed;
      if (admission.role === 'closer') {
        onSpaceClosed();
        stored.announceSpaceClosed();
      }
      return roomLog.whenCurrent((ydoc) => {
        membership.isGreeted = true;
        member.send(encodeMessage([MESSAGE.sync, SYNC.step1], Y.encodeStateVector(ydoc)));
        if (!presence.isEmpty()) member.send(presence.message());
      });
    },

    async receive(member, message) {
      const role = members.get(member)?.role;
      if (!role) return;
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
        await roomLog.whenCurrent((ydoc) =>
          member.sendDownload(() =>
            encodeMessage([MESSAGE.sync, SYNC.step2], Y.encodeStateAsUpdate(ydoc, payload)),
          ),
        );
      } else if (step === SYNC.step2 || step === SYNC.update) {
        const refusal = refusalFor(role);
        if (!refusal) return roomLog.add(payload);
        // A plain y-websocket client answers the greeting even when it has nothing new.
        const isEmptyAnswer = step === SYNC.step2 && readRoomUpdate(payload).spans.length === 0;
        if (!isEmptyAnswer) throw refusal;
      } else {
        throw new Error('Unknown type');
      }
    },

    leave(member) {
      if (!members.delete(member)) return;
      presence.remove(member);
      if (members.size > 0) return;
      const idleMs = holdsDocs ? limits.idleMs : 0;
      idleTimer = setTimeout(() => close(CLOSE.goingAway, ''), idleMs);
    },
  };
}
