import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { launch, MOD, see, seed } from '../support/app.js';
import { copy } from '../support/clipboard.js';
import { startHost } from '../support/host.js';
import { joinNote } from '../support/other-editor.js';
import { element } from '../support/yjs.js';

test('formats are set by toolbar, shortcut and menu, shown in the toolbar, and kept', async () => {
  let app = await launch();
  await app.resize(1280, 760);
  await app.write('Formats\n');
  const marks = {
    Bold: 'strong',
    Italic: 'em',
    Underline: 'u',
    Strikethrough: 's',
    Highlight: 'mark',
    'Inline Code': 'code',
  };
  for (const name of Object.keys(marks)) {
    await app.button(name).click();
    await app.type(name);
    await see(app.button(name)).toHaveAttribute('aria-pressed', 'true');
    await app.button(name).click();
    await app.type(' ');
    await see(app.button(name)).toHaveAttribute('aria-pressed', 'false');
  }
  for (const level of [1, 2, 3]) {
    await app.press('Enter', `${MOD}+Alt+${level}`);
    await app.type(`Level ${level}`);
    await see(app.button(`Style: Heading ${level}`)).toBeVisible();
  }
  await app.press('Enter', `${MOD}+Shift+7`);
  await app.type('outer\n');
  await app.press('Tab');
  await app.type('inner');
  await see(app.button('Numbered List')).toHaveAttribute('aria-pressed', 'true');
  await app.type('\n\n\n');
  await app.button('Style: Body').click();
  await app.menuItem('Quote').click();
  await app.type('quoted\n\n---```\ncode()\n\n\nwords');
  await app.press('Shift+Home', `${MOD}+Shift+k`);
  await app.type('example.com\n');
  await see(app.editor.locator('a')).toHaveText('words');
  await app.press('End', 'Enter');
  await app.clickMenu('bulletList');
  await see(app.editor.locator('ul')).toBeVisible();

  app = await app.restart();
  const expected = {
    h1: 'Level 1',
    h2: 'Level 2',
    h3: 'Level 3',
    'ol ol li': 'inner',
    blockquote: 'quoted',
    pre: 'code()',
    hr: '',
    'ul li': '',
  };
  for (const [name, tag] of Object.entries(marks)) expected[`p > ${tag}`] = name;
  for (const [selector, text] of Object.entries(expected))
    await see(app.editor.locator(selector)).toHaveText(text);

  await app.electron.evaluate(
    ({ shell }) => (shell.openExternal = async (url) => (globalThis.opened = url)),
  );
  await app.editor.getByRole('link').click();
  await expect
    .poll(() => app.electron.evaluate(() => globalThis.opened))
    .toBe('https://example.com');
});

test('undo and redo outlast a change of theme, layout and toolbar', async () => {
  const app = await launch();
  await app.write('Typed');
  await app.setTheme('dark');
  await see(app.page.locator('body')).toHaveCSS('background-color', 'rgb(30, 28, 26)');
  await app.press(`${MOD}+\\`);
  await app.resize(600, 500);
  await see(app.button('Undo')).toBeHidden();
  await app.press(`${MOD}+z`);
  await see(app.editor).not.toContainText('Typed');
  await app.press(`${MOD}+Shift+z`);
  await see(app.editor).toHaveText('Typed');
});

test('pasted text keeps its lines, and pasted markup stays inert', async () => {
  const app = await launch();
  await app.write('Pasted\n');
  const paste = async (content) => {
    await copy(app, content);
    await app.press(`${MOD}+v`);
  };
  await paste({ text: '<img src=x onerror=alert(1)>\r\n\r\nlast' });
  await see(app.editor.locator('p')).toHaveText([
    'Pasted',
    '<img src=x onerror=alert(1)>',
    '',
    'last',
  ]);
  await see(app.note('Pasted')).toContainText('<img src=x');
  await app.press('Enter');
  await paste({
    text: 'x',
    html: '<p><span style="font-weight:700">heavy</span> <a href="javascript:alert(1)">link</a><script>alert(1)</script></p>',
  });
  await see(app.editor.locator('p').last()).toHaveText('heavy link');
  await see(app.editor.locator('strong')).toHaveText('heavy');
  await see(app.editor.locator('a, script, img[src]')).toHaveCount(0);

  await app.press('Enter');
  await paste({
    text: 'x',
    html: '<table><tr><th>a</th> <th><p>b</p></th></tr><tr><td></td><td><i>c</i></td></tr></table>',
  });
  const lastLines = async () => (await app.editor.locator('p').allTextContents()).slice(-4);
  await expect.poll(lastLines).toEqual(['a', 'b', '', 'c']);
  await app.press(`${MOD}+a`);
  await paste({ html: '<p><img alt=""></p>' });
  await see(app.page.getByText('The clipboard holds nothing')).toBeVisible();
  expect(await lastLines()).toEqual(['a', 'b', '', 'c']);
});

test('a misspelled word has suggestions, with no download', async () => {
  const app = await launch();
  await app.electron.evaluate(
    ({ Menu }) =>
      (Menu.prototype.popup = function () {
        globalThis.textMenu = this;
      }),
  );
  await app.write('Spelling\nrecieve the parcels ');
  await expect
    .poll(async () => {
      await app.editor
        .locator('p')
        .last()
        .click({ button: 'right', position: { x: 15, y: 10 } });
      return app.electron.evaluate(() => globalThis.textMenu?.items.map(({ label }) => label));
    })
    .toContain('receive');
  await app.electron.evaluate(() =>
    globalThis.textMenu.items.find(({ label }) => label === 'receive').click(),
  );
  await see(app.editor).toContainText('receive the parcels');
});

const callout = () => element('callout', element('paragraph', 'from the future'));

test('a note from a newer version is read-only, and nothing in it is deleted', async () => {
  let id, before;
  const dataDir = await seed(async (host) => {
    id = await host.add('Newer');
    await host.edit(id, (body) => body.asRichText().push([callout()]));
    before = await host.edit(id, ({ ydoc }) => Y.encodeStateAsUpdate(ydoc));
  });
  const app = await launch({ dataDir });
  await see(app.page.getByText('Update Russet to edit this note')).toBeVisible();
  await app.editor.click();
  await app.type('x');
  await see(app.editor).toHaveText('Newerfrom the future');
  await app.quit();
  expect(await startHost({ dataDir }).edit(id, ({ ydoc }) => Y.encodeStateAsUpdate(ydoc))).toEqual(
    before,
  );
});

test('another editor’s changes disturb neither composition, selection, a link popup nor undo', async () => {
  const app = await launch({ dataDir: await seed((host) => host.add('Title\nmine')) });
  await see(app.editor).toBeFocused();
  const other = await joinNote(app);
  const typeInTitle = async (text) => {
    await other((fragment) => fragment.get(0).get(0).insert(0, text));
    await see(app.editor.locator('p').first()).toContainText(text);
  };

  await app.press(`${MOD}+End`);
  const session = await app.page.context().newCDPSession(app.page);
  await session.send('Input.imeSetComposition', {
    text: 'にほ',
    selectionStart: 2,
    selectionEnd: 2,
  });
  await typeInTitle('A');
  await session.send('Input.imeSetComposition', {
    text: 'にほん',
    selectionStart: 3,
    selectionEnd: 3,
  });
  await session.send('Input.insertText', { text: '日本' });
  await see(app.editor.locator('p')).toHaveText(['ATitle', 'mine日本']);

  await app.press('Shift+Home', `${MOD}+Shift+k`);
  await app.type('example');
  await typeInTitle('B');
  await app.type('.com\n');
  await see(app.editor.getByRole('link')).toHaveText('mine日本');

  while (await app.button('Undo').isEnabled()) await app.press(`${MOD}+z`);
  await see(app.editor.locator('p')).toHaveText(['BATitle', 'mine']);

  const id = await other((fragment) => fragment.push([callout()]));
  await see(app.page.getByText('Update Russet to edit this note')).toBeVisible();
  await app.quit();
  expect(await startHost({ dataDir: app.dataDir }).read(id)).toBe('BATitle\nmine\nfrom the future');
});

test('undo stops at new lines, Markdown, formats, pastes and jumps of the cursor', async () => {
  const app = await launch();
  await app.electron.evaluate(({ clipboard }) => clipboard.writeText('P'));
  await app.write('Title\n- a');
  await app.press(`${MOD}+b`, 'b', `${MOD}+v`, 'c', 'Home', 'd');
  await see(app.editor).toHaveText('TitledabPc');
  for (const rest of ['abPc', 'abP', 'ab', 'a', '', '-', '']) {
    await app.press(`${MOD}+z`);
    await see(app.editor).toHaveText(`Title${rest}`);
  }
});

test('a note opens at its top with the cursor at its end, and later as it was left', async () => {
  const dataDir = await seed(async (host) => {
    await host.add('Short');
    await host.add(`Long${'\nline'.repeat(80)}`);
  });
  const app = await launch({ dataDir });
  const lines = app.editor.locator('p');
  async function open(title) {
    await app.note(title).click();
    await see(lines.first()).toHaveText(title);
    await app.press('Enter');
    await see(app.editor).toBeFocused();
  }
  await open('Long');
  await see(lines.first()).toBeInViewport();
  await app.press('1', 'ArrowLeft', 'ArrowLeft');
  await open('Short');
  await open('Long');
  await see(lines.last()).toBeInViewport();
  await app.type('2');
  await see(lines.last()).toHaveText('lin2e1');
});
