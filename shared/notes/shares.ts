// A share's keys are fields of its row that are only ever added, so no merge can bring back an old
// one. Its state follows from the newest, and so cannot disagree with who really has access.
import { type } from 'arktype';
import type { Table } from '../workspace/index.js';
import type { ShareRow, SpaceId } from './workspace.js';

const ShareKey = type({
  publicId: 'string',
  generation: 'number.integer',
  /** Whether a link has been made from it. */
  isShared: 'boolean',
  /** For a guest. An owner's is whichever relay their personal space uses. */
  relay: 'string | null',
  /** The secret, sealed under a personal one. */
  sealed: 'string',
});

export type ShareKey = typeof ShareKey.infer;

export type ShareRecord = ShareRow & {
  /** A guest's has `ended` once its key is no longer in use. */
  state: 'shared' | 'private' | 'ended';
  isKeyEnded: boolean;
  /** The newest key, once for each personal secret that it has been sealed under. */
  keys: ShareKey[];
};

/** Of two keys made at once, the one that stops sharing wins. */
const newestFirst = (a: ShareKey, b: ShareKey) =>
  b.generation - a.generation ||
  Number(a.isShared) - Number(b.isShared) ||
  Number(a.publicId < b.publicId) - Number(a.publicId > b.publicId);

function describe(row: ShareRow): ShareRecord {
  const fields = Object.entries(row).filter(([field]) => field.startsWith('key:'));
  const all = fields
    .map(([, key]): unknown => key)
    .filter((key) => ShareKey.allows(key))
    .sort(newestFirst);
  const keys = all.filter(({ publicId }) => publicId === all[0]?.publicId);
  const isKeyEnded = `ended:${keys[0]?.publicId}` in row;
  const ownState = keys[0]?.isShared ? 'shared' : 'private';
  return {
    ...row,
    keys,
    isKeyEnded,
    state: row.isOwner ? ownState : isKeyEnded ? 'ended' : 'shared',
  };
}

const keyField = (key: ShareKey) => ({ [`key:${key.publicId}:${key.sealed.slice(2, 10)}`]: key });

export function viewShares(table: Table<ShareRow>) {
  return {
    has: table.has,
    isStored: table.isStored,
    delete: table.delete,
    get(id: SpaceId) {
      const row = table.get(id);
      return row && describe(row);
    },
    getAll: () => table.getAll().map(describe),
    place: (id: SpaceId, place: Partial<Pick<ShareRow, 'parentId' | 'order'>>) =>
      void table.update(id, place),
    create: (row: Omit<ShareRow, '_v'>, key: ShareKey) =>
      table.set({ ...row, _v: 1, ...keyField(key) }),
    addKey: (id: SpaceId, key: ShareKey) => void table.update(id, keyField(key)),
    markEnded: (id: SpaceId, publicId: string) =>
      void table.update(id, { [`ended:${publicId}`]: true }),
  };
}
