import { PERSONAL_SPACE, rootFolderOf } from '../../notes/space-ids.js';
import { reparentShares, sharesOf } from '../../notes/spaces.js';
import { summarize } from '../../notes/summary.js';
import { flattenFolders } from '../../notes/folder-tree.js';
import type { InvitePreview } from '../../notes/sync.js';
import {
  notesWorkspace,
  type FolderId,
  type FolderRow,
  type NoteId,
  type NoteRow,
} from '../../notes/workspace.js';
import { createContentHandle, createWorkspace, type Table } from '../../workspace/index.js';
import { placeAt } from '../../workspace/order.js';
import type { Library } from '../../notes/library.js';
import { emptyDoc } from '../../workspace/yjs/updates.js';
import type { Invite } from './invite.js';
import { deriveKeys } from '../../workspace/sync/keys.js';
import type { Network } from '../../../node/network/network.js';
import { runInSlices } from '../../workspace/sync/slices.js';
import type { Vault } from './vault.js';
import { readRoom } from '../../workspace/sync/one-off-connection.js';

function* idsOutsideTrash(notes: Table<NoteRow>) {
  const ids: NoteId[] = [];
  for (const { id, deletedAt } of notes.values()) {
    if (deletedAt === null) ids.push(id);
    yield;
  }
  return ids;
}

/** Reads what an invite leads to, changing nothing. Throws, saying why, if it leads nowhere. */
export async function lookAt(invite: Invite, network: Network, signal: AbortSignal) {
  const { kind, relay } = invite;
  const room = await readRoom(
    { relay: { url: relay, network }, keys: deriveKeys(invite.secret), room: 0 },
    signal,
  );
  if (room.isEnded && kind !== 'device') {
    throw new Error('This link no longer works: its owner has replaced it or stopped sharing.');
  }
  const { ydoc, tables, close } = createWorkspace(notesWorkspace);
  if (!(await room.load('workspace', ydoc))) {
    throw new Error(
      room.unreadable > 0
        ? 'What the relay holds for this link cannot be opened: it was altered, or sealed with another key.'
        : 'The relay holds nothing for this link. Its key is wrong, or its owner has not synced yet.',
    );
  }

  const notes = await runInSlices(idsOutsideTrash(tables.notes));
  let name =
    invite.kind === 'folder' ? (tables.folders.get(rootFolderOf(invite.spaceId))?.name ?? '') : '';
  if (kind === 'note' && notes[0]) {
    const body = emptyDoc(notes[0]);
    await room.load(notes[0], body);
    name = summarize(createContentHandle(body).read().split('\n')).title;
  }
  const folders = tables.folders.getAll();
  close();
  const preview: Omit<InvitePreview, 'replacesRelay'> = {
    kind,
    name,
    noteCount: notes.length,
    noteId: kind === 'note' ? notes[0] : undefined,
    relay,
  };
  return { preview, folders };
}

/** Where both devices have a folder at the same path, this one's contents go into the other's. */
function adoptFolders(library: Library, theirs: FolderRow[]) {
  const { tables, batch } = library.space(PERSONAL_SPACE);
  const twins = new Map<FolderId | null, FolderId | null>([[null, null]]);
  for (const { id, name, parentId, spaceId } of flattenFolders(
    library.index().folderTree().roots,
  )) {
    const twin = theirs.find((each) => each.name === name && each.parentId === twins.get(parentId));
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

/** Records an invite that has been looked at. Syncing follows from that. Returns its space. */
export async function accept(
  invite: Invite,
  theirFolders: FolderRow[],
  library: Library,
  vault: Vault,
) {
  const { secret, relay } = invite;
  if (invite.kind === 'device') {
    const { secret: former, formerSecrets } = vault.account;
    await vault.replace({
      secret,
      formerSecrets: [...new Set([former, ...formerSecrets])].filter((each) => each !== secret),
      relay: { url: relay, accessToken: invite.accessToken },
      isHosting: false,
    });
    if (former !== secret) adoptFolders(library, theirFolders);
    return PERSONAL_SPACE;
  }

  // The personal secret that seals the share's must be on disk first.
  await vault.update({});
  const { spaceId: id, kind } = invite;
  const shares = sharesOf(library);
  const present = shares.get(id);
  const presentSecret = present && vault.openSecret(present)?.secret;
  if (present?.isOwner && presentSecret) return id;
  // Otherwise a made-up link could point what one already has at a stranger's room.
  if (present?.state === 'shared' && presentSecret && presentSecret !== secret) {
    throw new Error(
      'You already have this through another link, which has not ended. Leave it first to use this one.',
    );
  }
  if (!present && library.index().folderTree().byId.has(rootFolderOf(id))) {
    throw new Error('The link is not valid.');
  }

  const generation = (present?.keys[0]?.generation ?? 0) + 1;
  const key = { ...vault.sealSecret(secret), generation, isShared: true, relay };
  if (present) {
    shares.addKey(id, key);
  } else {
    const { roots } = library.index().folderTree();
    const [order = 'a0'] = placeAt(roots, roots.length).keys;
    shares.create({ id, kind, isOwner: false, parentId: null, order }, key);
    library.space(PERSONAL_SPACE).tables.dissolved.delete(id);
  }
  return id;
}
