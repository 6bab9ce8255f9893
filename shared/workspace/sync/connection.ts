import * as Y from 'yjs';
import type { RoomSocket, SocketClose } from '../ports/socket.js';
import { readRoomUpdate, type RoomUpdate, type Vector } from '../yjs/room-updates.js';
import type { SpaceKeys } from './keys.js';
import { CLOSE, roomName, SYNC, type FileRoom } from './protocol.js';
import { isOnLocalNetwork, type RelayTarget } from './relay-address.js';

/** Why a room is not connected. A refusal came from the relay, which was therefore reached,
 * and has one of the codes in `CLOSE`. */
export type ConnectionError = { isRefusal: boolean; reason: string; code?: number };

export type RoomAddress = { relay: RelayTarget; keys: SpaceKeys; room: number | FileRoom };

export type RoomConnection = Omit<RoomSocket, 'sendSyncMessage'> & {
  send: (update: Uint8Array) => void;
  /** Asks for all that the relay has beyond what this device has seen. */
  ask: () => void;
};

const HOSTING_HINT =
  'If Russet on another computer is the relay, that computer must be on this network, with Russet open.';

/** After one of these close codes, there are no more attempts. */
function isFinal(code: number) {
  return (code >= 4400 && code < 4500) || code === CLOSE.tooLarge;
}

function toConnectionError({ code, reason }: SocketClose, url: string): ConnectionError {
  if (code === CLOSE.tooLarge) {
    return { isRefusal: true, reason: 'The relay refuses messages of the size that Russet sends.' };
  }
  if (isFinal(code) || code === CLOSE.unknownSpace) return { isRefusal: true, reason, code };
  const mayBeHosted = code === CLOSE.abnormal && url.startsWith('ws:') && isOnLocalNetwork(url);
  return { isRefusal: false, reason: mayBeHosted ? `${reason} ${HOSTING_HINT}` : reason };
}

/** Connects to one room, and reconnects until it is closed or finally refused. */
export function connectRoom({
  address: { relay, keys, room },
  vector,
  onRelayVector,
  onUpdate,
  onDown,
}: {
  address: RoomAddress;
  /** What this device has seen of the room. */
  vector: () => Vector;
  /** What the relay holds, which it says once on each connection. */
  onRelayVector: (vector: Vector) => void;
  /** An answer holds all that the relay had beyond the vector that was sent. */
  onUpdate: (update: RoomUpdate, isAnswer: boolean) => void;
  onDown: (error: ConnectionError) => void;
}): RoomConnection {
  const { accessToken, closingToken } = relay;
  const { sendSyncMessage, ...socket } = relay.network.openRoomSocket({
    url: relay.url,
    roomName: roomName(keys.publicId, room),
    tokens: keys.isViewOnly
      ? { viewToken: keys.token }
      : { spaceToken: keys.token, accessToken, closingToken },
    stateVector: vector,
    onSyncMessage(step, payload) {
      if (step === SYNC.step1) onRelayVector(Y.decodeStateVector(payload));
      else onUpdate(readRoomUpdate(payload), step === SYNC.step2);
    },
    onClose: (close) => onDown(toConnectionError(close, relay.url)),
    shouldReconnect: (code) => !isFinal(code),
  });

  return {
    ...socket,
    send: (update) => sendSyncMessage(SYNC.update, update),
    ask: () => sendSyncMessage(SYNC.step1, Y.encodeStateVector(vector())),
  };
}
