// The life of someone's sync, by the interface alone.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { startTestRelay } from '../support/relay.js';
import {
  choose,
  connectTo,
  dialog,
  getDeviceLink,
  indicator,
  joinBy,
  linkIn,
  readRecoveryKey,
  review,
  startSyncing,
} from '../support/sync-dialogs.js';
import { tempDir } from '../support/temp.js';
import { printedText } from '../support/pdf.js';

const SLOW = { timeout: 20_000 };

const launchWithNotes = async () =>
  launch({
    dataDir: await seed(async (host) => {
      await host.add('Diary');
      await host.add('Route', await host.addFolder('Trip'));
    }),
  });

async function openSharing(app) {
  await app.folder('Trip').click({ button: 'right' });
  await app.menuItem('Share').click();
}

async function shareTrip(app) {
  await openSharing(app);
  await app.button('Create Link').click();
  const link = await linkIn(app).inputValue();
  await app.press('Escape');
  await see(indicator(app)).toHaveText('Up to date');
  return link;
}

async function open(app, title) {
  await app.folder('All Notes').click();
  await app.note(title).click();
  await see(app.editor).toContainText(title);
}

async function addLine(app, title, line) {
  await open(app, title);
  await app.editor.click();
  await app.press(`${MOD}+End`, 'Enter');
  await app.type(line);
}

async function expectLines(app, title, lines) {
  await open(app, title);
  for (const line of lines) await see(app.editor).toContainText(line, SLOW);
}

test('a first share sets up sync on the way, returns, and gives links to edit and to view', async () => {
  const relay = await startTestRelay();
  const owner = await launchWithNotes();
  await openSharing(owner);
  await owner.button('Set Up Sync…').click();
  await owner.page.getByLabel('Your name').fill('Owner');
  await connectTo(owner, relay);
  await readRecoveryKey(owner);
  await owner.button('Done').click();
  await see(dialog(owner)).toContainText('Share “Trip”');
  await review(owner, 'share-new');
  await owner.button('Create Link').click();
  await see(dialog(owner).getByRole('img', { name: 'QR code of the link' })).toBeVisible();
  const editLink = await linkIn(owner).inputValue();
  await dialog(owner).getByRole('radio', { name: 'View only' }).click();
  await see(dialog(owner)).toContainText('They cannot edit.');
  const viewLink = await linkIn(owner).inputValue();
  await owner.press('Escape');
  const deviceLink = await getDeviceLink(owner);

  let guest = await launch();
  await guest.setTheme('dark');
  await guest.button('Set Up Sync').click();
  await review(guest, 'set-up');
  await choose(guest, 'Open something shared with me');
  await linkIn(guest).fill(deviceLink);
  await guest.press('Enter');
  await see(dialog(guest).getByRole('alert')).toContainText('It would give them all your notes');
  await review(guest, 'join-wrong-link');
  await linkIn(guest).fill(`Here you go: ${viewLink} See you!`);
  await guest.press('Enter');
  await see(dialog(guest)).toContainText('This link is for viewing only.');
  await guest.page.getByLabel('Your name').fill('Guest');
  await review(guest, 'join');
  await guest.button('Join').click();

  await addLine(owner, 'Route', 'by the coast');
  await expectLines(guest, 'Route', ['by the coast']);
  guest = await guest.restart();
  await see(guest.page.getByText('Shared with you for viewing only.')).toBeVisible();
  await guest.editor.click();
  await guest.type('nothing');
  await see(guest.editor).toHaveText('Routeby the coast');
  await review(guest, 'viewing');

  await joinBy(guest, editLink, 'can read and edit');
  await addLine(guest, 'Route', 'then north');
  await expectLines(owner, 'Route', ['then north']);
  await openSharing(owner);
  const people = dialog(owner).getByRole('list', { name: 'People' });
  await see(people).toContainText(/Guest\s*Last seen today/);
  await review(owner, 'share-people');
  await owner.resize(480, 480);
  await review(owner, 'share-narrow');
}, 180_000);

test('a new computer gets everything from the saved recovery key, at the relay’s new address', async () => {
  const relay = await startTestRelay();
  const old = await launchWithNotes();
  await startSyncing(old, relay, 'Owner');
  await shareTrip(old);
  const filePath = join(tempDir(), 'key.txt');
  await old.electron.evaluate(
    ({ dialog }, answer) => {
      dialog.showSaveDialog = async () => answer;
    },
    { canceled: false, filePath },
  );
  await indicator(old).click();
  await old.button('Show Key…').click();
  await old.button('Save…').click();
  await see(dialog(old)).toContainText('Saved.');
  await review(old, 'recovery-key');
  const printed = await printedText(old, () => old.button('Print…').click());
  await old.kill();
  expect(statSync(filePath).mode & 0o077).toBe(0);
  const key = readFileSync(filePath, 'utf8').split('\n\n')[1].toLowerCase();
  expect(printed.toLowerCase().replace(/[\s-]/g, '')).toContain(key.replace(/[\s-]/g, ''));
  expect(printed).not.toContain('Diary');
  const moved = await relay.restart({ port: 0 });

  const fresh = await launch();
  await fresh.button('Set Up Sync').click();
  await choose(fresh, 'Add this device to my notes');
  const field = fresh.page.getByLabel('Link or recovery key');
  await field.fill(`${key.slice(0, 8)}${key[8] === 'a' ? 'b' : 'a'}${key.slice(9)}`);
  await fresh.press('Enter');
  await see(dialog(fresh).getByRole('alert')).toContainText('typing error');
  await field.fill(key);
  await fresh.press('Enter');
  await see(dialog(fresh).getByRole('alert')).toContainText('Could not reach');
  await fresh.button('The relay has a new address').click();
  await fresh.type(moved.url);
  await review(fresh, 'restore');
  await fresh.press('Enter');
  await see(dialog(fresh)).toContainText('Restore your notes on this device?');
  await fresh.button('Join').click();
  await see(fresh.titles).toHaveText(['Route', 'Diary']);
  await see(indicator(fresh)).toHaveText('Up to date');
  await fresh.press(`${MOD}+,`);
  await see(fresh.page.getByLabel('Your name')).toHaveValue('Owner');
}, 180_000);

test('a lost laptop is cut off, and the other computer and the guest come back by new links', async () => {
  const relay = await startTestRelay();
  const desk = await launchWithNotes();
  const oldKey = await startSyncing(desk, relay, 'Owner');
  const shareLink = await shareTrip(desk);
  const deviceLink = await getDeviceLink(desk);
  const [lost, other] = [await launch(), await launch()];
  for (const app of [lost, other]) await joinBy(app, deviceLink);
  const guest = await launch();
  await joinBy(guest, shareLink);
  await expectLines(lost, 'Route', []);

  await indicator(desk).click();
  const devices = dialog(desk).getByRole('list', { name: 'Devices' }).getByRole('listitem');
  await see(devices).toHaveCount(3);
  await review(desk, 'settings-on');
  await desk.button('Cut Off…').click();
  await review(desk, 'cut-off-question');
  await desk.button('Cut Off').click();
  await see(dialog(desk)).toContainText('send to their guests: “Trip”');
  await review(desk, 'cut-off');
  const newDeviceLink = await linkIn(desk).inputValue();
  await desk.button('Show New Recovery Key').click();
  expect(await readRecoveryKey(desk)).not.toBe(oldKey);
  await desk.button('Done').click();
  await addLine(desk, 'Diary', 'secret');
  await addLine(desk, 'Route', 'secret');

  for (const app of [lost, other, guest]) await see(indicator(app)).toHaveText('Needs attention');
  await addLine(other, 'Diary', 'meanwhile');
  await addLine(guest, 'Route', 'from the guest');
  await indicator(other).click();
  await review(other, 'key-replaced');
  await other.button('Join by Link…').click();
  await other.page.getByLabel('Link or recovery key').fill(newDeviceLink);
  await other.press('Enter');
  await other.button('Join').click();
  await see(dialog(other)).toContainText('Up to date');
  await other.press('Escape');
  await openSharing(desk);
  const newShareLink = await linkIn(desk).inputValue();
  await desk.press('Escape');
  await joinBy(guest, newShareLink);

  for (const app of [desk, other]) await expectLines(app, 'Diary', ['secret', 'meanwhile']);
  for (const app of [desk, guest]) await expectLines(app, 'Route', ['secret', 'from the guest']);
  await see(lost.list).not.toContainText(/secret|meanwhile|guest/);
  await see(lost.editor).toHaveText('Route');
}, 240_000);

test('when the relay moves a guest follows, and when it is gone they are given the address', async () => {
  const first = await startTestRelay();
  const owner = await launchWithNotes();
  await startSyncing(owner, first);
  const link = await shareTrip(owner);
  const guest = await launch();
  await joinBy(guest, link);

  async function moveTo(relay) {
    await indicator(owner).click();
    await owner.button('Change…').click();
    await review(owner, 'change-relay');
    await connectTo(owner, relay);
    await see(dialog(owner)).toContainText(`Your notes sync through ${relay.url}`);
  }

  const second = await startTestRelay();
  await moveTo(second);
  await owner.press('Escape');
  await addLine(owner, 'Route', 'on the second');
  await expectLines(guest, 'Route', ['on the second']);

  await Promise.all([first.close(), second.close()]);
  await see(indicator(guest)).toHaveText('Offline');
  await addLine(guest, 'Route', 'while offline');
  const third = await startTestRelay();
  await moveTo(third);
  await see(dialog(owner)).toContainText('Give them the new address.');
  await review(owner, 'untold');
  await owner.press('Escape');
  await openSharing(guest);
  await guest.button('Change Address…').click();
  await guest.type(third.url);
  await review(guest, 'change-address');
  await guest.press('Enter');
  await see(linkIn(guest)).toBeVisible();
  await guest.press('Escape');
  await expectLines(owner, 'Route', ['while offline']);
  await see(indicator(guest)).toHaveText('Up to date');
}, 180_000);
