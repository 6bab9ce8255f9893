// Playwright's keys skip the native menus and the keyboard layout, so these come from X.
import { expect, test } from 'vitest';
import { request, see, seed } from '../support/app.js';
import { copy } from '../support/clipboard.js';
import { readGuideShortcuts } from '../support/guide.js';
import { lock, PASSWORD } from '../support/locks.js';
import { launchWithRealKeys } from '../support/real-keys.js';
import { addNotes, CHECKS, returnToScratch } from '../support/shortcut-checks.js';

const X_NAMES = {
  Mod: 'ctrl',
  Alt: 'alt',
  Shift: 'shift',
  Enter: 'Return',
  Plus: 'plus',
  '=': 'equal',
  '-': 'minus',
  ',': 'comma',
  '[': 'bracketleft',
  ']': 'bracketright',
  '\\': 'backslash',
};

/** xdotool takes a number for a key's place. It adds the Shift or AltGr that a symbol needs. */
function toXdotool(shortcut) {
  const parts = shortcut.split('+').map((part) => {
    if (/^\d$/.test(part)) return String(part === '0' ? 19 : 9 + Number(part));
    if (/^[A-Z]$/.test(part)) return part.toLowerCase();
    if (shortcut.includes('Alt') && '[]'.includes(part)) return part === '[' ? '34' : '35';
    return X_NAMES[part] ?? part;
  });
  return parts.join('+');
}

/** The page acts on a shortcut. If a menu acted too, it would be done twice. */
const watchMenus = (app) =>
  app.electron.evaluate(({ Menu }) => {
    globalThis.accelerated = [];
    const itemsOf = (menu) =>
      menu.items.flatMap((item) => (item.submenu ? itemsOf(item.submenu) : item));
    for (const item of itemsOf(Menu.getApplicationMenu())) {
      const { click } = item;
      item.click = (event, ...rest) => {
        if (event?.triggeredByAccelerator) globalThis.accelerated.push(item.label);
        click(event, ...rest);
      };
    }
  });

const onLinux = test.runIf(process.platform === 'linux');

onLinux.for([
  ['us', 'qy'],
  ['de', 'qz'],
  ['fr', 'ay'],
])(
  'each shortcut in the guide acts once on the %s layout',
  { timeout: 180_000 },
  async ([layout, letters]) => {
    let ids;
    const dataDir = await seed(async (host) => (ids = await addNotes(host)));
    const app = await launchWithRealKeys({ dataDir, layout });
    await watchMenus(app);

    // The first and sixth letter keys show that the layout is in force.
    await app.search.focus();
    await app.xdotool('key', '24', '29');
    await see(app.search).toHaveValue(letters);
    await app.search.fill('');

    async function check(label, ...args) {
      await returnToScratch(app);
      try {
        await CHECKS[label]({ app, ids, hit: () => app.xdotool(...args) });
      } catch (cause) {
        throw new Error(`${label}, by ${args.join(' ')}: ${cause.message}`, { cause });
      }
    }

    for (const { label, shortcut, alternates } of readGuideShortcuts()) {
      for (const each of [shortcut, ...alternates]) await check(label, 'key', toXdotool(each));
    }
    await check('Zoom In', 'key', 'ctrl+KP_Add');
    await check('Zoom Out', 'key', 'ctrl+KP_Subtract');
    await app.xdotool('mousemove', '800', '500');
    await check('Zoom In', 'keydown', 'ctrl', 'click', '4', 'keyup', 'ctrl');
    await check('Zoom Out', 'keydown', 'ctrl', 'click', '5', 'keyup', 'ctrl');
    expect(await app.electron.evaluate(() => globalThis.accelerated)).toEqual([]);
  },
);

onLinux.for(['richtext', 'text'])(
  'a paste straight after a cut has the words, in %s',
  async (mode) => {
    const dataDir = await seed(async (host) => {
      await host.actions.convertNote({ id: await host.add('Title\nwords'), mode });
    });
    const app = await launchWithRealKeys({ dataDir, layout: 'us' });
    await see(app.editor).toBeFocused();
    const keys = ['Home', 'shift+End', 'ctrl+x', 'End', 'ctrl+v', 'x'];
    for (let round = 1; round <= 15; round += 1) {
      await app.xdotool('key', '--delay', String((round % 3) * 3), ...keys);
      await see(app.editor).toHaveText(`Titlewords${'x'.repeat(round)}`);
    }
  },
);

onLinux('a note is written with real keys, and Undo leaves what was typed', async () => {
  let id;
  const dataDir = await seed(async (host) => (id = await host.add('Pancakes')));
  const app = await launchWithRealKeys({ dataDir, layout: 'us' });
  const type = (text) => app.xdotool('type', '--delay', '15', '--', text);
  const press = (...keys) => app.xdotool('key', ...keys);
  await see(app.editor).toBeFocused();

  await type('\r[] eggs\r');
  await copy(app, { text: 'milk\nflour\n' });
  await press('ctrl+v', 'shift+Tab', 'shift+Tab');
  await type(' sifted\r- ');
  await press('ctrl+z');
  await type('no list\r');
  await press('ctrl+e');
  await type('180');
  await press('Right');
  await type(' degrees');
  await expect
    .poll(() => request(app, 'readNote', { id, format: 'markdown' }))
    .toBe('Pancakes\n\n- [ ] eggs\n- [ ] milk\n\nflour sifted\n\n\\- no list\n\n`180` degrees\n');
});

onLinux('no cursor key is lost while the note is being changed from elsewhere', async () => {
  const line = 'ilitjifilt'.repeat(6);
  let id;
  const dataDir = await seed(async (host) => {
    id = await host.actions.createNote({ text: `${line}\n\nlog`, format: 'markdown' });
    host.preferences.set('openNoteId', id);
  });
  const app = await launchWithRealKeys({ dataDir, layout: 'us' });
  await app.editor.getByText(line).click();
  await app.xdotool('key', 'End');

  let isPressing = true;
  async function keepChanging() {
    while (isPressing) await request(app, 'appendToNote', { id, text: 'more' });
  }
  const changing = keepChanging();
  await app.xdotool('key', '--delay', '30', ...Array(50).fill('Left'), 'X');
  isPressing = false;
  await changing;
  await see(app.editor).toContainText(`${line.slice(0, 10)}X${line.slice(10)}`);
  await see(app.editor).toContainText('more');
});

onLinux('a note’s own window takes keys if the note is plain text, a sheet or locked', async () => {
  const ids = {};
  const dataDir = await seed(async (host) => {
    for (const name of ['text', 'sheet', 'locked']) ids[name] = await host.add(name);
    for (const mode of ['text', 'sheet']) await host.actions.convertNote({ id: ids[mode], mode });
    await lock(host, ids.locked);
    host.preferences.set('openNoteId', await host.add('Other'));
  });
  const app = await launchWithRealKeys({ dataDir, layout: 'us' });

  for (const [name, noteId] of Object.entries(ids)) {
    const own = await app.nextWindow(() => request(app, 'openNoteWindow', { noteId }));
    await see(own.page.locator(':focus')).toBeVisible();
    await app.focus(own);
    const password = name === 'locked' ? `${PASSWORD}\r` : '';
    await app.xdotool('type', '--delay', '15', `${password}typed\r`);
    await expect.poll(() => request(app, 'readNote', { id: noteId })).toContain('typed');
  }
  expect(await request(app, 'readNote', { id: ids.locked })).not.toContain(PASSWORD);
});
