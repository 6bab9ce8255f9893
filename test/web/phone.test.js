// What makes the interface fit a phone.
import { expect, test } from 'vitest';
import { see } from '../support/app.js';
import { attach, createPng } from '../support/attachments.js';
import { expectAccessible } from '../support/axe.js';
import { addMarkdown, startPair } from '../support/browser.js';
import { eventually } from '../support/devices.js';
import { lock, PASSWORD } from '../support/locks.js';
import { checkThemes } from '../support/themes.js';

const addThree = async (desk) => {
  for (const title of ['One', 'Two', 'Three']) await desk.add(`${title}\nbody`);
};

test('one pane shows at a time, and the system’s Back closes what is on top', async () => {
  const { phone, relay, desk } = await startPair(addThree);
  await see(phone.editor).toHaveCount(0);
  await phone.note('Two').tap();
  await see(phone.editor).toContainText('Two');
  await see(phone.list).toBeHidden();
  await phone.choose('More Actions', 'Version History');
  await see(phone.dialog).toBeVisible();
  await phone.back();
  await see(phone.dialog).toHaveCount(0);
  await see(phone.editor).toBeVisible();
  await phone.back();
  await see(phone.list).toBeVisible();

  await phone.tap('Show Sidebar');
  await see(phone.sidebar).toBeVisible();
  await phone.back();
  await see(phone.sidebar).toHaveCount(0);

  // A new note that is left empty goes, and so does a note that is deleted elsewhere.
  await phone.tap('New Note');
  await see(phone.editor).toBeFocused();
  await phone.tap('Back to Notes');
  await see(phone.titles).toHaveText(['Three', 'Two', 'One']);
  await phone.note('One').tap();
  await see(phone.editor).toContainText('One');
  const { notes } = await desk.list();
  await desk.actions.trashNotes({ ids: [notes.find(({ title }) => title === 'One').id] });
  await see(phone.list).toBeVisible();

  await expect.poll(() => phone.page.evaluate(() => history.state?.depth ?? 0)).toBe(0);
  await phone.page.goBack();
  expect(phone.page.url()).not.toBe(relay.site);
});

test('a swipe pins or deletes, a short one does nothing, and a long press opens the menu', async () => {
  const { phone, desk } = await startPair(addThree);
  await phone.swipe(phone.note('Three'), -50);
  await phone.swipe(phone.note('One'), 150);
  await see(phone.titles).toHaveText(['One', 'Three', 'Two']);
  await phone.swipe(phone.note('Two'), -150);
  await eventually(desk.titles).toEqual(['One', 'Three']);
  await phone.tap('Undo');
  await see(phone.titles).toHaveText(['One', 'Three', 'Two']);

  await desk.addFolder('Home');
  await phone.longPress(phone.note('Three'));
  await phone.menuItem('Move to').tap();
  await phone.menuItem('Home').tap();
  await phone.tap('Show Sidebar');
  await see(phone.folder('Home')).toContainText('1');
  await phone.longPress(phone.folder('Home'));
  await see(phone.menuItem('Rename')).toBeVisible();
  await see(phone.menuItem('Export')).toHaveCount(0);
});

test('the format bar and the caret stay above a keyboard', async () => {
  const lines = Array.from({ length: 18 }, (_, at) => `line ${at}.`);
  const { phone } = await startPair((desk) => desk.add(['Long', ...lines].join('\n')));
  await phone.note('Long').tap();
  await phone.tapAtEndOf('line 15.');
  await phone.page.setViewportSize({ width: 390, height: 420 });

  const bar = phone.page.getByRole('toolbar', { name: 'Formatting' });
  const caretBottom = () =>
    phone.page.evaluate(() => getSelection().getRangeAt(0).getBoundingClientRect().bottom);
  await expect.poll(() => bar.evaluate((each) => each.getBoundingClientRect().bottom)).toBe(420);
  const { y: barTop } = await bar.boundingBox();
  await expect.poll(caretBottom).toBeLessThan(barTop);
  await phone.type('\nmore\nand more\n');
  await phone.tap('Bold');
  await see(phone.editor).toBeFocused();
  await phone.type('loud');
  await see(phone.editor.locator('strong')).toHaveText('loud');
  expect(await caretBottom()).toBeLessThan(barTop);
});

test('words that a keyboard composes are whole, while someone else types in the same line', async () => {
  const { phone, desk, filled: id } = await startPair((host) => host.add('Plan\nstart'));
  await phone.note('Plan').tap();
  await phone.tapAtEndOf('start');
  const lineOfDesk = (body) => body.asRichText().get(1).get(0);
  let theirs = '';

  for (const word of ['we', 'leave', 'early']) {
    await phone.commit(' ');
    for (let length = 1; length <= word.length; length += 1) {
      await phone.compose(word.slice(0, length));
      theirs = `${length}${theirs}`;
      await desk.edit(id, (body) => lineOfDesk(body).insert(0, String(length)));
      if (length % 2 === 0) await desk.actions.appendToNote({ id, text: 'below' });
      await see(phone.editor).toContainText(theirs);
    }
    await phone.commit(word);
  }
  // A correction replaces the word that is being composed.
  await phone.commit(' ');
  await phone.compose('tomorow');
  await desk.edit(id, (body) => lineOfDesk(body).insert(0, '!'));
  await see(phone.editor).toContainText('!');
  await phone.commit('tomorrow');

  const line = `!${theirs}start we leave early tomorrow`;
  await eventually(async () => (await desk.read(id)).split('\n')[1]).toBe(line);
  await see(phone.editor.locator('p').nth(1)).toHaveText(line);
});

test('turning the phone, adding a picture in mid-word and tapping it lose nothing', async () => {
  const { phone, desk } = await startPair(addThree);
  await phone.tap('New Note');
  await phone.type('Walk\n');
  await phone.compose('turn');
  await phone.page.setViewportSize({ width: 760, height: 390 });
  await phone.commit('turned ');
  await phone.page.setViewportSize({ width: 390, height: 760 });
  await phone.compose('word');
  const [picker] = await Promise.all([
    phone.page.waitForEvent('filechooser'),
    phone.tap('Take Photo'),
  ]);
  await picker.setFiles({ name: 'hill.png', mimeType: 'image/png', buffer: createPng(200, 80) });
  const picture = phone.editor.getByRole('img', { name: 'hill.png' });
  await see(picture).toBeVisible();
  await phone.compose('after');
  await phone.commit('after');
  await picture.tap();
  await see(phone.dialog.getByRole('img', { name: 'hill.png' })).toBeVisible();
  await phone.tap('Close');
  await picture.hover();
  await see(phone.editor.locator('.picture-grip')).toBeVisible();
  await phone.compose('beside');
  await phone.commit('beside');

  const [{ id }] = await desk.actions.findNotesByTitle({ title: 'Walk' });
  const markdown = () => desk.actions.readNote({ id, format: 'markdown' });
  await eventually(markdown).toMatch(/^Walk\n\nturned word\n\n!\[.*hill\.png\)beside\n\nafter\n$/);
  await phone.choose('More Actions', 'Lock Note');
  await phone.type(PASSWORD);
  await phone.page.getByLabel('Once more').tap();
  await phone.type(`${PASSWORD}\n`);
  await see(phone.text('This note is locked')).toBeVisible();
  expect(await phone.text('locked elsewhere').count()).toBe(0);
});

test('Back retraces a link, and ends a search', async () => {
  async function fill(desk) {
    const id = await desk.add('Target\nthere');
    await addMarkdown(desk, `Source\n\nsee [Target](russet://note/${id})`);
    await desk.actions.convertNote({ id, mode: 'text' });
  }
  const { phone } = await startPair(fill);
  await phone.note('Source').tap();
  await phone.editor.getByText('Target').tap();
  await see(phone.editor).toContainText('there');
  await see(phone.page.getByRole('toolbar')).toHaveCount(0);
  await phone.back();
  await see(phone.editor).toContainText('Source');
  await phone.back();
  await phone.search.tap();
  await phone.type('there');
  await see(phone.titles).toHaveText(['Target']);
  await phone.back();
  await see(phone.titles).toHaveCount(2);
});

/** Runs in the page. What can be tapped and is too small, and whatever scrolls or sticks out sideways. */
function findMisfits() {
  const describe = (element) => element.outerHTML.slice(0, 160);
  const isShown = (element) =>
    element.checkVisibility({ visibilityProperty: true }) && !element.closest('[inert]');
  const all = (selector) => [...document.querySelectorAll(selector)].filter(isShown);
  const roles = ['menuitem', 'menuitemcheckbox', 'option', 'tab', 'treeitem', 'radio', 'gridcell'];
  const targets = all(`button, input, select, summary, ${roles.map((role) => `[role=${role}]`)}`);

  function areaOf(element) {
    if (element.type !== 'checkbox') return element.getBoundingClientRect();
    const { width, height } = getComputedStyle(element, '::before');
    return (
      element.closest('label')?.getBoundingClientRect() ?? {
        width: parseFloat(width),
        height: parseFloat(height),
      }
    );
  }

  const isSmall = (element) => !(Math.min(areaOf(element).width, areaOf(element).height) >= 43.9);
  const mayScroll = '[role=toolbar], .tableWrapper, .sheet, pre';
  const sticksOut = (element) =>
    !element.closest(mayScroll) && element.getBoundingClientRect().right > innerWidth;
  const scrolls = (element) =>
    !element.closest(mayScroll) &&
    /auto|scroll/.test(getComputedStyle(element).overflowX) &&
    element.scrollWidth > element.clientWidth + 1;
  return {
    small: targets.filter(isSmall).map(describe),
    wide: [...targets.filter(sticksOut), ...all('*').filter(scrolls)].map(describe),
    pageWidth: document.documentElement.scrollWidth,
  };
}

test('at 320 px every screen has targets of 44 px, scrolls only down, and passes axe', async () => {
  async function fill(desk) {
    await desk.addFolder('A folder with a very long name indeed', await desk.addFolder('Trips'));
    await lock(desk, await desk.add('Diary'));
    await desk.actions.convertNote({ id: await desk.add('Sums,Rent\n1,2'), mode: 'sheet' });
    const table = '| A | B | C | D |\n|-|-|-|-|\n| one two | three four | five six | seven |';
    const address = `https://example.com/${'long'.repeat(30)}`;
    const id = await addMarkdown(
      desk,
      `---\nkind: list\n---\n# Shopping\n\n- [ ] milk #food\n\n${table}\n\n${address}`,
    );
    await attach(
      desk,
      id,
      Buffer.from('scan'),
      'a file with a very long name, as scanners make.pdf',
    );
  }
  const { phone } = await startPair(fill, { browser: { viewport: { width: 320, height: 640 } } });

  async function check(name) {
    // The caret scrolls a wide table, which axe cannot tell.
    await expectAccessible(phone, name, ['.tableWrapper']);
    expect
      .soft(await phone.page.evaluate(findMisfits), name)
      .toEqual({ small: [], wide: [], pageWidth: 320 });
    await phone.page.screenshot({ path: `test-results/phone-${name}.png` });
  }

  async function checkDialog(name) {
    await see(phone.dialog).toBeVisible();
    await check(name);
    await phone.back();
    await see(phone.dialog).toHaveCount(0);
  }

  await see(phone.titles).toHaveCount(3);
  await check('list');
  await checkThemes(phone, 'phone-list');
  await phone.note('Shopping').tap();
  await see(phone.editor).toContainText('4 bytes');
  await check('note');
  await phone.tap('More Actions');
  await see(phone.menuItem('Print')).toBeVisible();
  await check('menu');
  await phone.menuItem('Find in Note').tap();
  await phone.tap('Show Replace');
  await check('find');
  await phone.tap('Close');
  await phone.tap('Share');
  await phone.tap('Create Link');
  await see(phone.button('Copy Link')).toBeVisible();
  await checkDialog('share');

  for (const [title, landmark] of [
    ['Sums', 'Rent'],
    ['Diary', 'This note is locked'],
  ]) {
    await phone.tap('Back to Notes');
    await phone.note(title).tap();
    await see(phone.page.getByRole('main')).toContainText(landmark);
    await check(title.toLowerCase());
  }

  await phone.tap('Back to Notes');
  await phone.note('Sums').tap();
  await phone.choose('More Actions', 'Convert to Plain Text');
  await see(phone.text('Converted to plain text')).toBeVisible();
  await phone.choose('More Actions', 'Version History');
  await see(phone.button('Restore')).toBeVisible();
  // The toast would cover that button. Left alone, it stays for ten seconds.
  await see(phone.text('Converted to plain text')).toHaveCount(0, { timeout: 5000 });
  await checkDialog('history');

  await phone.tap('Back to Notes');
  await phone.tap('Show Sidebar');
  await check('folders');
  await phone.tap('Settings');
  for (const name of ['Sync', 'This Browser', 'General']) {
    await phone.page.getByRole('tab', { name }).tap();
    await check(`settings-${name.toLowerCase().replace(' ', '-')}`);
  }
  await checkDialog('settings');
  for (const item of [
    'New Smart Folder',
    'Join by Link',
    'Change Password',
    'Command Palette',
    'About',
  ]) {
    await phone.choose('More', item);
    await checkDialog(item.toLowerCase().replaceAll(' ', '-'));
  }
});

test('a tablet has two panes, and a computer’s browser has three and none of the desktop’s commands', async () => {
  const tablet = { viewport: { width: 820, height: 1100 } };
  const { phone: tab } = await startPair(addThree, { browser: tablet });
  await tab.note('Two').tap();
  await see(tab.editor).toContainText('Two');
  await see(tab.list).toBeVisible();
  await see(tab.sidebar).toHaveCount(0);
  await tab.page.screenshot({ path: 'test-results/tablet.png' });

  await tab.session.send('Emulation.setTouchEmulationEnabled', { enabled: false });
  await tab.page.setViewportSize({ width: 1280, height: 800 });
  await see(tab.sidebar).toBeVisible();
  await tab.press('ControlOrMeta+K');
  for (const absent of [
    'Import',
    'Export',
    'Markdown Folder',
    'New Window',
    'Quick Note',
    'Show Log',
  ]) {
    await tab.dialog.getByRole('combobox').fill(absent);
    await see(tab.dialog.getByRole('option', { name: absent })).toHaveCount(0);
  }
  await tab.dialog.getByRole('combobox').fill('Print');
  await see(tab.dialog.getByRole('option', { name: 'Print…' })).toBeVisible();
});
