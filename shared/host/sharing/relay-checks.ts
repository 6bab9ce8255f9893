// Finds out how a relay behaves by trying it, in a room that holds no notes. That works with any
// y-websocket server, and through any proxy.
import { equalBytes } from '../../workspace/bytes.js';
import { deriveKeys, viewSecretOf } from '../../workspace/sync/keys.js';
import { inRoom, isRefusedWith, type OpenRoom } from '../../workspace/sync/one-off-connection.js';
import { CLOSE, TEST_ROOM } from '../../workspace/sync/protocol.js';
import type { RelayTarget } from '../../workspace/sync/relay-address.js';

function inTestRoom<TResult>(
  relay: RelayTarget,
  secret: string,
  signal: AbortSignal,
  use: (room: OpenRoom) => TResult | Promise<TResult>,
) {
  return inRoom({ relay, keys: deriveKeys(secret), room: TEST_ROOM }, signal, use);
}

/** Random bytes that look like any other entry. */
const createMarker = (secret: string) => deriveKeys(secret).seal('statement', new Uint8Array());

function findMarker({ entries }: OpenRoom, marker: Uint8Array) {
  const found = entries.filter(({ sealed }) => equalBytes(sealed, marker));
  return found.map(({ client, clock }) => ({ client, clock, length: 1 }));
}

function removeMarker(relay: RelayTarget, secret: string, signal: AbortSignal, marker: Uint8Array) {
  return inTestRoom(relay, secret, signal, (room) => room.write([], findMarker(room, marker)));
}

/** Whether the relay has the space, or has let this device add it. Rejects for any other refusal. */
export async function canEnter(relay: RelayTarget, secret: string, signal: AbortSignal) {
  try {
    return await inTestRoom(relay, secret, signal, () => true);
  } catch (error) {
    if (isRefusedWith(error, CLOSE.unknownSpace)) return false;
    throw error;
  }
}

/** Whether what is written at one address can be read at the other. `present` must have the space. */
export async function isSameRelay(
  present: RelayTarget,
  other: RelayTarget,
  secret: string,
  signal: AbortSignal,
) {
  if (!(await canEnter(other, secret, signal))) return false;
  const marker = createMarker(secret);
  await inTestRoom(present, secret, signal, (room) => room.write([marker], []));
  try {
    return await inTestRoom(other, secret, signal, (room) => findMarker(room, marker).length > 0);
  } finally {
    await removeMarker(present, secret, signal, marker);
  }
}

/** Whether the relay lets a viewer in, and refuses what they write. */
export async function enforcesViewOnly(relay: RelayTarget, secret: string, signal: AbortSignal) {
  // The relay learns the view token from a writer's visit.
  await inTestRoom(relay, secret, signal, () => {});
  const marker = createMarker(secret);
  try {
    await inTestRoom(relay, viewSecretOf(secret), signal, (room) => room.write([marker], []));
  } catch (error) {
    if (isRefusedWith(error, CLOSE.viewOnly)) return true;
    // An older relay does not know view tokens.
    if (isRefusedWith(error, CLOSE.badSpaceToken)) return false;
    throw error;
  }
  await removeMarker(relay, secret, signal, marker);
  return false;
}

/** Whether the relay refuses writes from someone who has only this secret. */
export async function isClosed(relay: RelayTarget, secret: string, signal: AbortSignal) {
  try {
    await inTestRoom(relay, secret, signal, (room) => room.write([], []));
    return false;
  } catch (error) {
    if (isRefusedWith(error, CLOSE.spaceClosed)) return true;
    throw error;
  }
}
