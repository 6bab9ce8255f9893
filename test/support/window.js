// A window's end of one note: the real replica and the real editor, with timers in place of IPC.
import { setTimeout as sleep } from 'node:timers/promises';
import { createReplicas } from '../../shared/host/replicas.js';
import { openReplica } from '../../renderer/host/replica.js';
import { bindEditor } from './bound-editor.js';

/** Messages keep their order in each direction. `delay` gives each one's time on its way, in ms. */
export async function openWindow(host, id, { history, delay = () => 0 } = {}) {
  const queues = { toHost: Promise.resolve(), toWindow: Promise.resolve() };
  let underWay = 0;
  const listeners = new Map();

  function post(direction, deliver) {
    const arrival = sleep(delay());
    underWay += 1;
    queues[direction] = queues[direction]
      .then(() => arrival)
      .then(deliver)
      .finally(() => (underWay -= 1));
    return queues[direction];
  }

  const replicas = createReplicas({
    ...host,
    send: (name, event) => post('toWindow', () => listeners.get(name)?.(event)),
  });
  const handlers = {
    openReplica: ({ replica, noteId }) => replicas.open(replica, noteId),
    updateReplica: ({ replica, update }) => replicas.update(replica, update),
    closeReplica: ({ replica }) => replicas.close(replica),
  };
  const client = {
    request: (name, input) => post('toHost', () => handlers[name](input)),
    on(name, listener) {
      listeners.set(name, listener);
      return () => listeners.delete(name);
    },
  };
  const replica = openReplica(client, 1, id);
  await replica.loaded;
  const editor = bindEditor(replica.handle.ydoc, { history });

  /** Waits until nothing is on its way. */
  async function drain() {
    while (underWay > 0) await Promise.all(Object.values(queues));
  }

  return {
    editor,
    drain,
    /** Returns the editor's history. */
    async close() {
      editor.close();
      replica.close();
      await drain();
      return structuredClone(editor.history);
    },
  };
}
