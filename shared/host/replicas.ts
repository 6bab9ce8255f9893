import * as Y from 'yjs';
import type { NoteId } from '../notes/workspace.js';
import { mergeAndReplay, withPendingStructs } from '../workspace/content/moves/merge.js';
import type { OpenDocument, ReplicaOrigin } from '../workspace/index.js';
import type { UpdateLog } from '../workspace/storage/log-types.js';
import { isValidUpdate } from '../workspace/yjs/updates.js';
import type { OpenedReplica, SendEvent } from '../ipc.js';

/** In bytes. Below this, a note loads too quickly for a head start to matter. */
const HEAD_START_FROM = 100_000;

type Replica = ReplicaOrigin & { body: OpenDocument; stopForwarding: () => void };

/** Notes' bodies as they are stored, without loading them. */
export type ClosedBodies = {
  /** A note's stored updates, or none if it is open. */
  read: (id: NoteId) => Uint8Array[];
  onChange: UpdateLog['onChange'];
};

/** The host's end of one window's copies of its open notes. */
export function createReplicas({
  openBody,
  closedBodies,
  send,
}: {
  closedBodies?: ClosedBodies;
  openBody: (id: NoteId) => Promise<OpenDocument>;
  send: SendEvent;
}) {
  const replicas = new Map<number, Replica>();

  function close(number: number) {
    const replica = replicas.get(number);
    replicas.delete(number);
    replica?.stopForwarding();
    replica?.body.close();
  }

  /** Sends a long note as it is stored, so that the window loads it while the host does. */
  async function openWithHeadStart(number: number, noteId: NoteId) {
    const stored = closedBodies?.read(noteId) ?? [];
    let isSent = stored.reduce((sum, { length }) => sum + length, 0) >= HEAD_START_FROM;
    if (isSent) {
      for (const update of stored) send('replicaUpdate', { replica: number, update });
    }
    const stopWatching = closedBodies?.onChange(({ doc }) => {
      // What was sent is out of date now, so the whole state will have to follow.
      if (doc === noteId) isSent = false;
    });
    const body = await openBody(noteId).finally(stopWatching);
    return { body, isSent };
  }

  return {
    /** From now on each change to the note is sent, except the replica's own. */
    async open(number: number, noteId: NoteId): Promise<OpenedReplica> {
      if (replicas.has(number)) throw new Error(`Replica ${number} is already open.`);
      const { body, isSent } = await openWithHeadStart(number, noteId);
      const forward = (
        update: Uint8Array,
        origin: unknown,
        ydoc: Y.Doc,
        { local }: Y.Transaction,
      ) => {
        // The replica's own update goes back only if edits were replayed with it.
        if (origin === replica && !local) return;
        send('replicaUpdate', { replica: number, update: withPendingStructs(ydoc, update) });
      };
      const stopForwarding = () => body.ydoc.off('update', forward);
      const replica: Replica = { isLocalReplica: true, body, stopForwarding };
      body.ydoc.on('update', forward);
      replicas.set(number, replica);
      if (!isSent) return { kind: 'whole', state: Y.encodeStateAsUpdate(body.ydoc) };
      send('replicaSent', { replica: number });
      return { kind: 'streamed' };
    },
    update(number: number, update: Uint8Array) {
      const replica = replicas.get(number);
      if (!replica) throw new Error(`Replica ${number} is not open.`);
      if (!isValidUpdate(update)) throw new Error('The update is not a valid Yjs update.');
      // It may have crossed a change that is still on its way to the window.
      const { error } = mergeAndReplay(replica.body.ydoc, [update], replica);
      if (error) console.error('Could not replay edits that crossed:', error);
    },
    close,
    closeAll: () => [...replicas.keys()].forEach(close),
  };
}
