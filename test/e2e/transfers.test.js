import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { writeEnex } from '../bench/corpus.js';
import { launch, see, seed } from '../support/app.js';
import { createCli } from '../support/cli.js';
import { drop, writeFiles } from '../support/drop.js';
import { startHost } from '../support/host.js';
import { tempDir } from '../support/temp.js';
import { checkThemes } from '../support/themes.js';

const answerDialogs = ({ electron }, answer) =>
  electron.evaluate(({ dialog }, each) => {
    dialog.showOpenDialog = dialog.showSaveDialog = async () => each;
  }, answer);

test('files dropped on the window are imported, with a report, and export again', async () => {
  const app = await launch({ dataDir: await seed((host) => host.add('Old')) });
  const [trip, deep, soup] = writeFiles({
    'Trip.md': '---\ntags: [travel]\nrating: 7\n---\nPack light',
    'deep.md': `${'>'.repeat(500)} a`,
    'Soup.md': 'Leeks',
  });
  await see(app.editor).toContainText('Old');
  await app.page.getByRole('region', { name: /Notifications/ }).waitFor({ state: 'attached' });
  await drop(app, app.list, [trip, deep], async () => {
    await see(app.page.getByText('Drop to import')).toBeVisible();
    await app.page.screenshot({ path: 'test-results/import-drop.png' });
  });
  const card = app.page.getByRole('region', { name: 'Import' });
  await see(card).toContainText('Imported 1 note. Skipped 1.');
  await app.button('Details').click();
  await see(app.page.getByRole('list', { name: 'Skipped' })).toContainText(
    /nested more than.*deep\.md/s,
  );
  await checkThemes(app, 'import-report');
  await app.press('Escape');

  await drop(app, app.editor, [soup]);
  await see(app.note('Soup')).toBeVisible();
  await see(app.editor).toHaveText('Old');

  await app.note('Trip').click();
  await app.page.getByText('Properties').click();
  const properties = app.page.getByRole('textbox', { name: 'Properties' });
  await see(properties).toHaveValue('tags: [travel]\nrating: 7');
  await properties.fill('tags: [travel, japan]\nrating: 7');
  await see(app.sidebar).toContainText('japan');
  await checkThemes(app, 'properties');

  const filePath = join(tempDir(), 'Out');
  await answerDialogs(app, { filePath });
  await app.clickMenu('exportAll');
  await see(app.page.getByRole('region', { name: 'Export' })).toContainText('Exported 3 notes.');
  expect(readdirSync(filePath).sort()).toEqual(['Old.md', 'Soup.md', 'Trip.md']);
  expect(readFileSync(join(filePath, 'Trip.md'), 'utf8')).toMatch(
    /japan\]\nrating: 7\n---\n\nPack light\n$/,
  );

  // A page cannot have files read by naming them.
  const ask = (name) =>
    app.page.evaluate(
      ([each, paths]) => window.russet.request(each, { paths, jobId: 'a' }),
      [name, [soup]],
    );
  for (const name of ['importDropped', 'importFiles'])
    expect(await ask(name)).toHaveProperty('error');
});

test('a long import shows its progress, lets one type meanwhile, and can be cancelled', async () => {
  const app = await launch({ dataDir: await seed((host) => host.add('Diary')) });
  const note = (_, at) =>
    `<note><title>Note ${at}</title><created>20200101T000000Z</created><content><![CDATA[<en-note>Words ${at}</en-note>]]></content></note>`;
  const notes = Array.from({ length: 60_000 }, note).join('');
  await answerDialogs(app, {
    filePaths: writeFiles({ 'All.enex': `<en-export>${notes}</en-export>` }),
  });
  await app.editor.click();
  await app.clickMenu('importFiles');
  await see(app.folder('All')).toBeVisible({ timeout: 30_000 });
  await app.type(' goes on');
  await see(app.editor).toHaveText('Diary goes on');
  await see(app.page.getByRole('progressbar', { name: 'Importing' })).toBeVisible();
  await app.page.screenshot({ path: 'test-results/import-progress.png' });
  await app.button('Cancel').click();
  const status = app.page.getByRole('region', { name: 'Import' }).getByRole('status');
  await see(status).toHaveText(/^Imported [\d,]+ notes before it was cancelled\.$/);
  const [count] = /[\d,]+/.exec(await status.textContent());
  await see(app.folder('All')).toContainText(count);
});

test('typing during a long import is kept, and another thread keeps the WAL short', async () => {
  const app = await launch({ dataDir: await seed((host) => host.add('Diary')) });
  await see(app.editor).toContainText('Diary');
  const enex = writeEnex(join(tempDir(), 'Many.enex'), 3000);
  let [report, longest, typed] = [undefined, 0, ''];
  const importing = createCli(app.dataDir)
    .attempt(['import', enex, '--json'])
    .then(({ stdout }) => (report = stdout));
  while (report === undefined) {
    await app.type('x');
    typed += 'x';
    longest = Math.max(longest, statSync(join(app.dataDir, 'russet.db-wal')).size);
    await sleep(50);
  }
  expect(JSON.parse(await importing).imported).toBe(3000);
  // SQLite's own checkpoint would come at 40 MB.
  expect(longest).toBeLessThan(30_000_000);
  await see(app.editor).toHaveText(`Diary${typed}`);
  await app.kill();
  const host = startHost({ dataDir: app.dataDir });
  expect(host.storage.db.value('PRAGMA quick_check')).toBe('ok');
  expect((await host.list()).total).toBe(3001);
  expect(await host.titles({ search: 'Diaryx' })).toHaveLength(1);
});
