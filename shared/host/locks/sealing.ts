// Public-key encryption, so that a device can add to a locked note without the password. The sender
// makes a key pair of its own. X25519 and HKDF turn that and the receiver's pair into a cipher key
// for XChaCha20-Poly1305.
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { x25519 } from '@noble/curves/ed25519.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { randomBytes } from '@noble/hashes/utils.js';
import { concatBytes, encodeUtf8, fromBase64Url, toBase64Url } from '../../workspace/bytes.js';

export const KEY_LENGTH = 32;
export const NONCE_LENGTH = 24;
/** The first byte of all that is sealed. */
const VERSION = 1;
const HEADER_LENGTH = 1 + KEY_LENGTH + NONCE_LENGTH;

/** What is sealed. One kind cannot be passed off as another. */
export type Purpose = 'update' | 'version' | 'file';

/** Both keys are in base64url. */
export type KeyPair = { publicKey: string; privateKey: string };

export type Seal = (plain: Uint8Array) => Uint8Array;
/** Throws if the bytes were altered, or sealed to another key or by a newer version. */
export type Open = (sealed: Uint8Array) => Uint8Array;

export const isFromNewerVersion = (sealed: Uint8Array) => (sealed[0] ?? 0) > VERSION;

export function createKeyPair(privateKey: Uint8Array = randomBytes(KEY_LENGTH)): KeyPair {
  return {
    publicKey: toBase64Url(x25519.getPublicKey(privateKey)),
    privateKey: toBase64Url(privateKey),
  };
}

/** Encrypts a private key under a cipher key. Both it and the result are in base64url. */
export function wrapKey(cipherKey: Uint8Array, privateKey: string) {
  const nonce = randomBytes(NONCE_LENGTH);
  const ciphertext = xchacha20poly1305(cipherKey, nonce).encrypt(fromBase64Url(privateKey));
  return toBase64Url(concatBytes([nonce, ciphertext]));
}

/** `undefined` if it was altered, or wrapped under another key. */
export function unwrapKey(cipherKey: Uint8Array, wrapped: string) {
  try {
    const bytes = fromBase64Url(wrapped);
    const cipher = xchacha20poly1305(cipherKey, bytes.subarray(0, NONCE_LENGTH));
    return cipher.decrypt(bytes.subarray(NONCE_LENGTH));
  } catch {
    return undefined;
  }
}

/** Sender and receiver each get the same key, from their own pair and the other's public key. */
export function agreeOnKey(purpose: Purpose, own: KeyPair, otherPublicKey: string) {
  const shared = x25519.getSharedSecret(
    fromBase64Url(own.privateKey),
    fromBase64Url(otherPublicKey),
  );
  const publicKeys = [own.publicKey, otherPublicKey].sort().join('/');
  const info = encodeUtf8(`russet/1/lock/${purpose}/${publicKeys}`);
  return hkdf(sha256, shared, undefined, info, KEY_LENGTH);
}

/** Agreeing on a key takes milliseconds, so one sealer uses one key for all that it seals. */
export function createSealer(purpose: Purpose, publicKey: string): Seal {
  const sender = createKeyPair();
  const key = agreeOnKey(purpose, sender, publicKey);
  const senderKey = fromBase64Url(sender.publicKey);
  return (plain) => {
    const nonce = randomBytes(NONCE_LENGTH);
    const ciphertext = xchacha20poly1305(key, nonce).encrypt(plain);
    return concatBytes([Uint8Array.of(VERSION), senderKey, nonce, ciphertext]);
  };
}

export function createOpener(purpose: Purpose, pair: KeyPair): Open {
  const keysBySender = new Map<string, Uint8Array>();
  return (sealed) => {
    if (isFromNewerVersion(sealed)) throw new Error('Update Russet to open this locked note.');
    const sender = toBase64Url(sealed.subarray(1, 1 + KEY_LENGTH));
    const key = keysBySender.get(sender) ?? agreeOnKey(purpose, pair, sender);
    keysBySender.set(sender, key);
    const nonce = sealed.subarray(1 + KEY_LENGTH, HEADER_LENGTH);
    return xchacha20poly1305(key, nonce).decrypt(sealed.subarray(HEADER_LENGTH));
  };
}
