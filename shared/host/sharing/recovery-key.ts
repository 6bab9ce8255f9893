// A recovery key is the personal secret and the relay's address, written so that it can be typed from
// paper. Crockford's base 32 ignores case, and reads O as 0, and I or L as 1.
import { sha256 } from '@noble/hashes/sha2.js';
import { base32crockford } from '@scure/base';
import {
  concatBytes,
  decodeUtf8,
  encodeUtf8,
  equalBytes,
  fromBase64Url,
  toBase64Url,
} from '../../workspace/bytes.js';
import { SECRET_LENGTH } from '../../workspace/sync/keys.js';
import { parseRelayAddress } from '../../workspace/sync/relay-address.js';

const VERSION = 1;
const CHECKSUM_LENGTH = 5;
const GROUP = /.{1,5}/g;
/** Text of at least this many letters and digits is taken for an attempt at a key. */
const LEAST_CHARACTERS = 20;
/** A key as it is saved or printed, among other words. */
const KEY_IN_TEXT = /\b(?:[\dA-Z]{5}-\s*){8,}[\dA-Z]{1,5}\b/;

export type RecoveryKey = { secret: string; relay: string };

const checksum = (bytes: Uint8Array) => sha256(bytes).subarray(0, CHECKSUM_LENGTH);

export function formatRecoveryKey({ secret, relay }: RecoveryKey) {
  const bytes = concatBytes([Uint8Array.of(VERSION), fromBase64Url(secret), encodeUtf8(relay)]);
  const code = base32crockford.encode(concatBytes([bytes, checksum(bytes)]));
  return (code.match(GROUP) ?? []).join('-');
}

/** The bytes without their checksum, or `undefined` if any character is wrong. */
function readCheckedBytes(code: string) {
  try {
    const all = base32crockford.decode(code);
    const bytes = all.subarray(0, -CHECKSUM_LENGTH);
    return equalBytes(checksum(bytes), all.subarray(-CHECKSUM_LENGTH)) ? bytes : undefined;
  } catch {
    return undefined;
  }
}

function findCode(text: string) {
  const compact = (part: string) => part.normalize('NFKC').replace(/[\s\p{Pd}\p{Cf}]/gu, '');
  const candidates = [text, KEY_IN_TEXT.exec(text)?.[0] ?? ''].map(compact);
  const codes = candidates.filter(
    (code) => code.length >= LEAST_CHARACTERS && /^[\da-z]+$/i.test(code),
  );
  return codes.find(readCheckedBytes) ?? codes[0];
}

/** `undefined` if the text is nothing like a recovery key. Throws if it is one with a mistake. */
export function parseRecoveryKey(text: string): RecoveryKey | undefined {
  const code = findCode(text);
  if (!code) return undefined;
  const bytes = readCheckedBytes(code);
  if (!bytes) {
    throw new Error(
      'The recovery key has a typing error, or part of it is missing. Check each group.',
    );
  }
  if (bytes[0] !== VERSION) {
    throw new Error('The recovery key was made by a newer version. Update Russet to use it.');
  }
  return {
    secret: toBase64Url(bytes.subarray(1, 1 + SECRET_LENGTH)),
    relay: parseRelayAddress(decodeUtf8(bytes.subarray(1 + SECRET_LENGTH))),
  };
}
