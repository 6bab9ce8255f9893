// Takes up an invite that has been inspected. Syncing follows from what is recorded here.
import { flattenFolders } from '../../notes/folder-tree.js';
import type { Library } from '../../notes/library.js';
import { factOf, type ShareRecord } from '../../notes/shares.js';
import { PERSONAL_SPACE, rootFolderOf } from '../../notes/space-ids.js';
import { reparentShares, sharesOf } from '../../notes/spaces.js';
import type { FolderId, FolderRow } from '../../notes/workspace.js';
import { fromBase64 } from '../../workspace/bytes.js';
import { placeAt } from '../../workspace/order.js';
import { deriveKeys, isViewSecret, viewSecretOf } from '../../workspace/sync/keys.js';
import type { SharingContext } from './context.js';
import type { Inspection } from './inspect-invite.js';
import type { DeviceInvite, Invite, ShareInvite } from './link-format.js';
import type { Moving } from './moving.js';
import { readStatement } from './owner-statements.js';
import { isSameRelay } from './relay-checks.js';

/** Where both devices have a folder at the same path, this one's contents go into the other's. */
function adoptFolders(library: Library, theirs: FolderRow[]) {
  const { tables, batch } = library.space(PERSONAL_SPACE);
  /** For each of this device's folders, the other's at the same path. `null` is the top. */
  const twins = new Map<FolderId | null, FolderId | null>([[null, null]]);
  const ours = flattenFolders(library.index().folderTree().roots);
  for (const { id, name, parentId, spaceId } of ours) {
    // A device that comes back by a new link has the very same folders, though it may have moved some.
    const twin =
      theirs.find((each) => each.id === id) ??
      theirs.find((each) => each.name === name && each.parentId === twins.get(parentId));
    if (twin && spaceId === PERSONAL_SPACE) twins.set(id, twin.id);
  }
  batch(() => {
    for (const [id, twinId] of twins) {
      if (id === null || id === twinId) continue;
      for (const note of tables.notes.filter(({ folderId }) => folderId === id)) {
        tables.notes.update(note.id, { folderId: twinId });
      }
      for (const child of tables.folders.filter(({ parentId }) => parentId === id)) {
        tables.folders.update(child.id, { parentId: twinId });
      }
      reparentShares(library, new Set([id]), twinId);
      tables.folders.delete(id);
    }
  });
}

/** Makes this device one of those that share the invite's personal space. */
export async function joinDevices(
  { secret, relay: url, accessToken }: Invite & DeviceInvite,
  { folders, noteIds }: Inspection,
  context: SharingContext,
  moving: Moving,
) {
  const { library, vault, relay, network, signal } = context;
  const { secret: former, formerSecrets, isHosting } = vault.account;
  const isSameSecret = former === secret;
  if (isSameSecret && isHosting && !relay.blocker()) return;
  const address = accessToken ? { url, accessToken } : { url };
  if (url !== relay.publicUrl()) await moving.checkDestination(address, secret);

  const { eraseUntouchedWelcome } = await import('../welcome.js');
  // A hosting device that comes back after a cut-off is still the relay that the link names.
  const hosted = isHosting ? relay.address() : undefined;
  const keepsHosting =
    hosted !== undefined &&
    (await isSameRelay({ url, network }, { url: hosted.url, network }, secret, signal));
  await moving.setOwnRelay({
    secret,
    formerSecrets: [...new Set([former, ...formerSecrets])].filter((each) => each !== secret),
    relay: keepsHosting ? null : address,
    isHosting: keepsHosting,
    isKeyReplaced: false,
    // The link may be an old one, whose relay announces a move.
    movedAt: 0,
  });
  if (isSameSecret) return;
  adoptFolders(library, folders);
  if (noteIds.length > 0) await eraseUntouchedWelcome(library, new Set(noteIds));
}

/** Whether the owner of the share that one has says that the inspected space replaces it. */
function isVouchedFor(
  share: ShareRecord,
  oldSecret: string,
  newSecret: string,
  { successions }: Inspection,
) {
  const oldKeys = deriveKeys(oldSecret);
  try {
    const signed = oldKeys.open('statement', fromBase64(successions.get(oldKeys.publicId) ?? ''));
    const statement = signed && readStatement(signed, factOf(share, 'ownerKey'));
    return statement?.kind === 'replaced' && statement.by === deriveKeys(newSecret).publicId;
  } catch {
    return false;
  }
}

/** Adds the invite's share to this person's, or gives the one that they have its new key or address. */
export async function joinShare(
  invite: Invite & ShareInvite,
  inspection: Inspection,
  { library, vault }: SharingContext,
) {
  // The personal secret that seals the share's must be on disk first.
  await vault.save();
  const { spaceId: id, kind, relay, ownerKey } = invite;
  const shares = sharesOf(library);
  const present = shares.get(id);
  const presentSecret = present && vault.openSecret(present)?.secret;
  if (present?.isOwner && presentSecret) return;

  const isSameSpace = presentSecret && viewSecretOf(presentSecret) === viewSecretOf(invite.secret);
  // Otherwise a made-up link could point what one already has at a stranger's room.
  if (present?.state === 'shared' && presentSecret && !isSameSpace) {
    if (!isVouchedFor(present, presentSecret, invite.secret, inspection)) {
      throw new Error(
        'You already have this through another link, which has not ended. Leave it first to use this one.',
      );
    }
  }
  // What they wrote under the old link, and the owner has not had, could never be sent.
  if (present && !present.isViewOnly && !isSameSpace && isViewSecret(invite.secret)) {
    throw new Error(
      'You could edit this before, and that link is for viewing only. Leave it first, which keeps a copy of each note in Recently Deleted. Then join by that link.',
    );
  }
  if (!present && library.index().folderTree().byId.has(rootFolderOf(id))) {
    throw new Error('The link is not valid.');
  }

  // Someone who can edit does not lose that by opening the view-only link too.
  const secret = isSameSpace && isViewSecret(invite.secret) ? presentSecret : invite.secret;
  const key = {
    ...vault.sealSecret(secret),
    generation: (present?.keys[0]?.generation ?? 0) + 1,
    isShared: true,
    relay,
    ...(isViewSecret(secret) && { isViewOnly: true }),
  };
  if (present) {
    shares.addKey(id, key);
  } else {
    const { roots } = library.index().folderTree();
    const [order = 'a0'] = placeAt(roots, roots.length).keys;
    shares.create({ id, kind, isOwner: false, parentId: null, order }, key);
    library.space(PERSONAL_SPACE).tables.dissolved.delete(id);
  }
  // The first owner key stays, or a guest could pass on a link with a key of their own.
  const hasOwnerKey = present && factOf(present, 'ownerKey', key.publicId);
  if (ownerKey && !hasOwnerKey) shares.addFact(id, key.publicId, 'ownerKey', ownerKey);
}
