import * as Y from 'yjs';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { OpenDocument, ReplicaOrigin } from '../../shared/workspace/index.js';

type Replica = ReplicaOrigin & { body: OpenDocument; stopForwarding: () => void };

/** The host's end of one window's copies of its open notes. */
export function createReplicas({
  openBody,
  send,
}: {
  openBody: (id: NoteId) => Promise<OpenDocument>;
  send: (replica: number, update: Uint8Array) => void;
}) {
  const replicas = new Map<number, Replica>();

  function close(number: number) {
    const replica = replicas.get(number);
    replicas.delete(number);
    replica?.stopForwarding();
    replica?.body.close();
  }

  return {
    /** Returns the note's state. Each later change, but for the replica's own, goes to `send`. */
    async open(number: number, noteId: NoteId) {
      if (replicas.has(number)) throw new Error(`Replica ${number} is already open.`);
      const body = await openBody(noteId);
      const forward = (update: Uint8Array, origin: unknown) => {
        if (origin !== replica) send(number, update);
      };
      const stopForwarding = () => body.ydoc.off('update', forward);
      const replica: Replica = { isLocalReplica: true, body, stopForwarding };
      body.ydoc.on('update', forward);
      replicas.set(number, replica);
      return Y.encodeStateAsUpdate(body.ydoc);
    },
    update(number: number, update: Uint8Array) {
      const replica = replicas.get(number);
      if (!replica) throw new Error(`Replica ${number} is not open.`);
      try {
        // Yjs applies as it reads, so a damaged update would be half applied.
        Y.decodeUpdate(update);
      } catch {
        throw new Error('The update is not a valid Yjs update.');
      }
      Y.applyUpdate(replica.body.ydoc, update, replica);
    },
    close,
    closeAll: () => [...replicas.keys()].forEach(close),
  };
}
