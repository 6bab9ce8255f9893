// Who syncs each space. Every device keeps a row of its own in the space's `devices` table. A row is
// only what its device says of itself: anyone with the link could write any name there, or none.
import { sha256 } from '@noble/hashes/sha2.js';
import { type } from 'arktype';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { Member } from '../../notes/sync.js';
import type { SpaceId } from '../../notes/workspace.js';
import { encodeUtf8 } from '../../workspace/bytes.js';
import { createId, createKv, defineKv } from '../../workspace/index.js';
import type { SharingContext } from './context.js';

const HOUR_MS = 60 * 60 * 1000;
/** Each renewal stays in the workspace doc as a few bytes, so they are rare. */
const RENEW_AFTER_MS = 3 * HOUR_MS;
/** How long a member who has not come back by a new link stays in the list. */
const CUT_OFF_LISTED_MS = 30 * 24 * HOUR_MS;
const MAX_NAME_LENGTH = 60;
const MAX_LISTED = 200;

const state = { deviceId: defineKv(type('string'), '') };

export type Identity = { name: string; computer: string };

export function createMembers(context: SharingContext, identity: () => Identity) {
  const { storage, memberships } = context;
  const { spaces, outbox, now } = storage;
  const kv = createKv(state, storage.settings);

  /** It differs in each space, so that two shares' members cannot match their lists. */
  function ownRowId(space: SpaceId) {
    if (!kv.get('deviceId')) kv.set('deviceId', createId());
    return createId(sha256(encodeUtf8(`${kv.get('deviceId')}/${space}`)));
  }

  function renewIn(space: SpaceId) {
    const sync = memberships.get(space);
    if (!sync?.hasCaughtUp() || sync.keys.isViewOnly) return false;
    const { devices } = spaces.get(space).tables;
    const own = identity();
    const id = ownRowId(space);
    const computer = space === PERSONAL_SPACE ? own.computer.slice(0, MAX_NAME_LENGTH) : '';
    const row = { id, name: own.name, computer, seenAt: now(), publicId: sync.keys.publicId };
    const old = devices.get(id);
    const isSame =
      old?.name === row.name && old.computer === computer && old.publicId === row.publicId;
    if (isSame && Math.abs(row.seenAt - old.seenAt) < RENEW_AFTER_MS) return false;
    // Someone may have left a row there that cannot be read, and `set` would refuse to replace it.
    if (!old) devices.delete(id);
    devices.set(row);
    return true;
  }

  return {
    /** Brings this device's rows up to date. Returns whether any changed. */
    renew: () => memberships.spaceIds().map(renewIn).includes(true),

    list(space: SpaceId): Member[] {
      const isPersonal = space === PERSONAL_SPACE;
      if (!isPersonal && !spaces.shares().has(space)) {
        throw new Error(`Nothing is shared under the id ${space}.`);
      }
      const ownId = ownRowId(space);
      const rows = spaces
        .get(space)
        .tables.devices.getAll()
        .sort((a, b) => b.seenAt - a.seenAt);
      const members = new Map<string, Member>();
      for (const { id, name, computer, seenAt, publicId } of rows) {
        const needsNewLink = publicId !== outbox.publicIdOf(space) && id !== ownId;
        if (needsNewLink && now() - seenAt > CUT_OFF_LISTED_MS) continue;
        const label = isPersonal ? computer : name;
        const isSelf = id === ownId;
        // In a share, the devices of one name are one person.
        const key = isPersonal || !name ? id : name;
        const member = members.get(key) ?? { name: label, seenAt, isSelf, needsNewLink };
        member.isSelf ||= isSelf;
        member.needsNewLink &&= needsNewLink;
        members.set(key, member);
      }
      const selfFirst = [...members.values()].sort((a, b) => Number(b.isSelf) - Number(a.isSelf));
      return selfFirst.slice(0, MAX_LISTED);
    },
  };
}
