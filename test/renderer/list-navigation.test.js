import { expect, test } from 'vitest';
import { createListNavigation } from '../../renderer/state/list-navigation.svelte.js';
import { createSignal } from '../../shared/workspace/signal.js';
import { startHost } from '../support/host.js';
import { createWindowSession } from '../../shared/host/window-session.js';

/** `onRequest` runs when the host has answered, and before the browser hears of it. */
async function openBrowser(host, openId, onRequest = () => {}) {
  host.preferences.set('openNoteId', openId);
  const changes = createSignal();
  const requests = { ...host.actions, ...createWindowSession(host, () => {}).requests };
  const client = {
    async request(name, input) {
      const answer = await requests[name](input);
      onRequest(name);
      return answer;
    },
    on: (name, listener) => name === 'notes' && changes.subscribe(listener),
  };
  const folders = { find: () => undefined, unfold() {} };
  const browser = createListNavigation(client, host.preferences, folders, () => true);
  await browser.refresh();
  return { browser, announceChange: changes.emit };
}

test('going to a folder while a change is being taken in does not lead back to the open note', async () => {
  const host = startHost();
  const folder = await host.addFolder('Trip');
  const [inside, outside] = [await host.add('Route', folder), await host.add('Diary')];
  const { browser, announceChange } = await openBrowser(host, outside);

  announceChange();
  await browser.setScope(folder);
  await browser.settled();
  expect([browser.scope, browser.selection.openId]).toEqual([folder, inside]);
});

test('Down goes on from a note that was clicked while the list was changing', async () => {
  const host = startHost();
  host.preferences.set('sort', 'title');
  await host.add('Cake');
  const open = await host.add('Bread');
  await host.add('Eggs');
  await host.add('Figs');
  let isClickDue = false;
  const { browser, announceChange } = await openBrowser(host, open, (name) => {
    if (!isClickDue || name !== 'getView') return;
    isClickDue = false;
    const { notes } = browser.list.page;
    const at = notes.findIndex(({ title }) => title === 'Eggs');
    browser.selection.select(notes[at], { at });
  });

  await host.add('Apples');
  isClickDue = true;
  announceChange();
  await browser.move((at) => at + 1, false);
  expect(browser.selection.note.title).toBe('Figs');
});

test('after a change, one request brings the list, the counts and the open note up to date', async () => {
  const host = startHost();
  host.preferences.set('sort', 'title');
  const open = await host.add('Bread');
  const asked = [];
  const { browser, announceChange } = await openBrowser(host, open, (name) => asked.push(name));

  await host.add('Apples');
  await host.actions.writeNote({ id: open, text: 'Brown bread' });
  asked.length = 0;
  announceChange();
  await browser.settled();

  expect(asked).toEqual(['getView']);
  expect(browser.list.page.notes.map(({ title }) => title)).toEqual(['Apples', 'Brown bread']);
  expect(browser.list.counts.all).toBe(2);
  expect([browser.selection.note.title, browser.selection.position]).toEqual(['Brown bread', 1]);
});
