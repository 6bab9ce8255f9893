import { expect, test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { expectAccessible } from '../support/axe.js';
import { createCli } from '../support/cli.js';
import { eventually, join, shareFolder, startDevice } from '../support/devices.js';
import { startTestRelay, startWire } from '../support/relay.js';
import { freePort } from '../support/servers.js';
import {
  choose,
  dialog,
  getDeviceLink,
  indicator,
  joinBy,
  linkIn,
  review,
} from '../support/sync-dialogs.js';

const shot = (app, name) => app.page.screenshot({ path: `test-results/${name}.png` });

async function nameUser(app, name) {
  await app.press(`${MOD}+,`);
  await app.page.getByLabel('Your name').fill(name);
}

test('two people share a folder, type in one paragraph, go offline, return and restart', async () => {
  const wire = await startWire(await startTestRelay());
  let a = await launch({
    dataDir: await seed(async (host) => [
      await host.add('Diary'),
      await host.add('Route\n| ', await host.addFolder('Trip')),
    ]),
  });
  await nameUser(a, 'Owner');
  await a.page.getByRole('tab', { name: 'Sync' }).click();
  await review(a, 'settings-off');
  await choose(a, 'Start syncing');
  await a.page.getByLabel('Relay address').fill(wire.url);
  await a.page.getByLabel('Access token').fill('wrong');
  await a.button('Test Connection').click();
  await see(dialog(a).getByRole('alert')).toHaveText('The access token is wrong.');
  await review(a, 'start-syncing');
  await a.page.getByLabel('Access token').fill(wire.token);
  await a.button('Test Connection').click();
  await see(dialog(a)).toContainText('The connection works.');
  await a.button('Connect').click();
  await a.button('Done').click();
  await see(dialog(a)).toContainText('Up to date');
  await a.press('Escape');

  await a.folder('Trip').click();
  await a.folder('Trip').click({ button: 'right' });
  await a.menuItem('Share').click();
  await see(dialog(a)).toContainText('Whoever has the link can read and edit');
  await a.button('Create Link').click();
  await a.button('Copy Link').click();
  await see(a.button('Copied')).toBeVisible();
  await review(a, 'share');
  const link = await a.electron.evaluate(({ clipboard }) => clipboard.readText());
  await a.press('Escape');
  await see(a.folder('Trip')).toHaveAttribute('aria-selected', 'true');

  let b = await launch();
  await b.setTheme('dark');
  await nameUser(b, 'Guest');
  await b.press('Escape');
  await joinBy(b, link, 'The shared folder “Trip” has 1 note');
  await see(b.titles).toHaveText(['Route']);

  const line = (app) => app.editor.locator('p').nth(1);
  for (const [app, key] of [
    [a, 'Home'],
    [b, 'End'],
  ]) {
    await line(app).click();
    await app.press(key);
  }
  await see(a.editor.locator('.peer-caret')).toHaveAttribute('data-name', 'Guest');
  await see(b.page.getByRole('img', { name: 'Also here: Owner' })).toBeVisible();
  await Promise.all([
    a.page.keyboard.type('north by train ', { delay: 15 }),
    b.page.keyboard.type('south by boat', { delay: 15 }),
  ]);
  for (const app of [a, b]) await see(line(app)).toHaveText('north by train | south by boat');
  await a.press('Shift+Home');
  await see(b.editor.locator('.peer-selection')).toHaveText('north by train ');
  await expectAccessible(b, 'writing together');
  await Promise.all([shot(a, 'together-light'), shot(b, 'together-dark')]);

  await b.press(...Array(20).fill(`${MOD}+z`));
  await see(line(a)).toHaveText('north by train |');

  wire.cut();
  for (const app of [a, b]) await see(indicator(app)).toHaveText('Offline');
  await see(a.editor.locator('.peer-caret')).toBeHidden();
  await a.press('Home');
  await a.type('First ');
  await b.press('End');
  await b.type('then walk');
  b = await b.restart();
  wire.mend();
  await a.electron.evaluate(({ powerMonitor }) => powerMonitor.emit('resume'));
  for (const app of [a, b]) {
    await see(line(app)).toHaveText('First north by train | then walk', { timeout: 20_000 });
    await see(indicator(app)).toHaveText('Up to date');
  }
  a = await a.restart();
  await see(a.page.getByRole('img', { name: 'Also here: Guest' })).toBeVisible();
  await b.folder('All Notes').click();
  await see(b.titles).toHaveText(['Route', 'Welcome to Russet']);
}, 180_000);

test('moving in and out warns first, and an owner resets and stops a share', async () => {
  const owner = await startDevice(await startTestRelay());
  await owner.add('Packing');
  const { link } = await shareFolder(owner, await owner.addFolder('Trip'));
  owner.close();
  const [app, guest] = [await launch({ dataDir: owner.dataDir }), await join(link)];

  await app.note('Packing').dragTo(app.folder('Trip'));
  await see(app.page.getByRole('alertdialog')).toContainText(
    'Whoever has the link to “Trip” will be able to read and edit',
  );
  await app.button('Move').click();
  await see(app.note('Packing').getByRole('img', { name: 'Shared' })).toBeVisible();
  await app.editor.click();
  await app.type(' list');
  await eventually(() => guest.titles()).toEqual(['Packing list']);

  await app.folder('Trip').click();
  await app.editor.click();
  const [{ id, folderId }] = (await guest.list()).notes;
  await guest.actions.moveNotes({ ids: [id], folderId: await guest.addFolder('Bags', folderId) });
  await see(app.folder('Bags')).toHaveAttribute('aria-selected', 'true');
  await app.type('!');
  await eventually(() => guest.titles()).toEqual(['Packing list!']);

  await app.note('Packing').dragTo(app.folder('All Notes'));
  await see(app.page.getByRole('alertdialog')).toContainText('will no longer have');
  await app.press('Escape');

  await app.button('Share').click();
  await see(linkIn(app)).toHaveValue(link);
  await app.button('Reset Link…').click();
  await app.button('Reset Link').click();
  await see(linkIn(app)).not.toHaveValue(link);
  await eventually(async () => (await guest.actions.getSyncOverview({})).shares[0].state).toBe(
    'ended',
  );
  await see(indicator(app)).toHaveText('Up to date');
  await app.button('Stop Sharing…').click();
  await app.button('Stop Sharing').click();
  await see(app.page.getByRole('img', { name: 'Shared' })).toHaveCount(0);
  await see(app.editor).toHaveText('Packing list!');
});

test('a guest joins one note, sees that sharing has ended, and leaves', async () => {
  const owner = await startDevice(await startTestRelay());
  const { id, link } = await owner.actions.shareNote({ id: await owner.add('Agenda') });
  await owner.actions.syncNow({});
  const app = await launch();
  await app.clickMenu('join');
  await linkIn(app).fill(link.slice(0, -3));
  await app.press('Enter');
  await see(dialog(app).getByRole('alert')).toContainText('damaged or incomplete');
  await app.press('Escape');
  await joinBy(app, link, 'Join “Agenda”?');
  await see(app.editor).toHaveText('Agenda');

  await owner.actions.stopSharing({ id });
  await see(app.page.getByText('No longer shared, and not syncing')).toBeVisible();
  await app.button('Share').click();
  await app.button('Leave…').click();
  await app.button('Leave').click();
  await see(app.titles).toHaveText(['Welcome to Russet']);
});

test('the app hosts a relay for a second device, and commands go through the app', async () => {
  const app = await launch({
    env: { RUSSET_HOST_ADDRESS: '127.0.0.1', RUSSET_HOST_PORT: String(await freePort()) },
  });
  await app.button('Set Up Sync').click();
  await choose(app, 'Start syncing');
  await see(dialog(app)).toContainText('Anyone on your network can reach it');
  await app.button('Host on This Computer').click();
  await see(dialog(app)).toContainText('This computer is also your relay');
  await app.button('Done').click();
  await see(indicator(app)).toHaveText('Up to date');
  const link = await getDeviceLink(app);

  const [here, there] = [createCli(app.dataDir), createCli()];
  await there(['new'], 'From the laptop');
  await there(['join', link]);
  await app.note('From the laptop').click();
  await here(['append', 'From the laptop'], '- by command');
  await see(app.editor.locator('li')).toHaveText('by command');
  await there(['sync']);
  expect(await there(['cat', 'From the laptop'])).toBe('From the laptop\n\n- by command');
});
