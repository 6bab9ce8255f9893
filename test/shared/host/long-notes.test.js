import { expect, test } from 'vitest';
import { PERSONAL_SPACE } from '../../../shared/notes/space-ids.js';
import { pauseBeforeIndexing } from '../../../shared/host/body-text.js';
import { createReplicas } from '../../../shared/host/replicas.js';
import { applyAll, emptyDoc } from '../../../shared/workspace/yjs/updates.js';
import { openReplica } from '../../../renderer/host/replica.js';
import { createContentHandle } from '../../../shared/workspace/index.js';
import { startHost } from '../../support/host.js';

const TEXT = Array.from({ length: 600 }, (_, n) => `${n} ${'word '.repeat(50)}end`).join('\n');

test.each([false, true])('a window gets all of a long note (changed: %s)', async (isChanged) => {
  const host = startHost();
  const id = await host.add(TEXT);
  const sent = [];
  const replicas = createReplicas({
    closedBodies: host.closedBodies,
    async openBody() {
      const body = await host.openBody(id);
      if (isChanged) body.write(`${TEXT}!`);
      return body;
    },
    send: (name, { update }) => name === 'replicaUpdate' && sent.push(update),
  });
  const { kind, state } = await replicas.open(1, id);
  expect(sent).not.toEqual([]);
  expect(kind).toBe(isChanged ? 'whole' : 'streamed');
  const copy = createContentHandle(applyAll(emptyDoc(id), state ? [...sent, state] : sent));
  expect(copy.read()).toBe(isChanged ? `${TEXT}!` : TEXT);
  replicas.closeAll();
});

test('a window opens a note without loading the rows of all the others', async () => {
  const first = startHost();
  const id = await first.add(TEXT);
  const host = first.restart();
  const replicas = createReplicas({ ...host, send() {} });
  await replicas.open(1, id);
  expect(host.storage.spaces.isLoaded(PERSONAL_SPACE)).toBe(false);
  replicas.closeAll();
});

test('a window waits for all of a long note, though the reply overtakes it', async () => {
  const host = startHost();
  const id = await host.add(TEXT);
  const events = [];
  const listeners = new Map();
  const replicas = createReplicas({
    ...host,
    send: (name, event) => events.push({ name, event }),
  });
  let reply;
  const client = {
    on: (name, listener) => (listeners.set(name, listener), () => {}),
    request: (_name, { replica, noteId }) => (reply = replicas.open(replica, noteId)),
  };
  const { handle, loaded } = openReplica(client, 1, id);
  const shown = loaded.then(() => handle.read());
  await reply;
  await new Promise(setImmediate);
  for (const { name, event } of events) listeners.get(name)(event);
  expect(await shown).toBe(TEXT);
  // With a listener for updates, Yjs would have encoded the whole note again.
  expect(handle.ydoc._observers.has('update')).toBe(false);
  replicas.closeAll();
});

test('a long note waits longer to be indexed, and a search still finds what was just typed', async () => {
  const host = startHost();
  const doc = await host.add(TEXT);
  const body = await host.openBody(doc);
  body.asRichText().get(300).get(0).insert(0, 'quince ');
  const pause = pauseBeforeIndexing(host.storage.log, { space: PERSONAL_SPACE, doc });
  expect(pause).toBeGreaterThan(3000);
  expect(JSON.stringify(await host.actions.searchNotes({ query: 'quince' }))).toContain(doc);
  body.close();
});
