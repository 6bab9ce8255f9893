import type { LockRow } from '../../notes/workspace.js';
import { fromBase64Url, toBase64Url } from '../../workspace/bytes.js';
import type { PasswordKey } from './password.js';
import { createKeyPair, createOpener, createSealer, type KeyPair } from './sealing.js';

/** The keys that passwords have opened. They are in memory only. */
export type OpenKeys = {
  add: (keys: readonly PasswordKey[]) => void;
  clear: () => void;
  count: () => number;
  /** The one that a new lock is sealed to. */
  newest: () => PasswordKey | undefined;
  /** A lock's key pair, if its password has been given or the lock has been removed. */
  pairOf: (lock: LockRow) => KeyPair | undefined;
};

/** The key fields of a new lock's row. */
export function createLockKeys(passwordKey: PasswordKey) {
  const { publicKey, privateKey } = createKeyPair();
  const seal = createSealer('key', passwordKey.publicKey);
  const sealedKey = toBase64Url(seal(fromBase64Url(privateKey)));
  return { publicKey, passwordKey: passwordKey.publicKey, sealedKey, openKey: null };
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
    pairOf({ publicKey, passwordKey, sealedKey, openKey }) {
      if (openKey !== null) return { publicKey, privateKey: openKey };
      const pair = passwordKeys.get(passwordKey);
      if (!pair) return undefined;
      const privateKey = createOpener('key', pair)(fromBase64Url(sealedKey));
      return { publicKey, privateKey: toBase64Url(privateKey) };
    },
  };
}
