// The keys of shares: making and replacing them, and the links that carry them.
import { factOf, type ShareRecord } from '../../notes/shares.js';
import type { SpaceId } from '../../notes/workspace.js';
import { toBase64, toBase64Url } from '../../workspace/bytes.js';
import { createSecret, deriveBytes, deriveKeys, viewSecretOf } from '../../workspace/sync/keys.js';
import type { Spaces } from '../spaces.js';
import { formatInvite } from './link-format.js';
import type { OwnRelay } from './own-relay.js';
import { ownerKeyOf, signStatement, type Signer } from './owner-statements.js';
import type { Retirement } from './retirement.js';
import type { Vault } from './vault.js';

export function createShareKeys({
  spaces,
  vault,
  relay,
  retirement,
}: {
  spaces: Spaces;
  vault: Vault;
  relay: OwnRelay;
  retirement: Retirement;
}) {
  /**
   * The salt is derived, so that two of the owner's devices agree on it. It is stored too, so that it
   * outlasts a change of the personal secret.
   */
  function signerFor(share: ShareRecord, secret: string): Signer {
    const { publicId } = deriveKeys(secret);
    const stored = factOf(share, 'ownerSalt', publicId);
    if (stored) return { secret, ownerSalt: stored };
    const ownerSalt = toBase64Url(deriveBytes(vault.account.secret, `owner-salt/${publicId}`));
    spaces.shares().addFact(share.id, publicId, 'ownerSalt', ownerSalt);
    return { secret, ownerSalt };
  }

  function create() {
    relay.requireUrl();
    return vault.sealSecret(createSecret());
  }

  function retire(id: SpaceId, options?: { isExposed: boolean }) {
    const opened = vault.openSecret(spaces.shares().get(id));
    if (opened) retirement.add(opened.secret, spaces.get(id), options);
  }

  /** With these, a guest who never saw the old link end can tell that a new link is the owner's. */
  function vouchForNewKey(share: ShareRecord, newPublicId: string) {
    const { successions } = spaces.get(share.id).tables;
    for (const key of [...share.keys, ...share.formerKeys]) {
      const secret = key.isShared && vault.openSecret({ keys: [key] })?.secret;
      if (!secret) continue;
      const signed = signStatement(signerFor(share, secret), { kind: 'replaced', by: newPublicId });
      // A guest may have left a row there that cannot be read, and `set` would refuse to replace it.
      successions.delete(key.publicId);
      successions.set({
        id: key.publicId,
        sealed: toBase64(deriveKeys(secret).seal('statement', signed)),
      });
    }
  }

  return {
    create,
    retire,
    replace(
      id: SpaceId,
      { isShared, isExposed = false }: { isShared: boolean; isExposed?: boolean },
    ) {
      const share = spaces.shares().get(id);
      if (!share) return;
      const generation = (share.keys[0]?.generation ?? 0) + 1;
      const key = create();
      retire(id, { isExposed });
      spaces.shares().addKey(id, { ...key, generation, isShared, relay: null });
      if (isShared) vouchForNewKey(share, key.publicId);
    },

    /** Those of one's own shares that have guests, and whose keys can be opened. */
    ownSigners() {
      const shared = spaces
        .shares()
        .getAll()
        .filter(({ isOwner, state }) => isOwner && state === 'shared');
      return shared.flatMap((share) => {
        const opened = vault.openSecret(share);
        return opened ? signerFor(share, opened.secret) : [];
      });
    },

    link(id: SpaceId, { isViewOnly = false } = {}) {
      const share = spaces.shares().get(id);
      const opened = vault.openSecret(share);
      if (!share || !opened) {
        throw new Error(vault.problem ?? 'The key to this share is lost. Reset its link.');
      }
      const { key, secret } = opened;
      if (isViewOnly && !share.isViewOnly) {
        if (!share.isOwner) {
          throw new Error('Only the person who shared this can make a view-only link.');
        }
        spaces.shares().addFact(id, key.publicId, 'viewers', true);
      }
      return formatInvite({
        kind: share.kind,
        relay: key.relay ?? relay.requireUrl(),
        secret: isViewOnly ? viewSecretOf(secret) : secret,
        spaceId: id,
        ownerKey: share.isOwner ? ownerKeyOf(signerFor(share, secret)) : factOf(share, 'ownerKey'),
      });
    },
  };
}

export type ShareKeys = ReturnType<typeof createShareKeys>;
