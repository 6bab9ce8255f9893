// The relay keeps each device's updates in order, but one may overtake another device's that it needs.
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { applyAll, emptyDoc } from '../../../shared/workspace/yjs/updates.js';
import { createContentHandle } from '../../../shared/workspace/index.js';
import { startHost } from '../../support/host.js';
import { openWindow } from '../../support/window.js';

test('a window does not take half of a move for a deletion', async () => {
  const host = startHost();
  const id = await host.add('Buy bread. Then fresh milk.');
  const key = { space: 'personal', doc: id };
  const { db, log } = host.storage;
  const theirs = applyAll(emptyDoc(id), [Y.encodeStateAsUpdate(log.view(key))]);
  const updates = [];
  theirs.on('update', (update) => updates.push(update));
  createContentHandle(theirs).write('Go. Buy bread. Then fresh milk.');
  createContentHandle(theirs).write('Go. Buy bread.\nThen fresh milk.');

  const window = await openWindow(host, id);
  for (const update of updates.reverse()) {
    let apply;
    db.transaction(() => (apply = log.receive(key, [update])));
    apply();
    await window.drain();
  }
  await window.close();
  expect(await host.read(id)).toBe('Go. Buy bread.\nThen fresh milk.');
});
