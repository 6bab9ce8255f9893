import { expect, test } from 'vitest';
import { createBrowser } from '../../renderer/state/browser.svelte.js';
import { createSignal } from '../../shared/workspace/signal.js';
import { startHost } from '../support/host.js';

test('going to a folder while a change is being taken in does not lead back to the open note', async () => {
  const host = startHost();
  const folder = await host.addFolder('Trip');
  const [inside, outside] = [await host.add('Route', folder), await host.add('Diary')];
  host.preferences.set('openNoteId', outside);
  const changes = createSignal();
  const client = {
    request: (name, input) => host.actions[name](input),
    on: (name, listener) => name === 'notes' && changes.subscribe(listener),
  };
  const folders = { find: () => undefined, unfold() {} };
  const browser = createBrowser(client, host.preferences, folders, () => true);
  await browser.refresh();

  changes.emit();
  await browser.setScope(folder);
  await browser.settled();
  expect([browser.scope, browser.selection.openId]).toEqual([folder, inside]);
});
