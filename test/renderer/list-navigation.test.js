import { expect, test } from 'vitest';
import { createBacklinksState } from '../../renderer/state/backlinks.svelte.js';
import { createLinkTargets } from '../../renderer/state/link-targets.js';
import { createListNavigation } from '../../renderer/state/list-navigation.svelte.js';
import { createNoticesState } from '../../renderer/state/notices.svelte.js';
import { createViewLoader } from '../../renderer/state/view.js';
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
  const parts = {
    linkTargets: createLinkTargets(client),
    backlinks: createBacklinksState(client),
    notices: createNoticesState(client, await host.actions.listNotices({})),
  };
  const loadView = createViewLoader(client, parts);
  const browser = createListNavigation(client, loadView, host.preferences, folders, {
    isWriting: () => true,
    onNoteLeft() {},
  });
  await browser.refresh();
  return { browser, announceChange: changes.emit, ...parts };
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

test('the same request brings backlinks, and the titles in links and notices, up to date', async () => {
  const host = startHost();
  const open = await host.add('Bread');
  const other = await host.add('Apples');
  host.notices.add({ kind: 'doubled', noteId: other });
  const asked = [];
  const { browser, announceChange, linkTargets, backlinks, notices } = await openBrowser(
    host,
    open,
    (name) => asked.push(name),
  );
  const titles = [];
  linkTargets.watch(other, ({ title }) => titles.push(title));
  backlinks.follow({ id: open, limit: 8 });
  await expect.poll(() => [titles, backlinks.found?.total]).toEqual([['Apples'], 0]);

  const text = `Pears\n\n[Bread](russet://note/${open})`;
  await host.actions.writeNote({ id: other, text, format: 'markdown' });
  await host.whenIndexed();
  asked.length = 0;
  announceChange();
  await browser.settled();

  expect(asked).toEqual(['getView']);
  expect(titles).toEqual(['Apples', 'Pears']);
  expect(backlinks.found.notes.map(({ title }) => title)).toEqual(['Pears']);
  expect(notices.all.map(({ title }) => title)).toEqual(['Pears']);
});
