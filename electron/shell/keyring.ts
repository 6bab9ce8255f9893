import { safeStorage } from 'electron';
import type { Keyring } from '../sync/vault.js';

/** With no keyring, Chromium on Linux would use a fixed key, which protects nothing. */
export function systemKeyring(): Keyring | undefined {
  const isFixedKey =
    process.platform === 'linux' && safeStorage.getSelectedStorageBackend() === 'basic_text';
  if (isFixedKey || !safeStorage.isEncryptionAvailable()) return undefined;
  return {
    encrypt: (text) => safeStorage.encryptString(text),
    decrypt: (sealed) => safeStorage.decryptString(sealed),
  };
}
