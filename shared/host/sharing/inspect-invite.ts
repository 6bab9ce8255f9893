// Reads what a link leads to, without changing anything here or on the relay.
import { rootFolderOf } from '../../notes/space-ids.js';
import { summarize } from '../../notes/summary.js';
import type { InvitePreview } from '../../notes/sync.js';
import {
  notesWorkspace,
  type FolderRow,
  type NoteId,
  type NoteRow,
  type Space,
} from '../../notes/workspace.js';
import { createContentHandle, createWorkspace, type Table } from '../../workspace/index.js';
import { deriveKeys } from '../../workspace/sync/keys.js';
import { readRoom } from '../../workspace/sync/one-off-connection.js';
import { emptyDoc } from '../../workspace/yjs/updates.js';
import { createLockTable } from '../locks/lock-table.js';
import type { SharingContext } from './context.js';
import type { Invite } from './link-format.js';

export type Inspection = {
  preview: Omit<InvitePreview, 'replacesRelay'>;
  folders: FolderRow[];
  noteIds: NoteId[];
  /** The owner's sealed statements that this space replaces earlier ones, by their public ids. */
  successions: Map<string, string>;
};

function* idsOutsideTrash(notes: Table<NoteRow>) {
  const ids: NoteId[] = [];
  for (const { id, deletedAt } of notes.values()) {
    if (deletedAt === null) ids.push(id);
    yield;
  }
  return ids;
}

function countLockedNotes(workspace: Omit<Space, 'id'>) {
  const locks = createLockTable(workspace);
  return locks.noteIds().filter((id) => locks.activeOf(id)[0]?.deletedAt === null).length;
}

function describeEnded(invite: Invite) {
  if (invite.kind !== 'device') {
    return 'This link no longer works: its owner has replaced it or stopped sharing.';
  }
  const what = invite.isRecoveryKey ? 'recovery key' : 'link';
  return `This ${what} no longer works: it was replaced when a device was cut off. Use the newer one.`;
}

/** Throws, saying why, if the invite leads nowhere. */
export async function inspectInvite(
  invite: Invite,
  { network, storage: { scheduler }, signal }: SharingContext,
): Promise<Inspection> {
  const { kind, relay } = invite;
  const keys = deriveKeys(invite.secret);
  const room = await readRoom({ relay: { url: relay, network }, keys, room: 0 }, scheduler, signal);
  if (room.isEnded) throw new Error(describeEnded(invite));
  const workspace = createWorkspace(notesWorkspace);
  const { ydoc, tables, close } = workspace;
  if (!(await room.load('workspace', ydoc))) {
    throw new Error(
      room.unreadable > 0
        ? 'What the relay holds for this link cannot be opened: it was altered, or sealed with another key.'
        : 'The relay holds nothing for this link. Its key is wrong, or its owner has not synced yet.',
    );
  }

  const noteIds = await scheduler.runInSlices(idsOutsideTrash(tables.notes));
  const noteId = kind === 'note' ? noteIds[0] : undefined;
  let name = '';
  if (invite.kind === 'folder') name = tables.folders.get(rootFolderOf(invite.spaceId))?.name ?? '';
  if (noteId) {
    const body = emptyDoc(noteId);
    await room.load(noteId, body);
    name = summarize(createContentHandle(body).read().split('\n')).title;
  }
  const isDevice = invite.kind === 'device';
  const lockedCount = isDevice ? countLockedNotes(workspace) : 0;
  const inspection = {
    preview: {
      kind,
      name,
      noteCount: noteIds.length + lockedCount,
      shareCount: isDevice ? tables.shares.count() : 0,
      noteId,
      relay,
      isRecoveryKey: isDevice && invite.isRecoveryKey === true,
      isViewOnly: keys.isViewOnly,
      personName: (isDevice && tables.devices.find((device) => device.name !== '')?.name) || '',
    },
    folders: tables.folders.getAll(),
    noteIds,
    successions: new Map(tables.successions.getAll().map(({ id, sealed }) => [id, sealed])),
  };
  close();
  return inspection;
}
