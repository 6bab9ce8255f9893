import { expect, test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { joinNote, joinTitle } from '../support/other-editor.js';
import { checkThemes } from '../support/themes.js';

const [BACK, FORWARD] = ['Left', 'Right'].map(
  (side) => `${process.platform === 'darwin' ? 'Meta+' : ''}Alt+Arrow${side}`,
);

const addMarkdown = (host, text, folderId = null) =>
  host.actions.createNote({ text, folderId, format: 'markdown' });
const ask = ({ page }, name, input) =>
  page.evaluate(async (each) => (await window.russet.request(...each)).value, [name, input]);
const titleOf = ({ editor }) => editor.locator('> :first-child');

test('[[ picks or creates a note, and the link follows what becomes of it', async () => {
  const ids = {};
  const app = await launch({
    dataDir: await seed(async (host) => {
      ids.folder = await host.addFolder('Home').then(() => host.folders()[0].id);
      ids.roses = await host.add('Roses\nPrune in March', ids.folder);
      ids.primrose = await host.add('Primrose Hill');
      await host.add('Shopping\nA dozen roses');
      ids.garden = await host.add('Garden\nSee', ids.folder);
    }),
  });
  const offered = app.page.getByRole('listbox', { name: 'Link to' }).getByRole('option');
  const links = app.editor.getByRole('link').and(app.editor.locator('a'));
  const read = () => ask(app, 'readNote', { id: ids.garden, format: 'markdown' });
  await see(app.editor).toBeFocused();
  const typeInTitle = await joinTitle(app);

  await app.type(' [[');
  await see(offered).toHaveText(['Shopping', 'Primrose Hill', 'RosesHome']);
  await app.type('ros');
  await see(offered).toHaveText(['RosesHome', 'Primrose Hill', 'Shopping', 'Create note “ros”']);
  await checkThemes(app, 'link-completion');
  await app.press('ArrowDown');
  await typeInTitle('My ');
  await see(titleOf(app)).toHaveText('My Garden');
  await app.press('Enter');
  await see(links).toHaveText(['Primrose Hill']);
  await app.press(`${MOD}+z`);
  await see(app.editor).toHaveText('My GardenSee [[ros');
  await app.press(`${MOD}+Shift+z`, 'End');

  await app.type(', [[ROSES]] and [[Seeds\n, not [[nothing]] or `[[Roses]]`');
  await see(links).toHaveText(['Primrose Hill', 'Roses', 'Seeds']);
  await see(app.editor.locator('.wiki-link')).toHaveText(['nothing']);
  await expect
    .poll(async () => (await read()).replaceAll(/\(russet:.*?\)/g, ''))
    .toContain('See [Primrose Hill], [Roses] and [Seeds], not [[nothing]] or `[[Roses]]`');
  const [seeds] = await ask(app, 'findNotesByTitle', { title: 'Seeds' });
  expect(seeds.folderId).toBe(ids.folder);

  const written = await read();
  await ask(app, 'writeNote', { id: ids.roses, text: 'Old Roses\nPrune in March' });
  await ask(app, 'trashNotes', { ids: [ids.primrose, seeds.id] });
  await ask(app, 'eraseNotes', { ids: [seeds.id] });
  await see(links).toHaveText(['Primrose Hill', 'Old Roses', 'Seeds']);
  await see(links.first()).toHaveAccessibleName(/\(deleted\)/);
  await see(links.last()).toHaveAccessibleName(/\(missing\)/);
  expect(await read()).toBe(written);
  await links.last().click();
  await see(app.page.getByText('That note was deleted')).toBeVisible();
  await checkThemes(app, 'links');

  const backlinks = app.page.getByRole('navigation', { name: 'Backlinks' });
  await see(backlinks).toBeHidden();
  await links.nth(1).click();
  await see(titleOf(app)).toHaveText('Old Roses');
  await see(app.editor).toBeFocused();
  await see(backlinks.getByRole('button')).toHaveAccessibleName('My Garden');
  await checkThemes(app, 'backlinks');
  await app.press(`${MOD}+4`, 'Enter');
  await see(titleOf(app)).toHaveText('My Garden');
  await app.press('Alt+Enter');
  await see(titleOf(app)).toHaveText('Old Roses');

  const typing = await app.page.context().newCDPSession(app.page);
  const compose = (text) =>
    typing.send('Input.imeSetComposition', {
      text,
      selectionStart: text.length,
      selectionEnd: text.length,
    });
  await app.press(`${MOD}+End`);
  await app.type(' [[');
  await compose('に');
  await see(offered).toHaveText(['Create note “に”']);
  await compose('にほん');
  await typing.send('Input.insertText', { text: '日本' });
  await app.press('Enter');
  await see(app.editor.locator('p').last()).toHaveText('Prune in March 日本');

  await app.clickMenu('copyNoteLink');
  await see(app.page.getByText('Link copied')).toBeVisible();
  await app.write('Pasted\nwords');
  await app.press('Shift+Home', `${MOD}+v`, 'End', 'Enter', `${MOD}+v`);
  await see(links).toHaveText(['words', 'Old Roses']);
  const [pasted] = await ask(app, 'findNotesByTitle', { title: 'Pasted' });
  const readPasted = () => ask(app, 'readNote', { id: pasted.id, format: 'markdown' });
  const address = `russet://note/${ids.roses}`;
  await expect.poll(readPasted).toContain(`[words](${address}#)\n\n[Old Roses](${address})`);
  await app.press(`${MOD}+z`);
  await see(links).toHaveText(['words']);
  await app.press(`${MOD}+Shift+z`);
  await expect.poll(readPasted).toContain(`[Old Roses](${address})`);

  // A selected link that someone else deletes.
  await ask(app, 'closeReplica', { replica: -1 });
  const other = await joinNote(app);
  await app.press(`${MOD}+End`, 'ArrowLeft');
  await other((fragment) => fragment.get(2).delete(0, 1));
  await see(links).toHaveText(['words']);
});

test('Back and Forward go through the notes that were visited, and a link can name a heading', async () => {
  const ids = {};
  const app = await launch({
    dataDir: await seed(async (host) => {
      for (const name of ['Three', 'Two', 'One']) ids[name] = await host.add(name);
      const filler = 'Line\n\n'.repeat(60);
      const far = await addMarkdown(host, `Far\n\n${filler}## Next steps?\n\n${filler}`);
      await addMarkdown(host, `Start\n\n[go on](russet://note/${far}#next-steps)`);
    }),
  });
  const go = async (key, title) => {
    await app.press(key);
    await see(titleOf(app)).toHaveText(title);
  };
  await see(app.editor).toBeFocused();
  await see(app.button('Back')).toBeHidden();
  await app.editor.getByRole('link').click();
  await see(app.editor.getByRole('heading')).toBeInViewport();
  await app.type('!');
  await see(app.editor.getByRole('heading')).toHaveText('Next steps?!');

  await app.note('One').click();
  await go('ArrowDown', 'Two');
  await go('ArrowDown', 'Three');
  await go(BACK, 'One');
  await see(app.list).toBeFocused();
  await app.search.fill('two');
  await see(titleOf(app)).toHaveText('Two');
  await app.search.fill('');
  await see(titleOf(app)).toHaveText('One');
  await app.button('Forward').click();
  await see(titleOf(app)).toHaveText('Three');
  await see(app.button('Forward')).toBeDisabled();
  await see(app.editor).toBeFocused();

  await ask(app, 'trashNotes', { ids: [ids.One] });
  await ask(app, 'eraseNotes', { ids: [ids.One] });
  await go(BACK, 'Far');
  await see(app.editor.getByRole('heading')).toBeInViewport();
  const session = await app.page.context().newCDPSession(app.page);
  for (const type of ['mousePressed', 'mouseReleased'])
    await session.send('Input.dispatchMouseEvent', { type, button: 'back', x: 600, y: 20 });
  await see(titleOf(app)).toHaveText('Start');
  await go(FORWARD, 'Far');
});

test('a web link has a card that opens, edits and removes it, and outlasts another’s edits', async () => {
  const app = await launch({
    dataDir: await seed((host) =>
      addMarkdown(host, 'Reading\n\nFirst [a page](https://example.com/a)\n\nThen more'),
    ),
  });
  await app.electron.evaluate(
    ({ shell }) => (shell.openExternal = async (url) => (globalThis.opened = url)),
  );
  const opened = () => app.electron.evaluate(() => globalThis.opened);
  const card = app.page.getByRole('dialog', { name: 'Link Actions' });
  const link = app.editor.getByRole('link');
  await see(app.editor).toBeFocused();
  const other = await joinNote(app);

  await link.hover();
  await see(card).toContainText('example.com/a');
  await other((fragment) => fragment.get(1).get(0).insert(0, 'A'));
  await see(app.editor).toContainText('AFirst');
  await checkThemes(app, 'link-card');
  await app.button('Edit').click();
  await app.type('example.org\n');
  await see(link).toHaveAttribute('href', 'https://example.org');
  await link.hover();
  await app.button('Open').click();
  await expect.poll(opened).toBe('https://example.org');
  await app.button('Remove').click();
  await see(link).toBeHidden();
  await see(card).toBeHidden();
  await app.page.mouse.move(0, 0);

  await app.press(`${MOD}+z`, `${MOD}+z`, `${MOD}+End`, 'ArrowUp', 'End');
  await see(card).toBeHidden();
  await app.press('ArrowLeft');
  await see(card).toContainText('example.com/a');
  await other((fragment) => fragment.get(1).get(0).insert(0, 'B'));
  await see(app.editor).toContainText('BAFirst');
  await see(card).toBeVisible();
  await app.press('Alt+Enter');
  await expect.poll(opened).toBe('https://example.com/a');
  await app.type('x');
  await see(card).toBeHidden();
  await see(link).toHaveText('a pagxe');
});
