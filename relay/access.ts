import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { readFileIfPresent, writePrivateFile } from '../node/private-file.js';
import { Refusal } from './limits.js';
import { CLOSE, HEADER, publicIdOf, publicIdOfRoom } from '../shared/workspace/sync/protocol.js';
import type { RelayStore } from './store.js';

export const accessTokenPath = (dataDir: string) => join(dataDir, 'relay-token');

export const createAccessToken = () => randomBytes(24).toString('hex');

export const readAccessToken = (dataDir: string) =>
  readFileIfPresent(accessTokenPath(dataDir))?.trim() || undefined;

/** The token kept in the data folder, made on first use. */
export function storedAccessToken(dataDir: string) {
  const stored = readAccessToken(dataDir);
  if (stored) return stored;
  const token = createAccessToken();
  writePrivateFile(accessTokenPath(dataDir), `${token}\n`);
  return token;
}

const digest = (text: string) => createHash('sha256').update(text).digest();

export function hasAccess({ headers }: IncomingMessage, accessToken: string) {
  const given = String(headers[HEADER.accessToken] ?? '');
  return timingSafeEqual(digest(given), digest(encodeURIComponent(accessToken)));
}

/** Returns the room that the request may enter, or throws a Refusal. */
export async function admit(request: IncomingMessage, store: RelayStore) {
  // The last part only, so that the relay can stand under any path behind a proxy.
  const room = request.url?.split('?')[0]?.split('/').at(-1) ?? '';
  const spaceId = publicIdOfRoom(room);
  if (!spaceId) throw new Refusal(CLOSE.badRoom, 'That is not the name of a room.');
  if (publicIdOf(String(request.headers[HEADER.spaceToken])) !== spaceId) {
    throw new Refusal(CLOSE.badSpaceToken, 'The token does not belong to this space.');
  }
  if (await store.hasSpace(spaceId)) return room;

  if (request.headers[HEADER.accessToken] === undefined) {
    throw new Refusal(
      CLOSE.unknownSpace,
      'The relay does not have these notes, and adding them needs its access token.',
    );
  }
  if (!hasAccess(request, store.accessToken)) {
    throw new Refusal(CLOSE.badAccessToken, 'The access token is wrong.');
  }
  await store.addSpace(spaceId);
  return room;
}
