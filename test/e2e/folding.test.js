import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { launch, MOD, see, seed } from '../support/app.js';
import { joinNote } from '../support/other-editor.js';
import { checkThemes } from '../support/themes.js';

const FOLD = `${MOD}+Alt+[`;
const NOTE = 'Trip\n\n## Pack\n\nboots\n\n### Food\n\n- apples\n\n## Route\n\nnorth';
const ALL = ['Trip', 'Pack', 'boots', 'Food', 'apples', 'Route', 'north'];

const shows = ({ editor }, lines) => see(editor.locator('> :visible')).toHaveText(lines);

/** The open note's whole Yjs state, as the host has it. */
const storedNote = ({ page }, replica) =>
  page.evaluate(async (each) => {
    const noteId = document
      .querySelector('[aria-activedescendant^=note-]')
      .getAttribute('aria-activedescendant')
      .slice(5);
    return [...(await window.russet.request('openReplica', { replica: each, noteId })).value.state];
  }, replica);

async function pressChevron({ editor, page }, name) {
  const { x, y, height } = await editor.getByRole('heading', { name }).boundingBox();
  await page.mouse.click(x - 10, y + height / 2);
}

test('headings fold on this device, stay folded, and open for whatever needs them', async () => {
  const first = await launch({
    dataDir: await seed((host) =>
      host.actions.createNote({ text: NOTE, folderId: null, format: 'markdown' }),
    ),
  });
  await see(first.editor).toBeFocused();
  const unfolded = await storedNote(first, -2);
  await first.press(FOLD);
  await pressChevron(first, 'Pack');
  await shows(first, ['Trip', 'Pack', 'Route']);
  expect(await storedNote(first, -3)).toEqual(unfolded);
  await checkThemes(first, 'folding');
  await first.electron.evaluate(({ BrowserWindow }) => {
    BrowserWindow.getAllWindows()[0].webContents.print = () => {};
  });
  await first.clickMenu('print');
  await first.page.emulateMedia({ media: 'print' });
  await see(first.page.locator('.print-sheet .note-content > :visible')).toHaveText(ALL);
  await first.page.emulateMedia({ media: 'screen' });

  const app = await first.restart();
  await see(app.editor).toBeFocused();
  await shows(app, ['Trip', 'Pack', 'Route']);
  const other = await joinNote(app);
  await other((fragment) => {
    fragment.get(2).get(0).insert(0, 'big ');
    const line = new Y.XmlElement('paragraph');
    line.insert(0, [new Y.XmlText('June')]);
    fragment.insert(1, [line]);
  });
  await shows(app, ['Trip', 'June', 'Pack', 'Route']);
  await other((fragment) => {
    fragment.delete(1, 1);
    fragment.get(2).get(0).delete(0, 4);
  });

  await app.press('ArrowUp', 'End', 'ArrowRight', 'End');
  await app.type('s');
  await shows(app, ['Trip', 'Pack', 'Routes']);
  await app.press('Backspace', 'Delete');
  await shows(app, ['Trip', 'Pack', 'Route', 'north']);
  await app.press(FOLD, 'Enter');
  await app.type('go');
  await shows(app, ['Trip', 'Pack', 'Route', 'go', 'north']);
  await app.press(FOLD, `${MOD}+z`);
  await shows(app, ['Trip', 'Pack', 'Route', '', 'north']);
  await app.press(`${MOD}+z`, `${MOD}+f`);
  await app.type('apples');
  await shows(app, ALL);
  await app.press('Escape', FOLD);
  await shows(app, ALL.toSpliced(4, 1));

  const dots = await app.editor.getByRole('heading', { name: 'Food' }).evaluate((heading) => {
    const range = new Range();
    range.selectNodeContents(heading);
    return range.getBoundingClientRect().toJSON();
  });
  await app.page.mouse.click(dots.right + 16, dots.top + dots.height / 2);
  await shows(app, ALL);

  await pressChevron(app, 'Pack');
  await app.search.fill('boots');
  await shows(app, ALL);

  // The heading that ended the fold becomes text, which must not vanish into it.
  await pressChevron(app, 'Pack');
  await shows(app, ['Trip', 'Pack', 'Route', 'north']);
  await other((fragment) => fragment.get(5).removeAttribute('level'));
  await shows(app, ALL);

  await pressChevron(app, 'Pack');
  await shows(app, ['Trip', 'Pack']);
  await app.press(`${MOD}+Alt+]`);
  await shows(app, ALL);
  const { value } = await app.page.evaluate(() => window.russet.request('connect', {}));
  expect(value.preferences.foldedHeadings).toEqual([]);
});
