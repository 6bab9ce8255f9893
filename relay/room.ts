import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import { messageOf } from '../shared/errors.js';
import type { Connection } from './connection.js';
import { Refusal, type Limits } from './limits.js';
import { CLOSE, encodeMessage, isFileRoom, MESSAGE, SYNC } from './protocol.js';
import { openRoomLog } from './room-log.js';
import type { RelayStore } from './store.js';

type Presence = { client: number; clock: number; state: string };

function decodePresence(update: Uint8Array): Presence[] {
  const decoder = decoding.createDecoder(update);
  const all = [];
  for (let left = decoding.readVarUint(decoder); left > 0; left -= 1) {
    const [client, clock] = [decoding.readVarUint(decoder), decoding.readVarUint(decoder)];
    const state = decoding.readVarString(decoder);
    // Clients parse it, and would fail on it.
    JSON.parse(state);
    all.push({ client, clock, state });
  }
  return all;
}

const presenceMessage = (all: Presence[]) =>
  encodeMessage(
    [MESSAGE.awareness],
    encoding.encode((encoder) => {
      encoding.writeVarUint(encoder, all.length);
      for (const { client, clock, state } of all) {
        encoding.writeVarUint(encoder, client);
        encoding.writeVarUint(encoder, clock);
        encoding.writeVarString(encoder, state);
      }
    }),
  );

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
  const report = (error: unknown) => log(`Could not store an update: ${messageOf(error)}`);
  const entries = openRoomLog(name, store, limits, report);
  /** A connection speaks for one client, which bounds what presence can cost. */
  const members = new Map<Connection, Presence | undefined>();
  /** An attachment is fetched once it is whole, so its rooms need no echo and no time in memory. */
  const isLive = !isFileRoom(name);
  let idleTimer: NodeJS.Timeout | undefined;

  const present = () => [...members.values()].filter((each) => each !== undefined);
  const broadcast = (message: Uint8Array) => members.forEach((_, member) => member.send(message));

  function close(code: number, reason: string) {
    const leaving = [...members.keys()];
    members.clear();
    clearTimeout(idleTimer);
    for (const member of leaving) member.close(code, reason);
    entries.close();
    onClosed();
  }

  function addUpdate(update: Uint8Array) {
    try {
      const added = entries.add(update);
      // The sender gets it too, and takes that as the sign that it is stored.
      if (added && isLive) broadcast(encodeMessage([MESSAGE.sync, SYNC.update], added));
    } catch (error) {
      if (!entries.isAheadOfStore) throw error;
      report(error);
      close(CLOSE.failed, 'The relay could not write to its disk.');
    }
  }

  function setPresence(member: Connection, update: Uint8Array) {
    if (update.length > limits.presenceBytes)
      throw new Refusal(CLOSE.tooLarge, 'The presence message is too large.');
    const own = members.get(member);
    for (const presence of decodePresence(update)) {
      // y-websocket repeats what it hears of others, after it has introduced itself.
      const isOwn = own
        ? own.client === presence.client
        : !present().some(({ client }) => client === presence.client);
      if (!isOwn || (own && presence.clock <= own.clock)) continue;
      members.set(member, presence);
      return broadcast(presenceMessage([presence]));
    }
  }

  return {
    close,

    join(member: Connection) {
      if (members.size >= limits.connectionsPerRoom)
        throw new Refusal(CLOSE.busy, 'The room has too many connections.');
      clearTimeout(idleTimer);
      members.set(member, undefined);
      member.send(encodeMessage([MESSAGE.sync, SYNC.step1], entries.stateVector()));
      if (present().length > 0) member.send(presenceMessage(present()));
    },

    /** Throws if the message is malformed. */
    receive(member: Connection, message: Uint8Array) {
      if (!members.has(member)) return;
      const decoder = decoding.createDecoder(message);
      const type = decoding.readVarUint(decoder);
      if (type === MESSAGE.queryAwareness) return member.send(presenceMessage(present()));
      const step = type === MESSAGE.sync ? decoding.readVarUint(decoder) : undefined;
      const length = decoding.readVarUint(decoder);
      // A copy, as lib0 would read past the end of a view, into whatever shares its buffer.
      const payload = new Uint8Array(message.subarray(decoder.pos));
      if (payload.length !== length) throw new Error('Wrong length');

      if (type === MESSAGE.awareness) setPresence(member, payload);
      else if (step === SYNC.step1)
        member.sendDownload(() =>
          encodeMessage([MESSAGE.sync, SYNC.step2], entries.updateFor(payload)),
        );
      else if (step === SYNC.step2 || step === SYNC.update) addUpdate(payload);
      else throw new Error('Unknown type');
    },

    leave(member: Connection) {
      const presence = members.get(member);
      if (!members.delete(member)) return;
      if (presence) broadcast(presenceMessage([{ ...presence, state: 'null' }]));
      if (members.size === 0)
        idleTimer = setTimeout(() => close(CLOSE.goingAway, ''), isLive ? limits.idleMs : 0);
    },
  };
}

export type Room = ReturnType<typeof openRoom>;
