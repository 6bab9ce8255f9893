import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import { createHash } from 'node:crypto';
import type { SpaceId } from '../../notes/workspace.js';
import { ID_PATTERN } from '../../workspace/index.js';
import { SECRET_LENGTH } from '../../workspace/sync/keys.js';
import { parseRelayAddress } from '../../workspace/sync/relay-address.js';

const PREFIX = 'russet://join/';
const VERSION = 1;
const KINDS = ['device', 'folder', 'note'] as const;
const CHECKSUM_LENGTH = 6;

export type Invite = { relay: string; secret: string } & (
  { kind: 'device'; accessToken: string } | { kind: 'folder' | 'note'; spaceId: SpaceId }
);

const checksum = (bytes: Uint8Array) =>
  createHash('sha256').update(bytes).digest().subarray(0, CHECKSUM_LENGTH);

export function formatInvite(invite: Invite) {
  const bytes = encoding.encode((encoder) => {
    encoding.writeUint8Array(encoder, Uint8Array.of(VERSION, KINDS.indexOf(invite.kind)));
    encoding.writeUint8Array(encoder, Buffer.from(invite.secret, 'base64url'));
    encoding.writeVarString(encoder, invite.relay);
    encoding.writeVarString(
      encoder,
      invite.kind === 'device' ? invite.accessToken : invite.spaceId,
    );
  });
  return PREFIX + Buffer.concat([bytes, checksum(bytes)]).toString('base64url');
}

function decode(bytes: Uint8Array): Invite | undefined {
  const decoder = decoding.createDecoder(bytes.subarray(2));
  const secret = Buffer.from(decoding.readUint8Array(decoder, SECRET_LENGTH)).toString('base64url');
  const relay = parseRelayAddress(decoding.readVarString(decoder));
  const [kind, extra] = [KINDS[bytes[1] ?? -1], decoding.readVarString(decoder)];
  if (kind === 'device') return { kind, relay, secret, accessToken: extra };
  return kind && ID_PATTERN.test(extra)
    ? { kind, relay, secret, spaceId: extra as SpaceId }
    : undefined;
}

/** Allows for what mail and chat do to a link: line breaks in it, and brackets or a stop around it. */
export function parseInvite(link: string): Invite {
  const code = /russet:\/\/join\/([^>)"'.]*)/i.exec(link.replace(/\s/g, ''))?.[1];
  if (code === undefined) throw new Error(`That is not a Russet link. One starts with ${PREFIX}`);
  const damaged = new Error(
    'The link is damaged or incomplete. Copy all of it, or ask for it again.',
  );
  const all = Buffer.from(code, 'base64url');
  const bytes = new Uint8Array(all.subarray(0, -CHECKSUM_LENGTH));
  if (
    all.toString('base64url') !== code ||
    !checksum(bytes).equals(all.subarray(-CHECKSUM_LENGTH))
  ) {
    throw damaged;
  }
  if (bytes[0] !== VERSION) {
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
