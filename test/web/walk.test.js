// A phone beside the desktop app, through nginx with TLS.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, request, see, seed } from '../support/app.js';
import { attach, createPng } from '../support/attachments.js';
import {
  addMarkdown,
  dismissStorageWarning,
  launchBrowser,
  startSite,
  whenInstalled,
} from '../support/browser.js';
import { filesHolding, PASSWORD } from '../support/locks.js';
import { startNginx } from '../support/nginx.js';
import { scanQrCode } from '../support/qr-code.js';
import { freePort } from '../support/servers.js';
import { indicator, startSyncing } from '../support/sync-dialogs.js';

const widthsOfPictures = ({ editor }) =>
  editor.getByRole('img').evaluateAll((all) => all.map((each) => each.naturalWidth));

test('a phone scans the desktop’s code, and the two work on the same notes', async () => {
  const front = await startNginx(await startSite());
  const dataDir = await seed(async (host) => {
    await host.add('Seeds\nbeans for the #garden', await host.addFolder('Outside'));
    await attach(host, await host.add('Walk'), createPng(300, 120), 'hill.png');
    await host.add('Diary\nquetzalcoatl');
    await addMarkdown(host, '# Shopping\n\n- [ ] milk\n- [ ] eggs');
  });
  const desk = await launch({ dataDir, env: { SSL_CERT_FILE: front.caFile } });
  await startSyncing(desk, front, 'Desk');
  await indicator(desk).click();
  await desk.button('Add a Device…').click();
  await desk.button('It’s My Own Device').click();
  await see(desk.button('Copy Web Link')).toBeVisible();
  await desk.page.screenshot({ path: 'test-results/web-link.png' });
  const scanned = await scanQrCode(desk.page);
  await desk.press('Escape');

  const phone = await launchBrowser({ args: front.chromiumArgs });
  await phone.page.goto(scanned);
  await see(phone.dialog).toContainText('The other device has 4 notes');
  expect(phone.page.url()).toBe(front.site);
  await phone.tap('Join');
  await see(phone.titles).toHaveText(['Shopping', 'Diary', 'Walk', 'Seeds']);
  await dismissStorageWarning(phone);
  await whenInstalled(phone);
  const { installabilityErrors } = await phone.session.send('Page.getInstallabilityErrors');
  expect(installabilityErrors).toEqual([]);

  // Writing together
  await desk.note('Shopping').click();
  await phone.note('Shopping').tap();
  await phone.editor.getByRole('checkbox', { name: 'milk' }).tap();
  await see(desk.editor.getByRole('checkbox', { name: 'milk' })).toBeChecked();
  await see(phone.editor).not.toBeFocused();
  await phone.tapAtEndOf('eggs');
  await phone.type('\nflour');
  await see(desk.editor).toContainText('flour');
  await see(desk.editor.locator('.peer-caret')).toBeAttached();
  await desk.editor.getByText('eggs').click();
  await desk.press('End');
  await desk.type(', six');
  await see(phone.editor).toContainText('eggs, six');
  await see(phone.page.getByRole('img', { name: 'Also here: Desk' })).toBeVisible();
  await phone.type('\n\n');
  await phone.choose('Style', 'Insert Table');
  await phone.type('Price');
  await see(desk.editor.getByRole('table')).toContainText('Price');

  // Pictures, both ways
  await phone.back();
  await phone.note('Walk').tap();
  await expect.poll(() => widthsOfPictures(phone)).toEqual([300]);
  const [camera] = await Promise.all([
    phone.page.waitForEvent('filechooser'),
    phone.tap('Take Photo'),
  ]);
  expect(await camera.element().getAttribute('capture')).toBe('environment');
  await camera.setFiles({
    name: 'photo.png',
    mimeType: 'image/png',
    buffer: createPng(200, 80, 60),
  });
  await expect.poll(() => widthsOfPictures(phone)).toEqual([300, 200]);
  await desk.note('Walk').click();
  await expect.poll(() => widthsOfPictures(desk)).toEqual([300, 200]);

  // Search, tags and folders
  await phone.back();
  await phone.search.tap();
  await phone.type('beans');
  await see(phone.titles).toHaveText(['Seeds']);
  await phone.tap('Clear');
  await phone.tap('Show Sidebar');
  await phone.folder('garden').tap();
  await see(phone.titles).toHaveText(['Seeds']);
  await phone.tap('Show Sidebar');
  await phone.tap('New Folder');
  await phone.type('Sums\n');
  await see(desk.folder('Sums')).toBeVisible();
  await phone.folder('Sums').tap();

  // A sheet, and its history
  await phone.tap('New Note');
  await phone.type('Rent');
  await phone.choose('More Actions', 'Convert to Sheet');
  await phone.page.getByRole('gridcell').first().tap();
  await phone.type('900\n');
  await desk.note('Rent').click();
  await see(desk.page.getByRole('grid')).toContainText('900');
  await phone.choose('More Actions', 'Version History');
  await phone.tap('Restore');
  await see(desk.editor).toHaveText('Rent');

  // The trash
  await phone.choose('More Actions', 'Delete');
  await see(phone.text('No notes yet')).toBeVisible();
  await see(desk.note('Rent')).toHaveCount(0);
  await phone.tap('Show Sidebar');
  await phone.folder('Recently Deleted').tap();
  await phone.note('Rent').tap();
  await phone.tap('Restore');
  await see(desk.note('Rent')).toBeVisible();

  // A note that the phone locks opens on the desktop with the same password
  await phone.tap('Show Sidebar');
  await phone.folder('All Notes').tap();
  await phone.note('Diary').tap();
  await phone.choose('More Actions', 'Lock Note');
  await phone.type(PASSWORD);
  await phone.page.getByLabel('Once more').tap();
  await phone.type(`${PASSWORD}\n`);
  await see(phone.text('This note is locked')).toBeVisible();
  const storage = join(phone.profile, 'Default', 'File System');
  await expect.poll(() => filesHolding(storage, 'quetzalcoatl')).toEqual([]);
  expect(filesHolding(storage, 'beans for the')).not.toEqual([]);
  await phone.page.getByLabel('Password').tap();
  await phone.type(`${PASSWORD}\n`);
  await phone.tapAtEndOf('quetzalcoatl');
  await phone.type(' flies');
  await see(desk.note('Diary')).toContainText('Locked');
  await desk.note('Diary').click();
  await request(desk, 'openLockedNotes', { password: PASSWORD });
  await see(desk.editor).toContainText('quetzalcoatl flies');

  // The phone shares a note, and a guest needs only a browser
  await phone.back();
  await phone.note('Shopping').tap();
  await phone.tap('Share');
  await phone.tap('Create Link');
  const guest = await launchBrowser({ args: front.chromiumArgs, allowedErrors: /Mixed Content/ });
  await see(phone.button('Copy Web Link')).toBeVisible();
  await request(phone, 'syncNow');
  await guest.join(await scanQrCode(phone.page));
  await guest.editor.getByRole('checkbox', { name: 'flour' }).tap();
  await desk.note('Shopping').click();
  await see(desk.editor.getByRole('checkbox', { name: 'flour' })).toBeChecked();

  await guest.tap('Back to Notes');
  await guest.tap('New Note');
  await see(guest.text('Only on this device')).toBeVisible();

  const withoutTls = request(guest, 'testRelay', { url: 'ws://desk.russet.test:7877' });
  await expect(withoutTls).rejects.toThrow('starts with wss://');

  const elsewhere = phone.requested.filter(
    (url) => !url.replace(/^blob:/, '').startsWith(front.site),
  );
  expect(elsewhere).toEqual([]);
  expect(phone.requested).toContainEqual(expect.stringMatching(/\/[\da-f]{32}-0$/));
  expect(front.readLog()).not.toMatch(new RegExp(`russet:|x-russet|${front.token}`));
});

test('Host on This Computer serves the client, and its window can have one pane too', async () => {
  const env = { RUSSET_HOST_ADDRESS: '127.0.0.1', RUSSET_HOST_PORT: String(await freePort()) };
  const desk = await launch({ dataDir: await seed((host) => host.add('Plan\nstart')), env });
  await request(desk, 'startHosting');
  await request(desk, 'syncNow');
  const phone = await launchBrowser();
  await phone.join(
    await request(desk, 'getWebLink', { link: await request(desk, 'inviteDevice') }),
  );

  await desk.resize(360, 640);
  await see(desk.list).toBeHidden();
  await see(desk.editor).toBeFocused();
  await desk.press('Escape');
  await see(desk.list).toBeFocused();
  await see(desk.editor).toHaveCount(0);
  await desk.type('\n narrow');
  await see(phone.note('Plan')).toContainText('start narrow');
  await desk.page.screenshot({ path: 'test-results/desktop-one-pane.png' });
});
