import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import type { LockRow } from '../../notes/workspace.js';
import { encodeUtf8, fromBase64Url, toBase64Url } from '../../workspace/bytes.js';
import type { PasswordKey } from './password.js';
import { createKeyPair, KEY_LENGTH, unwrapKey, wrapKey, type KeyPair } from './sealing.js';

/** The keys that passwords have opened. They are in memory only. */
export type OpenKeys = {
  add: (keys: readonly PasswordKey[]) => void;
  clear: () => void;
  count: () => number;
  /** The one that a new lock is wrapped under. */
  newest: () => PasswordKey | undefined;
  /** A lock's key pair, if its password has been given or the lock has been removed. */
  pairOf: (lock: LockRow) => KeyPair | undefined;
};

type LockIdentity = Pick<LockRow, 'id' | 'noteId' | 'lockedAt' | 'publicKey'>;

/**
 * Only the password's holder can make a lock that opens under this key. Otherwise a stolen device
 * could add a lock of its own to a note, and wait for the owner's edits to be sealed to it.
 */
function wrappingKeyOf({ privateKey }: PasswordKey, lock: LockIdentity) {
  const info = `russet/1/lock/key/${lock.id}/${lock.noteId}/${lock.lockedAt}/${lock.publicKey}`;
  return hkdf(sha256, fromBase64Url(privateKey), undefined, encodeUtf8(info), KEY_LENGTH);
}

/** Adds a new key pair to what a lock's row says of itself. */
export function withNewKeys(lock: Omit<LockIdentity, 'publicKey'>, passwordKey: PasswordKey) {
  const { publicKey, privateKey } = createKeyPair();
  const wrappedKey = wrapKey(wrappingKeyOf(passwordKey, { ...lock, publicKey }), privateKey);
  return { ...lock, publicKey, passwordKey: passwordKey.publicKey, wrappedKey, publishedKey: null };
}

export function createOpenKeys(initial: readonly PasswordKey[] = []): OpenKeys {
  const passwordKeys = new Map<string, PasswordKey>();

  function add(keys: readonly PasswordKey[]) {
    for (const key of keys) passwordKeys.set(key.publicKey, key);
  }

  add(initial);

  return {
    add,
    clear: () => passwordKeys.clear(),
    count: () => passwordKeys.size,
    newest: () => [...passwordKeys.values()].sort((a, b) => b.generation - a.generation)[0],
    pairOf(lock) {
      const { publicKey, passwordKey, wrappedKey, publishedKey } = lock;
      if (publishedKey !== null) return { publicKey, privateKey: publishedKey };
      const pair = passwordKeys.get(passwordKey);
      const privateKey = pair && unwrapKey(wrappingKeyOf(pair, lock), wrappedKey);
      return privateKey && { publicKey, privateKey: toBase64Url(privateKey) };
    },
  };
}
