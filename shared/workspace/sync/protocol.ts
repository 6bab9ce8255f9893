// What a relay and its clients agree on, beyond y-websocket itself. See docs/protocol.md.
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import * as encoding from 'lib0/encoding';
import { encodeUtf8, toBase64Url, toHex } from '../bytes.js';
import type { Tokens } from '../ports/socket.js';

export const DEFAULT_PORT = 7877;

/** The name of the Y.Array of sealed entries. */
export const LOG = 'log';

export const MESSAGE = { sync: 0, awareness: 1, queryAwareness: 3 };
export const SYNC = { step1: 0, step2: 1, update: 2 };

/** Tokens travel in headers, which proxies do not log as they do addresses. */
export const HEADER = {
  spaceToken: 'x-russet-space-token',
  viewToken: 'x-russet-view-token',
  accessToken: 'x-russet-access-token',
  closingToken: 'x-russet-closing-token',
};

export function headersFor({ spaceToken, viewToken, accessToken, closingToken }: Tokens) {
  const headers: Record<string, string> = {};
  if (spaceToken) headers[HEADER.spaceToken] = spaceToken;
  if (viewToken) headers[HEADER.viewToken] = viewToken;
  if (closingToken) headers[HEADER.closingToken] = closingToken;
  if (accessToken) headers[HEADER.accessToken] = encodeURIComponent(accessToken);
  return headers;
}

/** The subprotocol that a browser offers first, and that the relay chooses. */
export const SUBPROTOCOL = 'russet';

/** A browser cannot set a WebSocket's headers, so it offers each as a subprotocol: `NAME.BASE64URL`. */
export function subprotocolsFor(tokens: Tokens) {
  const offers = Object.entries(headersFor(tokens)).map(
    ([name, value]) => `${name}.${toBase64Url(encodeUtf8(value))}`,
  );
  return [SUBPROTOCOL, ...offers];
}

/** y-websocket stops retrying after a code from 4400 to 4499. */
export const CLOSE = {
  goingAway: 1001,
  malformed: 1002,
  /** The connection could not be made, or ended with no word from the relay. */
  abnormal: 1006,
  tooLarge: 1009,
  failed: 1011,
  busy: 1013,
  /** Not final: the space's owner may yet put it there. */
  unknownSpace: 4204,
  badRoom: 4400,
  badSpaceToken: 4401,
  badAccessToken: 4403,
  viewOnly: 4405,
  spaceClosed: 4410,
  roomFull: 4413,
};

/** Anyone may know a space's public id. Only those who hold its token can show that it is theirs. */
export const publicIdOf = (spaceToken: string) =>
  toHex(sha256(encodeUtf8(spaceToken))).slice(0, 32);

/** What a viewer shows in place of the space token. It does not lead back to that token. */
export function viewTokenOf(spaceToken: string) {
  return toBase64Url(hmac(sha256, encodeUtf8(spaceToken), encodeUtf8('russet/1/view')));
}

/** A room far beyond those in use, for trying a relay out without downloading any notes. */
export const TEST_ROOM = 999;

/** A room that holds some chunks of one attachment: `f` and 32 hex digits. */
export type FileRoom = `f${string}`;

/**
 * A room's name is a public id of 32 digits, a dash, and then the room's number or a `FileRoom`.
 */
export const isFileRoom = (name: string) => name[33] === 'f';

/** Whether two rooms' names start with the same public id. */
export const areInOneSpace = (name: string, other: string) => other.startsWith(name.slice(0, 33));

export const roomName = (publicId: string, room: number | FileRoom) => `${publicId}-${room}`;

export const publicIdOfRoom = (name: string) =>
  /^([0-9a-f]{32})-(?:0|[1-9]\d{0,2}|f[0-9a-f]{32})$/.exec(name)?.[1];

/** A y-websocket message: its type, for a sync message its step, then the payload. */
export const encodeMessage = (types: number[], payload: Uint8Array) =>
  encoding.encode((encoder) => {
    for (const type of types) encoding.writeVarUint(encoder, type);
    encoding.writeVarUint8Array(encoder, payload);
  });
