import { type } from 'arktype';
import type { ShareKey, ShareRecord } from '../../notes/shares.js';
import { decodeUtf8, encodeUtf8, fromBase64, toBase64 } from '../../workspace/bytes.js';
import { createQueue } from '../../workspace/queue.js';
import { createSecret, deriveKeys, type SpaceKeys } from '../../workspace/sync/keys.js';
import type { SecretStore } from '../ports/secrets.js';

const PROBLEMS = {
  locked:
    'The sync keys are in the system’s keyring, which only the Russet app can open, once it is unlocked.',
  unreadable:
    'The sync keys cannot be read, perhaps because the system’s keyring has changed. Your notes are safe. To sync again, join by a link from another device, or use your recovery key.',
};

const Relay = type({ url: 'string', 'accessToken?': 'string' });

/** A secret that is no longer in use, and what its space has on the relay. */
const Retiring = type({
  secret: 'string',
  rooms: 'number',
  'files?': type({ hash: 'string', size: 'number' }).array(),
  'isPersonal?': 'boolean',
  /** A lost device has it, so the relay is asked to take no more writes under it. */
  'isExposed?': 'boolean',
});

/** A relay that these spaces have left, and where their other members have yet to be told so. */
const Departure = type({
  relay: Relay,
  leftAt: 'number',
  /** One for each space in which to announce the move. */
  signers: type({ secret: 'string', ownerSalt: 'string' }).array(),
  /** If the user chose this move on this device: the time of the last move that it knew of then. */
  'chosenAfter?': 'number',
  retiring: Retiring.array(),
});

const Account = type({
  /** The personal space's. */
  secret: 'string',
  /** Those it had before joining another device. Shares sealed under them can still be opened. */
  formerSecrets: 'string[]',
  relay: Relay.or('null'),
  isHosting: 'boolean',
  /** Secrets no longer in use, whose rooms are still to be closed. */
  retiring: Retiring.array(),
  /** Another device has replaced `secret`, so nothing more may be sealed under it. */
  'isKeyReplaced?': 'boolean',
  /** The time of the last move to another relay. Older announcements are out of date. */
  'movedAt?': 'number',
  'departures?': Departure.array(),
  /** The last few relays that were left. A key that is replaced is marked as ended there too. */
  'formerRelays?': Relay.array(),
  /** The addresses that this device left by itself, on an announcement. */
  'followedFrom?': 'string[]',
  /** The relay that was in use when sync was turned off. */
  'lastRelay?': Relay.or('undefined'),
  /** The data folder in which hosting was started. A copy of that folder has another id. */
  'hostingFolderId?': 'string',
});

export type Retiring = typeof Retiring.infer;
export type Departure = typeof Departure.infer;
export type Account = typeof Account.infer;

/** A function gets the account as earlier changes have left it. */
type Changes = Partial<Account> | ((account: Account) => Partial<Account>);

/** This device's secrets. Changes are written one at a time, and `account` shows each once it is stored. */
export type Vault = {
  /** Until something is saved, a new one that is stored nowhere. */
  readonly account: Account;
  /** Why the stored secrets cannot be used, if they cannot. */
  readonly problem: string | null;
  /** Rejects, and changes nothing, while there is a problem. */
  update: (changes: Changes) => Promise<void>;
  /** Stores the account as it is. Rejects as `update` does. */
  save: () => Promise<void>;
  /** As `update`, but it replaces secrets that cannot be read, too. */
  replace: (changes: Changes) => Promise<void>;
  /** Resolves once every change so far has been written, or has failed. */
  whenSettled: () => Promise<void>;

  /** A share's secret as its row holds it, which only one's own devices can open. */
  sealSecret: (secret: string) => Pick<ShareKey, 'publicId' | 'sealed'>;
  /** Text that only one's own devices can open, and only under today's personal secret. */
  sealText: (text: string) => string;
  openText: (sealed: string) => string | undefined;
  /** The public ids of all the personal secrets that a share's newest key has been sealed under. */
  sealersOf: (share: ShareRecord) => string[];
  /** A share's newest secret. It `isCurrent` if it is sealed under today's personal one. */
  openSecret: (
    share: Pick<ShareRecord, 'keys'> | undefined,
  ) => { key: ShareKey; secret: string; isCurrent: boolean } | undefined;
};

function openWith(keys: SpaceKeys, sealed: string) {
  const plain = keys.open('secret', fromBase64(sealed));
  return plain && decodeUtf8(plain);
}

export async function openVault(store: SecretStore): Promise<Vault> {
  const queue = createQueue();
  let account: Account = {
    secret: createSecret(),
    formerSecrets: [],
    relay: null,
    isHosting: false,
    retiring: [],
  };
  let problem: string | null = null;

  try {
    const stored = await store.read();
    if (stored.state === 'open') account = Account.assert(JSON.parse(stored.text));
    if (stored.state === 'locked') problem = PROBLEMS.locked;
  } catch {
    problem = PROBLEMS.unreadable;
  }

  function replace(changes: Changes) {
    return queue.run(async () => {
      const next = { ...account, ...(typeof changes === 'function' ? changes(account) : changes) };
      // Secrets that cannot be read now may be readable again, if the keyring comes back.
      await store.write(JSON.stringify(next), { keepsOld: problem !== null });
      account = next;
      problem = null;
    });
  }

  async function update(changes: Changes) {
    if (problem) throw new Error(problem);
    await replace(changes);
  }

  const personalSecrets = () => [account.secret, ...account.formerSecrets];

  function sealText(text: string) {
    return toBase64(deriveKeys(account.secret).seal('secret', encodeUtf8(text)));
  }

  return {
    get account() {
      return account;
    },
    get problem() {
      return problem;
    },
    update,
    save: () => update({}),
    replace,
    whenSettled: queue.whenIdle,

    sealSecret: (secret) => ({ publicId: deriveKeys(secret).publicId, sealed: sealText(secret) }),
    sealText,
    openText: (sealed) => openWith(deriveKeys(account.secret), sealed),
    sealersOf(share) {
      return personalSecrets()
        .map(deriveKeys)
        .filter((keys) => share.keys.some(({ sealed }) => openWith(keys, sealed)))
        .map(({ publicId }) => publicId);
    },
    openSecret(share) {
      for (const personalSecret of personalSecrets()) {
        const keys = deriveKeys(personalSecret);
        const isCurrent = personalSecret === account.secret;
        for (const key of share?.keys ?? []) {
          const secret = openWith(keys, key.sealed);
          if (secret) return { key, secret, isCurrent };
        }
      }
      return undefined;
    },
  };
}
