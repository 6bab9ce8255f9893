import { safeStorage } from 'electron';
import type { Keyring } from '../../node/secret-file.js';

/** On Linux, what Chromium seals with its fixed key starts with this. */
const FIXED_KEY_TAG = 'v10';

async function openAsyncKeyring(): Promise<Keyring | undefined> {
  if (!(await safeStorage.isAsyncEncryptionAvailable())) return undefined;
  if (process.platform === 'linux') {
    // This API falls back on the fixed key, without saying so, if the keyring is locked or missing.
    const sample = await safeStorage.encryptStringAsync('sample');
    if (sample.toString('latin1').startsWith(FIXED_KEY_TAG)) return undefined;
  }
  return {
    encrypt: (text) => safeStorage.encryptStringAsync(text),
    decrypt: async (sealed) => (await safeStorage.decryptStringAsync(sealed)).result,
  };
}

/** For Electron before 42. The asynchronous API opens what this one sealed. */
function openBlockingKeyring(): Keyring | undefined {
  if (!safeStorage.isEncryptionAvailable()) return undefined;
  return {
    encrypt: async (text) => safeStorage.encryptString(text),
    decrypt: async (sealed) => safeStorage.decryptString(sealed),
  };
}

/** With no keyring, Chromium on Linux would use a fixed key, which protects nothing. */
export async function systemKeyring() {
  if (process.platform === 'linux' && safeStorage.getSelectedStorageBackend() === 'basic_text') {
    return undefined;
  }
  const hasAsyncApi = typeof safeStorage.isAsyncEncryptionAvailable === 'function';
  return hasAsyncApi ? openAsyncKeyring() : openBlockingKeyring();
}
