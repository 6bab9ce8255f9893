import { once } from 'node:events';
import { afterAll, beforeAll, beforeEach, onTestFinished } from 'vitest';
import { createSecret, deriveKeys } from '../../shared/workspace/sync/keys.js';
import { writeRoomUpdate } from '../../shared/workspace/yjs/room-updates.js';
import { encodeMessage } from '../../shared/workspace/sync/protocol.js';
import { startPostgres } from '../support/postgres.js';
import { openPlainProvider } from '../support/provider.js';
import { connectBare } from '../support/relay.js';

export const newSpace = () => deriveKeys(createSecret());
export const entry = (clock, bytes, deleted = [], client = 7) =>
  encodeMessage([0, 2], writeRoomUpdate({ client, clock }, [bytes], deleted));
export const updatesIn = ({ messages }) =>
  messages.filter((message) => message[0] === 0 && message[1] === 2);

/** Waits for the relay's greeting, before which a client hears nothing, or for its refusal. */
export async function enter(relay, keys, options) {
  const client = connectBare(relay, keys, options);
  await Promise.race([once(client.socket, 'message'), client.closed]);
  return client;
}

export function provide(relay, keys) {
  const client = openPlainProvider(relay, keys);
  onTestFinished(client.close);
  return { ...client, read: () => client.log.map((bytes) => Buffer.from(bytes).toString()) };
}

/** One server for a file's tests, which is running when each begins. */
export function usePostgres() {
  const postgres = {};
  beforeAll(async () => void Object.assign(postgres, await startPostgres()), 60_000);
  beforeEach(() => postgres.start(), 60_000);
  afterAll(() => postgres.remove?.(), 60_000);
  return postgres;
}
