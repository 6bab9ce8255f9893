// What someone who holds a link can do on a relay with a program of their own.
import { createNetwork } from '../../node/network/network.js';
import { parseInvite } from '../../shared/host/sharing/link-format.js';
import { openEntry } from '../../shared/workspace/sync/entries.js';
import { inRoom } from '../../shared/workspace/sync/one-off-connection.js';
import { keysOf } from '../support/devices.js';

/** Enters a room with no access token. */
export function enterRoom({ url }, keys, use, room = 0) {
  const address = { relay: { url, network: createNetwork() }, keys, room };
  return inRoom(address, new AbortController().signal, use);
}

/** Each entry in the link's first room: its `sealed` bytes, and what the link opens it to. */
export function readEntries(relay, link) {
  const keys = keysOf(link);
  return enterRoom(relay, keys, ({ entries }) =>
    entries.map(({ sealed }) => ({ sealed: Buffer.from(sealed), ...openEntry(keys, sealed) })),
  );
}

/** All that the link opens in its first room. */
export async function readPlainBytes(relay, link) {
  const entries = await readEntries(relay, link);
  return Buffer.concat(entries.flatMap(({ bytes }) => bytes ?? []));
}

export const emptyRoom = (relay, keys) =>
  enterRoom(relay, keys, ({ spans, write }) => write([], spans));

export const secretOf = (link) => parseInvite(link).secret;

/** A secret or a token as its text, and as the bytes that the text stands for. */
export const bothForms = (text, encoding = 'base64url') => [text, Buffer.from(text, encoding)];

/** Those of the texts or bytes that are in `bytes`. */
export const foundIn = (bytes, wanted) => wanted.filter((each) => bytes.includes(each));

export async function moveTo(host, { url, token }) {
  await host.actions.setRelay({ url, token });
  await host.actions.syncNow({});
}
