import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import type { Connection } from './connection.js';
import { encodeMessage, MESSAGE } from '../shared/workspace/sync/protocol.js';
import type { Presence } from './store.js';

/** The state of a client that has left. */
const LEFT = 'null';

function decodePresence(update: Uint8Array): Presence[] {
  const decoder = decoding.createDecoder(update);
  const all = [];
  for (let left = decoding.readVarUint(decoder); left > 0; left -= 1) {
    const client = decoding.readVarUint(decoder);
    const clock = decoding.readVarUint(decoder);
    const state = decoding.readVarString(decoder);
    // This throws for a state that is not JSON, on which the other clients would fail.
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

/** Who is in one room, through this relay or another. */
export function createRoomPresence({
  broadcast,
  announce,
}: {
  broadcast: (message: Uint8Array) => void;
  /** Tells the other relays. */
  announce: (presence: Presence) => void;
}) {
  /** A connection speaks for one client, which bounds what presence can cost. */
  const here = new Map<Connection, Presence>();
  const elsewhere = new Map<number, Presence & { relay: string }>();

  const show = (presence: Presence) => broadcast(presenceMessage([presence]));
  const findHere = (client: number) => [...here.values()].find((each) => each.client === client);

  /**
   * Whether this is a newer state of the member's own client. y-websocket first introduces its own
   * client, and afterwards also repeats what it hears of others.
   */
  function isOwnNews(member: Connection, { client, clock }: Presence) {
    const own = here.get(member);
    if (own) return own.client === client && clock > own.clock;
    // A client that has come over from another relay has a later clock than it had there.
    return !findHere(client) && clock > (elsewhere.get(client)?.clock ?? -1);
  }

  function onPresence(relay: string, presence: Presence) {
    const { client, clock, state } = presence;
    const known = elsewhere.get(client);
    if (state === LEFT) {
      if (known?.relay !== relay) return;
      elsewhere.delete(client);
    } else {
      const latestClock = Math.max(known?.clock ?? -1, findHere(client)?.clock ?? -1);
      if (clock <= latestClock) return;
      elsewhere.set(client, { ...presence, relay });
    }
    show(presence);
  }

  return {
    isEmpty: () => here.size + elsewhere.size === 0,
    message: () => presenceMessage([...here.values(), ...elsewhere.values()]),

    set(member: Connection, update: Uint8Array) {
      const presence = decodePresence(update).find((each) => isOwnNews(member, each));
      if (!presence) return;
      here.set(member, presence);
      elsewhere.delete(presence.client);
      show(presence);
      announce(presence);
    },
    remove(member: Connection) {
      const presence = here.get(member);
      if (!presence) return;
      here.delete(member);
      show({ ...presence, state: LEFT });
      announce({ ...presence, state: LEFT });
    },

    onPresence,
    onPresenceRequest: () => here.forEach((presence) => announce(presence)),
    onRelayGone: (relay: string) =>
      elsewhere.forEach((presence) => onPresence(relay, { ...presence, state: LEFT })),
  };
}
