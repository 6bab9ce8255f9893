// Electron's own crypto has no ChaCha, so the cipher comes from @noble/ciphers.
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { createHmac, hkdfSync, randomBytes } from 'node:crypto';
import { publicIdOf, type FileRoom } from './protocol.js';

export const SECRET_LENGTH = 32;
const VERSION = 1;
const NONCE_LENGTH = 24;

/** A space's secret, as base64url. */
export const createSecret = () => randomBytes(SECRET_LENGTH).toString('base64url');

/** What is sealed. One kind cannot be passed off as another. */
type Purpose = 'entry' | 'presence' | 'secret' | 'file';

/** All that follows from a space's secret. The relay gets the token, which does not lead to the key. */
export function deriveKeys(secret: string) {
  const derive = (label: string) =>
    Buffer.from(hkdfSync('sha256', Buffer.from(secret, 'base64url'), '', `russet/1/${label}`, 32));
  const key = derive('content');
  const token = derive('relay').toString('base64url');
  const publicId = publicIdOf(token);
  const cipher = (purpose: Purpose, nonce: Uint8Array) =>
    xchacha20poly1305(key, nonce, Buffer.from(`russet/1/${purpose}/${publicId}`));

  return {
    token,
    publicId,
    /** Keyed, so that the relay cannot tell whether a space holds some file that it knows. */
    fileRoom: (hash: string, part: number): FileRoom =>
      `f${createHmac('sha256', derive('rooms')).update(`${hash}/${part}`).digest('hex').slice(0, 32)}`,
    seal(purpose: Purpose, plain: Uint8Array) {
      const nonce = randomBytes(NONCE_LENGTH);
      return Buffer.concat([Uint8Array.of(VERSION), nonce, cipher(purpose, nonce).encrypt(plain)]);
    },
    /** `undefined` if it was altered, or sealed with another key or by a newer version. */
    open(purpose: Purpose, sealed: Uint8Array) {
      // Whatever the version byte says, so that changing it cannot hide an entry.
      try {
        return cipher(purpose, sealed.subarray(1, 1 + NONCE_LENGTH)).decrypt(
          sealed.subarray(1 + NONCE_LENGTH),
        );
      } catch {
        return undefined;
      }
    },
  };
}

export const isFromNewerVersion = (sealed: Uint8Array) => (sealed[0] ?? 0) > VERSION;

export type SpaceKeys = ReturnType<typeof deriveKeys>;
