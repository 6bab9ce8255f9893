import { test } from 'vitest';
import { launch, MOD, see } from '../support/app.js';
import { expectAccessible } from '../support/axe.js';
import { addDevice, startDevice } from '../support/devices.js';
import { startTestRelay, startWire } from '../support/relay.js';

const versionOf = (app) => app.page.getByRole('document', { name: 'Version' });

test('a deleted note’s text is browsed, compared, restored and copied', async () => {
  const app = await launch();
  await app.clickMenu('history');
  await see(app.page.getByRole('dialog')).toContainText('No earlier versions yet');
  await app.press('Escape', `${MOD}+3`, `${MOD}+a`);
  await app.type('Welcome to nothing');

  await app.button('More Actions').click();
  await app.menuItem('Version History').click();
  await see(app.page.getByRole('radio', { name: /Before a deletion/ })).toBeFocused();
  await see(versionOf(app).locator('h2')).toHaveText('Try it');
  await expectAccessible(app, 'a version');
  await app.page.screenshot({ path: 'test-results/history.png' });
  await app.setTheme('dark');
  await app.page.getByLabel('Show what has changed since').check();
  await see(versionOf(app).locator('del').last()).toContainText('whenever you like');
  await expectAccessible(app, 'changes');
  await app.page.screenshot({ path: 'test-results/history-changes.png' });

  await app.button('Restore').click();
  await see(app.editor.getByRole('checkbox', { name: 'Open Russet' })).toBeChecked();
  await app.page
    .getByRole('region', { name: /Notifications/ })
    .getByRole('button', { name: 'Undo' })
    .click();
  await see(app.editor).toHaveText('Welcome to nothing');

  await app.clickMenu('history');
  await see(app.page.getByRole('radio').first()).toBeFocused();
  await see(versionOf(app)).toContainText('Welcome to Russet');
  await app.button('Copy to New Note').click();
  await see(app.titles).toHaveText(['Welcome to Russet', 'Welcome to nothing']);
});

test('a cell that another device’s change replaces is pointed out', async () => {
  const relay = await startTestRelay();
  const [other, wire] = [await startDevice(relay), await startWire(relay)];
  const id = await other.add('Plan\nmilk');
  await other.actions.convertNote({ id, mode: 'sheet' });
  const here = await addDevice(other, { via: wire });
  here.close();
  wire.cut();
  const app = await launch({ dataDir: here.dataDir });
  await app.page.getByRole('gridcell', { name: 'milk', exact: true }).click();
  await app.type('honey');
  await app.press('Enter');
  await other.edit(id, (body) => {
    const sheet = body.asSheet();
    sheet.deleteRow(sheet.getRowIds()[0]);
  });
  wire.mend();
  await app.electron.evaluate(({ powerMonitor }) => powerMonitor.emit('resume'));
  await app.button('Show History').click();
  await see(versionOf(app)).toContainText('honey');
});
