// A share is a row in the personal space's `shares` table. Each of its keys is a `key:…` field of
// that row, and an `ended:…` field says that a key is no longer in use. These fields are only ever
// added, so no merge can bring back an old key. The share's state follows from the newest key, and
// so cannot disagree with who really has access. Other fields say more of a key: see `KeyFacts`.
import { type } from 'arktype';
import type { Table } from '../workspace/index.js';
import type { ShareRow, SpaceId } from './workspace.js';

const ShareKey = type({
  publicId: 'string',
  generation: 'number.integer',
  /** Whether a link has been made from it. */
  isShared: 'boolean',
  /** The relay's address, for a guest. An owner uses the relay of their personal space. */
  relay: 'string | null',
  /** The secret, sealed under a personal one. */
  sealed: 'string',
  /** The secret is a view secret. */
  'isViewOnly?': 'boolean',
  /** For a guest who followed the share to `relay`: the time in the owner's announcement. */
  'movedAt?': 'number',
});

export type ShareKey = typeof ShareKey.infer;

/** What is known of one key. Each fact is a field of the share's row, named `<fact>:<public id>`. */
export type KeyFacts = {
  /** The key is no longer in use. */
  ended?: true;
  /** For the owner: a view-only link has been made from it. */
  viewers?: true;
  /** For the owner: with the secret, it gives the key that signs announcements. */
  ownerSalt?: string;
  /** For a guest: the public key that checks the owner's announcements. Older links have none. */
  ownerKey?: string;
};

export type ShareRecord = ShareRow & {
  /**
   * For the owner, `shared` or `private`. For a guest, `ended` once the key is no longer in use.
   */
  state: 'shared' | 'private' | 'ended';
  isKeyEnded: boolean;
  /** The newest key, once for each personal secret that it has been sealed under. */
  keys: ShareKey[];
  formerKeys: ShareKey[];
  isViewOnly: boolean;
};

/** The `shares` table, with each row's keys and state worked out. */
export type Shares = Pick<Table<ShareRow>, 'has' | 'isStored' | 'delete'> & {
  get: (id: SpaceId) => ShareRecord | undefined;
  getAll: () => ShareRecord[];
  /** Moves the share in this person's sidebar. */
  place: (id: SpaceId, place: Partial<Pick<ShareRow, 'parentId' | 'order'>>) => void;
  create: (row: Omit<ShareRow, '_v'>, key: ShareKey) => void;
  addKey: (id: SpaceId, key: ShareKey) => void;
  addFact: <TFact extends keyof KeyFacts>(
    id: SpaceId,
    publicId: string,
    fact: TFact,
    value: KeyFacts[TFact],
  ) => void;
};

/** Of two keys made at once, the one that stops sharing wins. */
const newestFirst = (a: ShareKey, b: ShareKey) =>
  b.generation - a.generation ||
  Number(a.isShared) - Number(b.isShared) ||
  Number(a.publicId < b.publicId) - Number(a.publicId > b.publicId) ||
  (b.movedAt ?? 0) - (a.movedAt ?? 0);

/** One fact about the share's key with this public id, or by default about its newest key. */
export function factOf<TFact extends keyof KeyFacts>(
  share: ShareRecord,
  fact: TFact,
  publicId = share.keys[0]?.publicId,
) {
  return (share as Record<string, unknown>)[`${fact}:${publicId}`] as KeyFacts[TFact];
}

function toRecord(row: ShareRow): ShareRecord {
  const fields = Object.entries(row).filter(([field]) => /^(key|view):/.test(field));
  const all = fields
    .map(([, key]): unknown => key)
    .filter((key) => ShareKey.allows(key))
    .sort(newestFirst);
  const keys = all.filter(({ publicId }) => publicId === all[0]?.publicId);
  const isKeyEnded = `ended:${keys[0]?.publicId}` in row;
  const ownState = keys[0]?.isShared ? 'shared' : 'private';
  const guestState = isKeyEnded ? 'ended' : 'shared';
  return {
    ...row,
    keys,
    formerKeys: all.filter((key) => !keys.includes(key)),
    isKeyEnded,
    isViewOnly: keys[0]?.isViewOnly === true,
    state: row.isOwner ? ownState : guestState,
  };
}

function keyField(key: ShareKey): object {
  // A piece of the sealed bytes is in the name, so each sealing of one key has a field of its own.
  const name = `${key.publicId}:${key.sealed.slice(2, 10)}`;
  if (!key.isViewOnly) return { [`key:${name}`]: key };
  // Format 1's first release cannot use a view secret. It finds no key in these fields, looks for
  // `ended:undefined`, and so passes the share over as one that has ended.
  return { [`view:${name}`]: key, 'ended:undefined': true };
}

export function viewShares(table: Table<ShareRow>): Shares {
  return {
    has: table.has,
    isStored: table.isStored,
    delete: table.delete,
    get(id) {
      const row = table.get(id);
      return row && toRecord(row);
    },
    getAll: () => table.getAll().map(toRecord),
    place(id, place) {
      table.update(id, place);
    },
    create: (row, key) => table.set({ ...row, _v: 1, ...keyField(key) }),
    addKey(id, key) {
      table.update(id, keyField(key));
    },
    addFact(id, publicId, fact, value) {
      table.update(id, { [`${fact}:${publicId}`]: value });
    },
  };
}
