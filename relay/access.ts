import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { readFileIfPresent, writePrivateFile } from '../node/private-file.js';
import { Refusal } from './limits.js';
import {
  CLOSE,
  HEADER,
  publicIdOf,
  publicIdOfRoom,
  viewTokenOf,
} from '../shared/workspace/sync/protocol.js';
import type { RelayStore, SpaceRecord } from './store.js';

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

/** Tokens are compared by their hashes, as `timingSafeEqual` needs equal lengths. */
const digest = (text: string) => createHash('sha256').update(text).digest();

/** A token from its header, or from the subprotocol that a browser sends in its place. */
function tokenOf({ headers }: IncomingMessage, name: string) {
  if (name in headers) return String(headers[name]);
  const offers = headers['sec-websocket-protocol']?.split(',').map((offer) => offer.trim());
  const offer = offers?.find((each) => each.startsWith(`${name}.`));
  return offer && Buffer.from(offer.slice(name.length + 1), 'base64url').toString();
}

export function hasAccess(request: IncomingMessage, accessToken: string) {
  const given = tokenOf(request, HEADER.accessToken) ?? '';
  return timingSafeEqual(digest(given), digest(encodeURIComponent(accessToken)));
}

/** The closer is whoever closed the space. Only the closer can still write to it, to empty it. */
export type Role = 'writer' | 'viewer' | 'closer';

export type Admission = { room: string; role: Role; isSpaceClosed: boolean };

const WRONG_TOKEN = 'The token does not belong to this space.';

function refuseUnlessMayAdd(request: IncomingMessage, store: RelayStore) {
  if (tokenOf(request, HEADER.accessToken) === undefined) {
    throw new Refusal(
      CLOSE.unknownSpace,
      'The relay does not have these notes, and adding them needs its access token.',
    );
  }
  if (!hasAccess(request, store.accessToken)) {
    throw new Refusal(CLOSE.badAccessToken, 'The access token is wrong.');
  }
}

/** Closing a space takes the access token too, so that a guest cannot do it. */
function closerHashOf(request: IncomingMessage, store: RelayStore) {
  const token = tokenOf(request, HEADER.closingToken);
  return token && hasAccess(request, store.accessToken) ? publicIdOf(token) : null;
}

function admitViewer(viewToken: string, room: string, space?: SpaceRecord): Admission {
  // The relay learns a space's view token from the first writer who connects.
  if (!space?.viewer) {
    throw new Refusal(CLOSE.unknownSpace, 'The relay does not have these notes yet.');
  }
  if (publicIdOf(viewToken) !== space.viewer) {
    throw new Refusal(CLOSE.badSpaceToken, WRONG_TOKEN);
  }
  return { room, role: 'viewer', isSpaceClosed: space.closer !== null };
}

/** Says which room the request may enter, and as what, or throws a Refusal. */
export async function admit(request: IncomingMessage, store: RelayStore): Promise<Admission> {
  // The last part only, so that the relay can stand under any path behind a proxy.
  const room = request.url?.split('?')[0]?.split('/').at(-1) ?? '';
  const publicId = publicIdOfRoom(room);
  if (!publicId) throw new Refusal(CLOSE.badRoom, 'That is not the name of a room.');
  const viewToken = tokenOf(request, HEADER.viewToken);
  if (viewToken !== undefined) {
    return admitViewer(viewToken, room, await store.readSpace(publicId));
  }
  const token = tokenOf(request, HEADER.spaceToken) ?? '';
  if (publicIdOf(token) !== publicId) throw new Refusal(CLOSE.badSpaceToken, WRONG_TOKEN);

  let space = await store.readSpace(publicId);
  if (!space) refuseUnlessMayAdd(request, store);
  const closer = closerHashOf(request, store);
  if (!space?.viewer || (closer && !space.closer)) {
    space = await store.fillSpace(publicId, { viewer: publicIdOf(viewTokenOf(token)), closer });
  }
  const role = closer !== null && closer === space.closer ? 'closer' : 'writer';
  return { room, role, isSpaceClosed: space.closer !== null };
}
