// The scenes behind the manual's pictures. They follow the steps of docs/first-five-minutes.md and
// docs/sync.md, by the labels that those pages give, so a renamed button fails the retake.
import { test } from 'vitest';
import { MOD, see, seed } from '../support/app.js';
import { dismissStorageWarning, launchBrowser, startSite, webLinkTo } from '../support/browser.js';
import { startDevice } from '../support/devices.js';
import { createClock } from '../support/host.js';
import { startTestRelay } from '../support/relay.js';
import { addShowcase } from '../support/showcase.js';
import {
  afternoonZone,
  launchForPictures,
  photographDialog,
  photographPhones,
  photographWindow,
  setHeight,
} from './camera.js';
import {
  choose,
  dialog,
  getDeviceLink,
  indicator,
  joinBy,
  linkIn,
} from '../support/sync-dialogs.js';

const MINUTE = 60 * 1000;
const SHORT_WINDOW = 520;
/** Shown in place of a real link, which holds a secret. */
const EXAMPLE_LINK = 'russet://join/an-example-and-not-a-real-link';

const orchardNote = ({ cakeId, pickingDay, lastJob }) => `A weekend in the orchard

The russets are ready. Pick on **${pickingDay}**, and ==keep the best two crates== for the winter.

## Before we go

- [x] Borrow the press
- [x] Wash the bottles
- [ ] ${lastJob}
- [ ] Bake the [Apple and walnut cake](russet://note/${cakeId})

## The trees

| Row | Crates | Keeps until |
| - | - | - |
| By the gate | 4 | December |
| Along the wall | 7 | February |

> One bruised apple really does spoil the crate.

#autumn`;

/** A data folder of everyday notes. The newest was written in three sittings, so it has versions. */
function seedLibrary() {
  const now = Date.now();
  const clock = createClock(now);
  async function fill(host) {
    await addShowcase(host, clock);
    // Emoji need a system font, which the machine that takes the pictures may not have.
    for (const { id } of host.folders()) await host.actions.setFolderIcon({ id, icon: null });
    const [cake] = await host.actions.findNotesByTitle({ title: 'Apple and walnut cake' });
    const draft = (pickingDay, lastJob) => ({
      text: orchardNote({ cakeId: cake.id, pickingDay, lastJob }),
      format: 'markdown',
    });
    const home = host.folders().find(({ name }) => name === 'Home');

    clock.time = now - 90 * MINUTE;
    const id = await host.actions.createNote({ ...draft('Monday', 'Buy jars'), folderId: home.id });
    clock.time = now - 45 * MINUTE;
    await host.actions.writeNote({ id, ...draft('Friday', 'Buy corks') });
    clock.time = now - 5 * MINUTE;
    await host.actions.writeNote({ id, ...draft('Saturday', 'Buy corks and labels') });
    await host.whenIndexed();
  }
  return seed(fill, { now: clock.now });
}

async function setName(app, name) {
  await app.press(`${MOD}+,`);
  await app.page.getByLabel('Your name').fill(name);
  await app.press('Escape');
  await see(dialog(app)).toBeHidden();
}

test('first note', async () => {
  const app = await launchForPictures({ height: SHORT_WINDOW });
  await see(app.titles).toHaveText(['Welcome to Russet']);

  await app.press(`${MOD}+n`);
  await app.type('Apple cake\nBake for **forty** minutes. #baking\n');
  await app.type('## To buy\n[] Apples\nFlour\nCinnamon');
  await app.editor.getByRole('checkbox', { name: 'Apples' }).click();

  await app.button('New Folder').click();
  await app.type('Recipes\n');
  await app.folder('All Notes').click();
  await app.note('Apple cake').dragTo(app.folder('Recipes'));
  await see(app.folder('Recipes')).toHaveText(/Recipes\s+1/);
  await app.note('Apple cake').click();
  await app.press(`${MOD}+3`);
  await see(app.sidebar).toContainText('baking');
  await see(app.page.getByText(/moved to/i)).toBeHidden({ timeout: 20_000 });
  await photographWindow(app, 'first-note');

  await app.press(`${MOD}+Shift+f`);
  await app.type('cinn');
  await see(app.titles).toHaveText(['Apple cake']);

  await app.press(`${MOD}+2`, 'Delete');
  await app.folder('Recently Deleted').click();
  await app.note('Apple cake').click();
  await app.button('Restore').click();
  await see(app.folder('Recipes')).toHaveText(/Recipes\s+1/);
});

test('library', async () => {
  const app = await launchForPictures({ dataDir: await seedLibrary() });
  await app.note('A weekend in the orchard').click();
  await app.press(`${MOD}+3`);
  await see(app.editor).toContainText('Along the wall');
  await photographWindow(app, 'main-window');

  await app.button('More Actions').click();
  await app.menuItem('Version History').click();
  await app.page.getByLabel('Show what has changed since').check();
  await see(dialog(app).locator('del').first()).toBeVisible();
  await photographDialog(app, 'history');
  await app.press('Escape');
  await see(dialog(app)).toBeHidden();

  await app.press(`${MOD}+k`);
  await app.type('pl');
  await see(dialog(app)).toContainText('Apple and walnut cake');
  await photographDialog(app, 'palette');
  await app.press('Escape');
  await see(dialog(app)).toBeHidden();

  await setHeight(app, SHORT_WINDOW);
  await app.press(`${MOD}+Shift+f`);
  await app.type('russet');
  await see(app.titles).toHaveCount(2);
  await see(app.list.locator('mark')).toHaveText(['russet', 'russet']);
  await photographWindow(app, 'search');
});

test('sharing', async () => {
  const relay = await startTestRelay();
  const owner = await launchForPictures({ dataDir: await seedLibrary(), height: SHORT_WINDOW });
  await setName(owner, 'Laptop');

  await owner.button('Set Up Sync').click();
  await photographDialog(owner, 'set-up-sync');
  await choose(owner, 'Start syncing');
  await owner.page.getByLabel('Relay address').fill(relay.url);
  await owner.page.getByLabel('Access token').fill(relay.token);
  await owner.button('Test Connection').click();
  await see(dialog(owner)).toContainText('The connection works.');
  await owner.button('Connect').click();
  await owner.button('Done').click();
  await see(indicator(owner)).toHaveText('Up to date');
  const deviceLink = await getDeviceLink(owner);

  await owner.folder('Home').click();
  await owner.folder('Home').click({ button: 'right' });
  await owner.menuItem('Share…').click();
  await owner.button('Create Link').click();
  await see(owner.button('Copy Link')).toBeVisible();
  const shareLink = await linkIn(owner).inputValue();
  await linkIn(owner).evaluate((field, text) => (field.value = text), EXAMPLE_LINK);
  await photographDialog(owner, 'share');
  await owner.press('Escape');
  await owner.note('A weekend in the orchard').click();

  const guest = await launchForPictures();
  await setName(guest, 'Guest');
  await joinBy(guest, shareLink);
  await guest.note('A weekend in the orchard').click();
  await guest.editor.getByText('Buy corks and labels').click();
  await guest.press('End');
  await guest.type(', and a funnel');
  await see(owner.editor).toContainText('and a funnel');
  await see(owner.page.getByRole('img', { name: 'Also here: Guest' })).toBeVisible();
  await owner.press(`${MOD}+3`);
  await see(indicator(owner)).toHaveText('Up to date');
  await photographWindow(owner, 'writing-together');
  await guest.quit();

  const secondDevice = await launchForPictures();
  await joinBy(secondDevice, deviceLink);
  await see(secondDevice.note('A weekend in the orchard')).toBeVisible();
  await see(secondDevice.note('Welcome to Russet')).toBeHidden();
});

test('phone', async () => {
  const desk = await startDevice(await startSite(), { dataDir: await seedLibrary() });
  await desk.actions.syncNow({});
  const phone = await launchBrowser({ timezoneId: afternoonZone() });
  await phone.join(await webLinkTo(desk, await desk.actions.inviteDevice({})));
  await dismissStorageWarning(phone);
  await see(indicator(phone)).toHaveText('Up to date');
  const screens = [await phone.page.screenshot()];
  await phone.note('A weekend in the orchard').tap();
  await see(phone.editor).toContainText('Borrow the press');
  for (const colorScheme of ['light', 'dark']) {
    await phone.page.emulateMedia({ colorScheme });
    screens.push(await phone.page.screenshot());
  }
  await photographPhones(phone.context, screens, 'phone');
});
