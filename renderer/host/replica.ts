import * as Y from 'yjs';
import type { NoteId } from '../../shared/notes/workspace.js';
import { createYDoc, seedTimeline } from '../../shared/workspace/content/entry.js';
import { createContentHandle } from '../../shared/workspace/content/handle.js';
import { mergeAndReplay } from '../../shared/workspace/content/moves/merge.js';
import type { HostClient } from './client.js';

const FROM_HOST = 'host';

/**
 * This window's copy of a note. Each edit goes to the host as it is made.
 * @param beforeChange called before a change from elsewhere is applied to the loaded note
 */
export function openReplica(
  host: HostClient,
  replica: number,
  noteId: NoteId,
  beforeChange = () => {},
) {
  const ydoc = createYDoc();
  seedTimeline(ydoc, 'richtext');
  const handle = createContentHandle(ydoc);
  let isLoaded = false;

  function receive(update: Uint8Array) {
    if (ydoc.isDestroyed) return;
    if (!isLoaded) return Y.applyUpdate(ydoc, update, FROM_HOST);
    beforeChange();
    // Edits still on their way to the host may have crossed this update, and need replaying.
    ydoc.on('update', send);
    const { error } = mergeAndReplay(ydoc, [update], FROM_HOST);
    if (error) reportError(error);
  }

  function send(update: Uint8Array, _origin: unknown, _ydoc: Y.Doc, { local }: Y.Transaction) {
    if (local) void host.request('updateReplica', { replica, update });
  }

  // While a doc has an `update` listener, Yjs encodes every change, and would encode the whole note
  // as it loads. So `send` is added only when it is needed. Adding it twice is harmless.
  ydoc.on('beforeTransaction', ({ origin }) => {
    if (origin !== FROM_HOST) ydoc.on('update', send);
  });

  let markAllSent = () => {};
  const allSent = new Promise<void>((resolve) => {
    markAllSent = resolve;
  });
  const subscriptions = [
    host.on('replicaUpdate', (event) => {
      if (event.replica === replica) receive(event.update);
    }),
    host.on('replicaSent', (event) => {
      if (event.replica === replica) markAllSent();
    }),
  ];

  return {
    handle,
    /** Settles once the replica holds what the host does. A new note need not wait for it. */
    loaded: host
      .request('openReplica', { replica, noteId })
      .then((opened) => (opened.kind === 'whole' ? receive(opened.state) : allSent))
      .then(() => {
        isLoaded = true;
      }),
    close() {
      for (const unsubscribe of subscriptions) unsubscribe();
      markAllSent();
      ydoc.destroy();
      void host.request('closeReplica', { replica });
    },
  };
}
