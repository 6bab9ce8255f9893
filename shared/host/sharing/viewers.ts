// A viewer cannot write a row in a share's `devices` table. So each device remembers, for itself, the
// viewers whose cursors it has seen.
import { type } from 'arktype';
import type { Member } from '../../notes/sync.js';
import type { SpaceId } from '../../notes/workspace.js';
import { createKv, defineKv } from '../../workspace/index.js';
import type { SharingContext } from './context.js';

const RENEW_AFTER_MS = 10 * 60 * 1000;
const MAX_REMEMBERED = 200;

const Sighting = type({
  space: 'string',
  /** The public id of the secret that the space had then. */
  publicId: 'string',
  /** Their connection, by which a changed name is told from another person's. */
  peerId: 'number',
  name: 'string',
  seenAt: 'number',
});

const state = { viewersSeen: defineKv(Sighting.array(), []) };

export function createViewers({ storage, memberships }: SharingContext) {
  const { outbox, now } = storage;
  const kv = createKv(state, storage.settings);

  function remember(sighting: typeof Sighting.infer) {
    const { space, publicId, peerId, name, seenAt } = sighting;
    const all = kv.get('viewersSeen');
    const earlier = all.filter(
      (each) => each.space === space && (each.name === name || each.peerId === peerId),
    );
    const isRecent = earlier.some(
      (each) =>
        each.name === name && each.publicId === publicId && seenAt - each.seenAt < RENEW_AFTER_MS,
    );
    if (isRecent) return;
    const others = all.filter((each) => !earlier.includes(each));
    kv.set('viewersSeen', [sighting, ...others].slice(0, MAX_REMEMBERED));
  }

  return {
    /** Remembers those who are viewing now. */
    look() {
      for (const space of memberships.spaceIds()) {
        const sync = memberships.get(space);
        for (const { id: peerId, name, isViewer } of sync?.peers() ?? []) {
          if (!sync || !isViewer) continue;
          remember({ space, publicId: sync.keys.publicId, peerId, name, seenAt: now() });
        }
      }
    },

    /** Latest first. Those from before the link was replaced are left out. */
    list(space: SpaceId): Member[] {
      const publicId = outbox.publicIdOf(space);
      const seen = kv.get('viewersSeen').filter((each) => each.publicId === publicId);
      return seen.map(({ name, seenAt }) => ({
        name,
        seenAt,
        isSelf: false,
        needsNewLink: false,
        isViewer: true,
      }));
    },
  };
}
