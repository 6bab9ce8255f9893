import { test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';
import { eventually, join, shareFolder, startDevice } from '../support/devices.js';
import { startTestRelay } from '../support/relay.js';

const UNDO = `${MOD}+z`;
const REDO = `${MOD}+Shift+z`;

const expectCount = (app, name, count) =>
  see(app.folder(name)).toHaveText(new RegExp(`${name}\\s+${count}\\s*$`));

/** Asks the host, through the page. */
const request = async (app, name, input) =>
  (await app.page.evaluate((args) => window.russet.request(...args), [name, input])).value;

test('Undo after a move takes back the move and not the typing, until the next edit', async () => {
  const app = await launch({ dataDir: await seed((host) => host.addFolder('Work')) });
  await app.write('Plan');
  await app.note('Plan').dragTo(app.folder('Work'));
  await expectCount(app, 'Work', 1);
  await app.editor.click();
  await app.press(UNDO);
  await expectCount(app, 'Work', 0);
  await see(app.editor).toHaveText('Plan');
  await app.clickMenu('redo');
  await expectCount(app, 'Work', 1);

  await app.type(' B');
  await see(app.editor).toHaveText('Plan B');
  await app.press(UNDO);
  await see(app.editor).not.toContainText('B');
  await expectCount(app, 'Work', 1);
  const toasts = app.page.getByRole('region', { name: /Notifications/ });
  await app.note('Plan').dragTo(app.folder('All Notes'));
  await expectCount(app, 'Work', 0);
  await toasts.getByRole('listitem').filter({ hasText: 'All Notes' }).getByRole('button').click();
  await expectCount(app, 'Work', 1);
});

test('a pin, a move of several notes, a deletion and a restore undo and redo in order', async () => {
  const dataDir = await seed(async (host) => {
    await host.add('Ash', await host.addFolder('Home'));
    await host.add('Beech', await host.addFolder('Work'));
    await host.addFolder('Attic');
  });
  const app = await launch({ dataDir });
  const pinned = app.list.getByText('Pinned');
  await app.note('Ash').click();
  await see(app.editor).toHaveText('Ash');
  await app.clickMenu('pinNote');
  await see(pinned).toBeVisible();
  await app.press(`${MOD}+2`, `${MOD}+a`);
  await see(app.selected).toHaveCount(2);
  await app.press(`${MOD}+Shift+m`);
  await app.type('Attic\n');
  await expectCount(app, 'Attic', 2);
  await app.clickMenu('deleteNote');
  await expectCount(app, 'Attic', 0);
  await app.folder('Recently Deleted').click();
  await see(app.selected).toHaveCount(1);
  await app.clickMenu('restoreNote');
  await expectCount(app, 'Attic', 1);

  await app.press(UNDO);
  await expectCount(app, 'Attic', 0);
  await app.press(UNDO);
  await expectCount(app, 'Attic', 2);
  await app.press(UNDO);
  await expectCount(app, 'Home', 1);
  await expectCount(app, 'Work', 1);
  await app.folder('All Notes').click();
  await see(pinned).toBeVisible();
  await app.press(UNDO);
  await see(pinned).toBeHidden();
  await app.press(REDO, REDO, REDO, REDO);
  await expectCount(app, 'Recently Deleted', 1);
  await expectCount(app, 'Attic', 1);
});

test('a move to a shared folder is undone, but not once someone else has moved the note', async () => {
  const owner = await startDevice(await startTestRelay());
  await owner.add('Packing', await owner.addFolder('Home'));
  const { link } = await shareFolder(owner, await owner.addFolder('Trip'));
  owner.close();
  const app = await launch({ dataDir: owner.dataDir });
  const guest = await join(link);
  await app.clickMenu('pinNote');
  await app.note('Packing').dragTo(app.folder('Trip'));
  await app.button('Move').click();
  await eventually(() => guest.titles()).toEqual(['Packing']);
  await app.press(UNDO);
  await expectCount(app, 'Home', 1);
  await eventually(() => guest.titles()).toEqual([]);
  await app.press(REDO);
  await eventually(() => guest.titles()).toEqual(['Packing']);

  const [{ id, folderId }] = (await guest.list()).notes;
  await guest.actions.moveNotes({ ids: [id], folderId: await guest.addFolder('Bags', folderId) });
  await expectCount(app, 'Bags', 1);
  await see(app.list.getByText('Pinned')).toBeVisible();
  await app.press(UNDO, UNDO);
  await see(app.list.getByText('Pinned')).toBeHidden();
  await expectCount(app, 'Bags', 1);
});

test('moving a folder and deleting one are undone, with its place, icon, folders and notes', async () => {
  const dataDir = await seed(async (host) => {
    const home = await host.addFolder('Home');
    await host.actions.setFolderIcon({ id: home, icon: '🏠' });
    await host.add('Seeds', await host.addFolder('Garden', home));
    await host.actions.trashNotes({ ids: [await host.add('Old', home)] });
    await host.addFolder('Work');
  });
  const app = await launch({ dataDir });
  const readAll = async () => ({
    folders: await request(app, 'listFolders', {}),
    counts: await request(app, 'countNotes', {}),
    trash: (await request(app, 'listNotes', { query: { scope: 'trash' } })).notes.map(
      ({ folderId }) => folderId,
    ),
  });
  const before = await readAll();
  await app.folder('Garden').dragTo(app.folder('Work'));
  await eventually(readAll).not.toEqual(before);
  await app.press(UNDO);
  await eventually(readAll).toEqual(before);

  await app.folder('.*Home').click({ button: 'right' });
  await app.menuItem('Delete Folder').click();
  await app.button('Delete Folder').click();
  await see(app.folder('Garden')).toHaveCount(0);
  await app.press(UNDO);
  await eventually(readAll).toEqual(before);
  await app.press(REDO);
  await see(app.folder('Garden')).toHaveCount(0);
});
