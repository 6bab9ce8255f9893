import { type } from 'arktype';
import { existsSync } from 'node:fs';
import type { SecretStore } from '../shared/host/ports/secrets.js';
import { readFileIfPresent, writePrivateFile } from './private-file.js';

/** The system's keyring, as Electron's `safeStorage` offers it. */
export type Keyring = {
  encrypt: (text: string) => Promise<Uint8Array>;
  decrypt: (sealed: Buffer) => Promise<string>;
};

/** Resolves to `undefined` if there is no keyring, or it stays locked. The system may prompt. */
export type OpenKeyring = () => Promise<Keyring | undefined>;

/**
 * Keeps JSON in a file that only its owner can read: as `sealed` under the keyring where there is
 * one, and otherwise as `account`.
 */
export function createSecretFile(path: string, openKeyring?: OpenKeyring): SecretStore {
  async function write(text: string, { keepsOld }: { keepsOld: boolean }) {
    const keyring = await openKeyring?.();
    const sealed = await keyring?.encrypt(text);
    const stored = sealed
      ? { sealed: Buffer.from(sealed).toString('base64') }
      : { account: JSON.parse(text) as unknown };
    const old = keepsOld ? readFileIfPresent(path) : undefined;
    if (old) writePrivateFile(`${path}.unreadable`, old);
    writePrivateFile(path, JSON.stringify(stored));
  }

  /** The `russet` command has no keyring, so what it wrote is sealed when the app next reads it. */
  async function sealIfPossible(text: string) {
    try {
      if (await openKeyring?.()) await write(text, { keepsOld: false });
    } catch (error) {
      console.error('Could not move the sync keys to the keyring:', error);
    }
  }

  return {
    exists: () => existsSync(path),
    write,

    async read() {
      const content = readFileIfPresent(path);
      if (content === undefined) return { state: 'none' };
      const stored = type({ account: 'object' })
        .or({ sealed: 'string' })
        .assert(JSON.parse(content));
      if ('account' in stored) {
        const text = JSON.stringify(stored.account);
        await sealIfPossible(text);
        return { state: 'open', text };
      }
      const keyring = await openKeyring?.();
      if (!keyring) return { state: 'locked' };
      return { state: 'open', text: await keyring.decrypt(Buffer.from(stored.sealed, 'base64')) };
    },
  };
}
