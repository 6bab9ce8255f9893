import { expect, test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';

/** The folders on show, each with a dash for every level that it is nested. */
const expectOutline = (app, outline) =>
  expect
    .poll(() =>
      app.sidebar
        .getByRole('treeitem')
        .evaluateAll((rows) =>
          rows
            .slice(1, -1)
            .map(
              (row) => '-'.repeat(row.ariaLevel - 1) + row.querySelector('[id$=name]')?.textContent,
            ),
        ),
    )
    .toEqual(outline);

test('folders are made, renamed, given icons, dragged and collapsed', async () => {
  let app = await launch();
  for (const name of ['A', 'B', 'C']) {
    await app.button('New Folder').click();
    await app.type(`${name}\n`);
  }
  await app.press(`${MOD}+Shift+n`, 'x', 'Escape');
  await expectOutline(app, ['A', 'B', 'C']);

  await app.folder('B').dblclick();
  await app.type('<b>Bee</b>\n');
  await app.folder('C').dragTo(app.folder('A'), { targetPosition: { x: 80, y: 2 } });
  await expectOutline(app, ['C', 'A', '<b>Bee</b>']);
  await app.folder('A').dragTo(app.folder('C'));
  await expectOutline(app, ['C', '-A', '<b>Bee</b>']);
  await app.folder('C').dragTo(app.folder('A'));
  await app.folder('<b>Bee</b>').dragTo(app.folder('A'), { targetPosition: { x: 80, y: 28 } });
  await expectOutline(app, ['C', '-A', '-<b>Bee</b>']);

  await app.folder('C').click({ button: 'right' });
  await app.menuItem('Change Icon').click();
  await app.button('🍎').click();
  await app.button('Collapse C').click();

  app = await app.restart();
  await expectOutline(app, ['C']);
  await see(app.folder('C')).toContainText('🍎');
});

test('the keyboard does all of that too', async () => {
  const app = await launch({
    dataDir: await seed(async (host) => [await host.addFolder('A'), await host.addFolder('B')]),
  });
  await app.press(`${MOD}+1`, 'ArrowDown', 'ArrowDown', 'Alt+ArrowUp');
  await expectOutline(app, ['B', 'A']);
  await app.press('ArrowDown', 'Alt+ArrowRight');
  await expectOutline(app, ['B', '-A']);
  await app.press('F2');
  await app.type('Inner\n');
  await expectOutline(app, ['B', '-Inner']);
  await app.press('ArrowLeft', 'ArrowLeft');
  await expectOutline(app, ['B']);

  await app.press('Shift+F10');
  await see(
    app.page.getByRole('menu').locator(':focus').or(app.page.locator('[role=menu]:focus')),
  ).toBeVisible();
  await app.press('Home', 'ArrowDown', 'Enter');
  await see(app.page.getByRole('textbox', { name: 'Any emoji' })).toBeFocused();
  await app.page.keyboard.insertText('👩‍🔬');
  await see(app.folder('B')).toContainText('👩‍🔬');
  await see(app.sidebar.getByRole('tree')).toBeFocused();
});

test('deleting a folder asks first, and keeps its notes', async () => {
  const dataDir = await seed(async (host) =>
    host.add('Kept', await host.addFolder('Inner', await host.addFolder('Outer'))),
  );
  const app = await launch({ dataDir });
  await app.folder('Outer').click();
  await app.press('Delete');
  await see(app.page.getByRole('alertdialog')).toContainText('No notes are deleted');
  await app.press('Escape');
  await expectOutline(app, ['Outer', '-Inner']);
  await app.press('Delete');
  await app.button('Delete Folder').click();
  await expectOutline(app, []);
  await see(app.titles).toHaveText(['Kept']);
  await see(app.editor).toHaveText('Kept');
});

test('in a narrow window the sidebar floats, and deep folders keep their names', async () => {
  const dataDir = await seed(async (host) => {
    let parentId = null;
    for (const level of 'ABCDEFG') parentId = await host.addFolder(`${level} long name`, parentId);
    await host.add('Ash');
    await host.add('Beech');
  });
  const app = await launch({ dataDir });
  const widthOf = async (locator) => (await locator.boundingBox()).width;
  await app.resize(560, 380);
  await app.button('Show Sidebar').click();
  expect(await widthOf(app.page.getByRole('main'))).toBeGreaterThan(330);
  expect(await widthOf(app.sidebar.getByTitle('G long name'))).toBeGreaterThan(60);
  await app.press('Escape');
  await see(app.sidebar).toBeHidden();

  await app.press(`${MOD}+2`, 'Delete', `${MOD}+1`);
  const toast = await app.page.locator('[data-sonner-toast]').boundingBox();
  expect(toast.width).toBeLessThan(360);
  expect(toast.x + toast.width / 2).toBeCloseTo(560 / 2, -1);
  await app.page.getByRole('main').click();
  await see(app.sidebar).toBeHidden();
});
