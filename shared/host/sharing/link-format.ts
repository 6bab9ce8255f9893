import { sha256 } from '@noble/hashes/sha2.js';
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import type { SpaceId } from '../../notes/workspace.js';
import { concatBytes, equalBytes, fromBase64Url, toBase64Url } from '../../workspace/bytes.js';
import { ID_PATTERN } from '../../workspace/index.js';
import { isViewSecret, SECRET_LENGTH, VIEW_SECRET_LENGTH } from '../../workspace/sync/keys.js';
import { parseRelayAddress } from '../../workspace/sync/relay-address.js';
import { OWNER_KEY_LENGTH } from './owner-statements.js';
import { parseRecoveryKey } from './recovery-key.js';

const PREFIX = 'russet://join/';
/** A view-only link has a version of its own, so that an older Russet asks to be updated. */
const VERSION = { editing: 1, viewOnly: 2 };
const KINDS = ['device', 'folder', 'note'] as const;
const CHECKSUM_LENGTH = 6;
/** In characters. Every link's code is longer than this. */
const SHORTEST_CODE = 56;

export type DeviceInvite = { kind: 'device'; accessToken: string; isRecoveryKey?: true };
export type ShareInvite = { kind: 'folder' | 'note'; spaceId: SpaceId; ownerKey?: string };
export type Invite = { relay: string; secret: string } & (DeviceInvite | ShareInvite);

const checksum = (bytes: Uint8Array) => sha256(bytes).subarray(0, CHECKSUM_LENGTH);

export function formatInvite(invite: Invite) {
  const version = isViewSecret(invite.secret) ? VERSION.viewOnly : VERSION.editing;
  const bytes = encoding.encode((encoder) => {
    encoding.writeUint8Array(encoder, Uint8Array.of(version, KINDS.indexOf(invite.kind)));
    encoding.writeUint8Array(encoder, fromBase64Url(invite.secret));
    encoding.writeVarString(encoder, invite.relay);
    if (invite.kind === 'device') {
      encoding.writeVarString(encoder, invite.accessToken);
    } else {
      encoding.writeVarString(encoder, invite.spaceId);
      encoding.writeUint8Array(encoder, fromBase64Url(invite.ownerKey ?? ''));
    }
  });
  return PREFIX + toBase64Url(concatBytes([bytes, checksum(bytes)]));
}

function decode(bytes: Uint8Array): Invite | undefined {
  const isViewOnly = bytes[0] === VERSION.viewOnly;
  const kind = KINDS[bytes[1] ?? -1];
  const decoder = decoding.createDecoder(bytes.subarray(2));
  const secretLength = isViewOnly ? VIEW_SECRET_LENGTH : SECRET_LENGTH;
  const secret = toBase64Url(decoding.readUint8Array(decoder, secretLength));
  const relay = parseRelayAddress(decoding.readVarString(decoder));
  const extra = decoding.readVarString(decoder);
  if (kind === 'device') {
    return isViewOnly ? undefined : { kind, relay, secret, accessToken: extra };
  }
  if (!kind || !ID_PATTERN.test(extra)) return undefined;

  const invite = { kind, relay, secret, spaceId: extra as SpaceId };
  const ownerKey = decoding.readTailAsUint8Array(decoder).subarray(0, OWNER_KEY_LENGTH);
  if (ownerKey.length < OWNER_KEY_LENGTH) return invite;
  return { ...invite, ownerKey: toBase64Url(ownerKey) };
}

/** The bytes of a link's code, without their checksum. `undefined` if any character is wrong. */
function readCheckedBytes(code: string) {
  // No base64 has a length of one over a multiple of four.
  if (code.length % 4 === 1) return undefined;
  const all = fromBase64Url(code);
  const bytes = all.slice(0, -CHECKSUM_LENGTH);
  const isSound =
    toBase64Url(all) === code && equalBytes(checksum(bytes), all.slice(-CHECKSUM_LENGTH));
  return isSound ? bytes : undefined;
}

/** Words may follow a link, with or without a space. The checksum shows where the link ends. */
function findCheckedBytes(text: string) {
  for (let length = SHORTEST_CODE; length <= text.length; length += 1) {
    const bytes = readCheckedBytes(text.slice(0, length));
    if (bytes) return bytes;
  }
  return undefined;
}

/**
 * Reads a link or a recovery key. It allows for what mail and chat do to a link: words around it, and
 * line breaks, quoting marks or invisible characters in it.
 */
export function parseInvite(text: string): Invite {
  const unbroken = text.replace(/[\s>\p{Cf}]/gu, '');
  const code = /russet(?::|%3a)(?:\/|%2f){2}join(?:\/|%2f)([\w-]*)/i.exec(unbroken)?.[1];
  if (code === undefined) {
    const restored = parseRecoveryKey(text);
    if (restored) return { ...restored, kind: 'device', accessToken: '', isRecoveryKey: true };
    throw new Error(`That is not a Russet link or a recovery key. A link starts with ${PREFIX}`);
  }
  const damaged = new Error(
    'The link is damaged or incomplete. Copy all of it, or ask for it again.',
  );
  const bytes = findCheckedBytes(code);
  if (!bytes) throw damaged;
  if (bytes[0] !== VERSION.editing && bytes[0] !== VERSION.viewOnly) {
    throw new Error('The link was made by a newer version. Update Russet to use it.');
  }
  try {
    const invite = decode(bytes);
    if (invite) return invite;
  } catch {
    // Reported below, like any other link whose parts make no sense.
  }
  throw damaged;
}
