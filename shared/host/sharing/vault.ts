import { type } from 'arktype';
import { readFileIfPresent, writePrivateFile } from '../../../node/private-file.js';
import type { ShareRecord } from '../../notes/shares.js';
import { secretsPath } from '../../../electron/data-folder.js';
import { createSecret, deriveKeys } from '../../workspace/sync/keys.js';

/** The system's keyring, as Electron's `safeStorage` offers it. */
export type Keyring = {
  encrypt: (text: string) => Promise<Uint8Array>;
  decrypt: (sealed: Buffer) => Promise<string>;
};

/** Resolves to `undefined` if there is no keyring, or it stays locked. The system may prompt. */
export type OpenKeyring = () => Promise<Keyring | undefined>;

const Account = type({
  /** The personal space's. */
  secret: 'string',
  /** Those it had before joining another device. Shares sealed under them can still be opened. */
  formerSecrets: 'string[]',
  relay: type({ url: 'string', 'accessToken?': 'string' }).or('null'),
  isHosting: 'boolean',
  /** Secrets no longer in use, whose rooms are still to be closed. */
  retiring: type({
    secret: 'string',
    rooms: 'number',
    'files?': type({ hash: 'string', size: 'number' }).array(),
  }).array(),
});

export type Account = typeof Account.infer;

/** A function gets the account as earlier changes have left it. */
type Changes = Partial<Account> | ((account: Account) => Partial<Account>);

const Stored = type({ account: Account }).or({ sealed: 'string' });

/** This device's secrets: under the keyring where there is one, and always in an owner-only file. */
export async function openVault(dataDir: string, openKeyring?: OpenKeyring) {
  let account: Account = {
    secret: createSecret(),
    formerSecrets: [],
    relay: null,
    isHosting: false,
    retiring: [],
  };
  let problem: string | null = null;
  let queue: Promise<unknown> = Promise.resolve();
  const text = readFileIfPresent(secretsPath(dataDir));

  try {
    const stored = text === undefined ? undefined : Stored.assert(JSON.parse(text));
    const keyring = stored && 'sealed' in stored ? await openKeyring?.() : undefined;
    if (stored && 'account' in stored) {
      account = stored.account;
    } else if (stored && keyring) {
      account = Account.assert(
        JSON.parse(await keyring.decrypt(Buffer.from(stored.sealed, 'base64'))),
      );
    } else if (stored) {
      problem =
        'The sync keys are in the system’s keyring, which only the Russet app can open, once it is unlocked.';
    }
  } catch {
    problem =
      'The sync keys cannot be read, perhaps because the system’s keyring has changed. Your notes are safe. To sync again, join by a link from another device.';
  }

  async function write(changes: Changes) {
    const next = { ...account, ...(typeof changes === 'function' ? changes(account) : changes) };
    const keyring = await openKeyring?.();
    const sealed = await keyring?.encrypt(JSON.stringify(next));
    // The keyring may yet come back.
    if (problem && text) writePrivateFile(`${secretsPath(dataDir)}.unreadable`, text);
    writePrivateFile(
      secretsPath(dataDir),
      JSON.stringify(
        sealed ? { sealed: Buffer.from(sealed).toString('base64') } : { account: next },
      ),
    );
    account = next;
    problem = null;
  }

  /** Changes are written one at a time, and `account` shows each only once it is on the disk. */
  function save(changes: Changes) {
    const saved = queue.then(() => write(changes));
    queue = saved.catch(() => {});
    return saved;
  }

  return {
    get account() {
      return account;
    },
    /** Why the stored secrets cannot be used, if they cannot. */
    get problem() {
      return problem;
    },
    /** Rejects rather than replace secrets that cannot be read. */
    async update(changes: Changes) {
      if (problem) throw new Error(problem);
      await save(changes);
    },
    /** Replaces secrets that cannot be read, too. */
    replace: save,
    /** Resolves once every change so far has been written, or has failed. */
    whenSettled: () => queue,

    /** A share's secret as its row holds it, which only one's own devices can open. */
    sealSecret: (secret: string) => ({
      publicId: deriveKeys(secret).publicId,
      sealed: deriveKeys(account.secret).seal('secret', Buffer.from(secret)).toString('base64'),
    }),
    /** A share's newest secret. It `isCurrent` if it is sealed under today's personal one. */
    openSecret(share: ShareRecord | undefined) {
      for (const personal of [account.secret, ...account.formerSecrets]) {
        for (const key of share?.keys ?? []) {
          const plain = deriveKeys(personal).open('secret', Buffer.from(key.sealed, 'base64'));
          if (plain) {
            return {
              key,
              secret: Buffer.from(plain).toString(),
              isCurrent: personal === account.secret,
            };
          }
        }
      }
      return undefined;
    },
  };
}

export type Vault = Awaited<ReturnType<typeof openVault>>;
