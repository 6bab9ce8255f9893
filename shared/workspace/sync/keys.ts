// Electron's own crypto has no ChaCha, and a browser's is not synchronous, so this uses @noble.
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { getRandomValues } from 'lib0/webcrypto';
import { concatBytes, encodeUtf8, fromBase64Url, fromHex, toBase64Url, toHex } from '../bytes.js';
import { publicIdOf, viewTokenOf, type FileRoom } from './protocol.js';

export const SECRET_LENGTH = 32;
const KEY_LENGTH = 32;
/** A view secret is the cipher key, the rooms' name key, the view token, and the public id. */
export const VIEW_SECRET_LENGTH = 3 * KEY_LENGTH + 16;
const NONCE_LENGTH = 24;
/** The first byte of all that is sealed. */
const VERSION = 1;

/** What is sealed. One kind cannot be passed off as another. */
type Purpose = 'entry' | 'presence' | 'secret' | 'file' | 'statement';

/** All that follows from a space's secret, or from its view secret. */
export type SpaceKeys = {
  /** They come from a view secret, so `token` is a view token. */
  isViewOnly: boolean;
  /** Shows the relay that a client belongs to the space. It does not lead to the cipher key. */
  token: string;
  /** Names the space on the relay. */
  publicId: string;
  /** Keyed, so that the relay cannot tell whether a space holds some file that it knows. */
  fileRoom: (hash: string, roomIndex: number) => FileRoom;
  seal: (purpose: Purpose, plain: Uint8Array) => Uint8Array;
  /** `undefined` if it was altered, or sealed with another key or by a newer version. */
  open: (purpose: Purpose, sealed: Uint8Array) => Uint8Array | undefined;
};

function randomBytes(length: number): Uint8Array {
  return getRandomValues(new Uint8Array(length));
}

/** A new random secret for a space, as 43 characters of base64url. */
export function createSecret() {
  return toBase64Url(randomBytes(SECRET_LENGTH));
}

export function isSecret(value: unknown) {
  return typeof value === 'string' && /^[\w-]{43}$/.test(value);
}

/** 32 bytes for one use of a secret. They lead neither to the secret nor to its other keys. */
export function deriveBytes(secret: string, label: string) {
  const info = encodeUtf8(`russet/1/${label}`);
  return hkdf(sha256, fromBase64Url(secret), undefined, info, KEY_LENGTH);
}

export const isViewSecret = (secret: string) => fromBase64Url(secret).length === VIEW_SECRET_LENGTH;

function partsOfSecret(secret: string) {
  const token = toBase64Url(deriveBytes(secret, 'relay'));
  return {
    cipherKey: deriveBytes(secret, 'content'),
    roomsKey: deriveBytes(secret, 'rooms'),
    token,
    publicId: publicIdOf(token),
  };
}

function partsOfViewSecret(viewSecret: string) {
  const bytes = fromBase64Url(viewSecret);
  return {
    cipherKey: bytes.subarray(0, KEY_LENGTH),
    roomsKey: bytes.subarray(KEY_LENGTH, 2 * KEY_LENGTH),
    token: toBase64Url(bytes.subarray(2 * KEY_LENGTH, 3 * KEY_LENGTH)),
    publicId: toHex(bytes.subarray(3 * KEY_LENGTH)),
  };
}

/** All that it takes to read a space, without the token that a relay asks of a writer. */
export function viewSecretOf(secret: string) {
  if (isViewSecret(secret)) return secret;
  const { cipherKey, roomsKey, token, publicId } = partsOfSecret(secret);
  const viewToken = fromBase64Url(viewTokenOf(token));
  return toBase64Url(concatBytes([cipherKey, roomsKey, viewToken, fromHex(publicId)]));
}

/** Takes a secret or a view secret. */
export function deriveKeys(secret: string): SpaceKeys {
  const isViewOnly = isViewSecret(secret);
  const parts = isViewOnly ? partsOfViewSecret(secret) : partsOfSecret(secret);
  const { cipherKey, roomsKey, token, publicId } = parts;

  function cipher(purpose: Purpose, nonce: Uint8Array) {
    return xchacha20poly1305(cipherKey, nonce, encodeUtf8(`russet/1/${purpose}/${publicId}`));
  }

  return {
    isViewOnly,
    token,
    publicId,
    fileRoom(hash, roomIndex) {
      const code = hmac(sha256, roomsKey, encodeUtf8(`${hash}/${roomIndex}`));
      return `f${toHex(code).slice(0, 32)}`;
    },
    seal(purpose, plain) {
      const nonce = randomBytes(NONCE_LENGTH);
      return concatBytes([Uint8Array.of(VERSION), nonce, cipher(purpose, nonce).encrypt(plain)]);
    },
    open(purpose, sealed) {
      // The version byte is not looked at, so that changing it cannot hide an entry.
      const nonce = sealed.subarray(1, 1 + NONCE_LENGTH);
      try {
        return cipher(purpose, nonce).decrypt(sealed.subarray(1 + NONCE_LENGTH));
      } catch {
        return undefined;
      }
    },
  };
}

export const isFromNewerVersion = (sealed: Uint8Array) => (sealed[0] ?? 0) > VERSION;
