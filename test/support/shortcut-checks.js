// What each shortcut in the guide must do. A check is given `hit`, which presses its key once.
import { expect } from 'vitest';
import { MOD, request, see } from './app.js';
import { copy } from './clipboard.js';

/** The notes that the checks expect. "Scratch" is open at the start of each. */
export async function addNotes(host) {
  await host.addFolder('Work');
  const other = await host.add('Other');
  const scratch = await host.add('Scratch');
  const link = `[Scratch](russet://note/${scratch})`;
  await host.actions.createNote({ text: `Source\n\n${link}`, format: 'markdown' });
  await host.whenIndexed();
  return { scratch, other };
}

const markdownOf = async (app, id) =>
  (await request(app, 'readNote', { id, format: 'markdown' })).trim();

/** Gives the open note this Markdown below its title, and puts the cursor at the end. */
async function start({ app, ids }, markdown) {
  await request(app, 'writeNote', { id: ids.scratch, text: 'Scratch\n\n…', format: 'markdown' });
  await see(app.editor).toHaveText('Scratch…');
  const text = `Scratch\n\n${markdown}`;
  await request(app, 'writeNote', { id: ids.scratch, text, format: 'markdown' });
  await see(app.editor).not.toContainText('…');
  await app.editor.focus();
  await app.press('Control+End');
}

const expectText = ({ app, ids }, markdown) =>
  expect.poll(() => markdownOf(app, ids.scratch)).toBe(`Scratch\n\n${markdown}`);

/** A check that the key turns one text into another, after some keys that place the cursor. */
const turns = (before, after, ...keys) =>
  async function check(scene) {
    await start(scene, before);
    await scene.app.press(...keys);
    await scene.hit();
    await expectText(scene, after);
  };

const marks = (after) => turns('word', after, 'Shift+Home');

/** A check that the key shows something, which Escape then closes. */
const opens = (locate) =>
  async function check({ app, hit }) {
    await hit();
    await see(locate(app.page)).toBeVisible();
    await app.press('Escape');
    await see(locate(app.page)).toBeHidden();
  };

const opensDialog = (name) => opens((page) => page.getByRole('dialog', { name }));

const focuses = (locate, from = (app) => app.editor) =>
  async function check({ app, hit }) {
    await from(app).focus();
    await hit();
    await see(locate(app)).toBeFocused();
  };

const countNotes = async (app) => (await request(app, 'countNotes')).all;

/** A check that the key adds one note. The note is then taken away again. */
async function addsNote({ app, hit }) {
  const before = await countNotes(app);
  await hit();
  await expect.poll(() => countNotes(app)).toBe(before + 1);
  await see(app.titles).toHaveCount(before + 1);
  await app.clickMenu('deleteNote');
  await see(app.titles).toHaveCount(before);
}

/** A check that the key asks the system for one dialog, which is counted and not shown. */
const asksSystem = (name) =>
  async function check({ app, hit }) {
    await app.electron.evaluate(({ BrowserWindow, dialog }) => {
      globalThis.asked = [];
      BrowserWindow.getAllWindows()[0].webContents.print = (_options, done) => {
        globalThis.asked.push('print');
        done(true);
      };
      dialog.showOpenDialog = async () => {
        globalThis.asked.push('open');
        return { canceled: true, filePaths: [] };
      };
    });
    await hit();
    await expect.poll(() => app.electron.evaluate(() => globalThis.asked)).toEqual([name]);
  };

const zooms = (from, to) =>
  async function check({ app, hit }) {
    const native = await app.electron.browserWindow(app.page);
    const set = (level) => native.evaluate((each, to) => each.webContents.setZoomLevel(to), level);
    await set(from);
    await hit();
    await expect.poll(() => native.evaluate((each) => each.webContents.getZoomLevel())).toBe(to);
    await set(0);
  };

const stepsMatch = (expected) =>
  async function check(scene) {
    const { app, hit } = scene;
    await start(scene, 'zip zip zip zip');
    await app.press('Control+Home', `${MOD}+f`);
    await app.page.getByRole('textbox', { name: 'Find', exact: true }).fill('zip');
    const bar = app.page.getByRole('search', { name: 'Find in note' });
    await see(bar).toContainText('1 of 4');
    await hit();
    await see(bar).toContainText(expected);
    await app.press('Escape');
  };

async function visit(app, ...titles) {
  for (const title of titles) {
    await app.note(new RegExp(`^${title}`)).click();
    await see(app.selected).toHaveText(title);
  }
}

/** By the guide's name for each. */
export const CHECKS = {
  'New Note': addsNote,
  'Duplicate Note': addsNote,
  'New Folder': opens((page) => page.getByRole('navigation').getByRole('textbox')),
  async 'Pin or Unpin Note'({ app, hit }) {
    await hit();
    await see(app.list.getByText('Pinned')).toBeVisible();
    await hit();
    await see(app.list.getByText('Pinned')).toBeHidden();
  },
  'Move Note to': opensDialog('Move to a folder'),
  Print: asksSystem('print'),
  async 'Delete, in the List'({ app, hit }) {
    await request(app, 'createNote', { text: 'Spare' });
    await visit(app, 'Spare');
    const before = await countNotes(app);
    await hit();
    await see(app.titles).toHaveCount(before - 1);
  },
  async 'Rename Folder'(scene) {
    await scene.app.folder('Work').click();
    await opens((page) => page.getByRole('navigation').getByRole('textbox'))(scene);
    await scene.app.folder('All Notes').click();
  },
  async 'Menu, in the List or Sidebar'(scene) {
    await scene.app.list.focus();
    await opens((page) => page.getByRole('menu'))(scene);
  },

  Undo: turns('word', 'worda', 'a', 'Home', 'b'),
  Redo: turns('word', 'worda', 'a', 'Home', 'b', `${MOD}+z`, `${MOD}+z`),
  async 'Paste as Plain Text'(scene) {
    await start(scene, 'word');
    await copy(scene.app, { text: 'once', html: '<b>once</b>' });
    await scene.hit();
    await expectText(scene, 'wordonce');
    await scene.app.xdotool('key', 'x');
    await expectText(scene, 'wordoncex');
  },
  'Add Picture or File': asksSystem('open'),
  'Search Notes': focuses((app) => app.search),
  'Find in Note': opens((page) => page.getByRole('search', { name: 'Find in note' })),
  'Find and Replace': opens((page) => page.getByRole('textbox', { name: 'Replace with' })),
  'Find Next': stepsMatch('2 of 4'),
  'Find Previous': stepsMatch('4 of 4'),

  Bold: marks('**word**'),
  Italic: marks('*word*'),
  Underline: marks('<u>word</u>'),
  Strikethrough: marks('~~word~~'),
  Highlight: marks('==word=='),
  'Inline Code': marks('`word`'),
  Link: opens((page) => page.getByRole('dialog')),
  async 'Open Link'(scene) {
    await start(scene, `[there](russet://note/${scene.ids.other}#)`);
    await scene.app.press('ArrowLeft');
    await scene.hit();
    await see(scene.app.selected).toHaveText('Other');
  },

  'Heading 1': turns('word', '# word'),
  'Heading 2': turns('word', '## word'),
  'Heading 3': turns('word', '### word'),
  Body: turns('## word', 'word'),
  Quote: turns('word', '> word'),
  'Code Block': turns('word', '```\nword\n```'),
  async 'Fold or Unfold Section'(scene) {
    await start(scene, '## Part\n\nword');
    await scene.hit();
    await see(scene.app.editor.getByText('word')).toBeHidden();
    await scene.hit();
    await see(scene.app.editor.getByText('word')).toBeVisible();
  },
  async 'Unfold All Sections'(scene) {
    await start(scene, '## Part\n\nword');
    await scene.app.clickMenu('toggleFold');
    await see(scene.app.editor.getByText('word')).toBeHidden();
    await scene.hit();
    await see(scene.app.editor.getByText('word')).toBeVisible();
  },

  'Numbered List': turns('word', '1. word'),
  'Bulleted List': turns('word', '- word'),
  Checklist: turns('word', '- [ ] word'),
  'Tick or Untick Item': turns('- [ ] word', '- [x] word'),
  Indent: turns('- a\n  - b\n- c', '- a\n  - b\n  - c'),
  Outdent: turns('- a\n  - b', '- a\n- b'),
  'Move Item Up': turns('- a\n- b\n- c', '- a\n- c\n- b'),
  'Move Item Down': turns('- a\n- b\n- c', '- b\n- a\n- c', 'ArrowUp', 'ArrowUp'),

  'Command Palette': opensDialog('Command palette'),
  'Go to Folders': focuses((app) => app.sidebar.getByRole('tree')),
  'Go to Note List': focuses((app) => app.list),
  'Go to Editor': focuses(
    (app) => app.editor,
    (app) => app.list,
  ),
  'Go to Backlinks': focuses((app) => app.page.getByLabel('Backlinks').getByRole('button')),
  async Back({ app, hit }) {
    await visit(app, 'Other', 'Source');
    await hit();
    await see(app.selected).toHaveText('Other');
  },
  async Forward({ app, hit }) {
    await visit(app, 'Other', 'Source');
    for (const title of ['Other', 'Scratch']) {
      await app.clickMenu('goBack');
      await see(app.selected).toHaveText(title);
    }
    await hit();
    await see(app.selected).toHaveText('Other');
  },

  async 'Open in New Window'({ app, hit }) {
    const own = await app.nextWindow(hit);
    await see(own.editor).toContainText('Scratch');
    await Promise.all([own.page.waitForEvent('close'), own.native('close')]);
    await app.focus(app);
  },
  async 'Close Window'({ app, hit }) {
    const own = await app.nextWindow(() => app.clickMenu('openInNewWindow'));
    await see(own.editor).toContainText('Scratch');
    await app.focus(own);
    await Promise.all([own.page.waitForEvent('close'), hit()]);
    await app.focus(app);
  },
  async 'Show or Hide Sidebar'({ app, hit }) {
    await hit();
    await see(app.sidebar).toBeHidden();
    await hit();
    await see(app.sidebar).toBeVisible();
  },
  'Zoom In': zooms(0, 0.5),
  'Zoom Out': zooms(0, -0.5),
  'Actual Size': zooms(1, 0),
  Settings: opensDialog('Settings'),
  'Keyboard Shortcuts': opensDialog('Keyboard Shortcuts'),
};

/** Opens "Scratch", with the focus in it. */
export async function returnToScratch(app) {
  if ((await app.selected.allTextContents()).join() !== 'Scratch') await visit(app, 'Scratch');
  await see(app.editor).toContainText(/^Scratch/);
  await app.editor.focus();
}
