import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, see, seed } from '../support/app.js';
import { tempDir } from '../support/temp.js';
import { checkThemes } from '../support/themes.js';

test('a chosen folder follows typing, the window follows it, and losing its files asks first', async () => {
  let app = await launch({
    dataDir: await seed(async (host) => {
      for (let n = 0; n < 12; n += 1) await host.add(`Other ${n}`);
      await host.add('Garden\nBeans');
    }),
  });
  const dir = tempDir();
  const file = join(dir, 'Garden.md');
  const read = () => existsSync(file) && readFileSync(file, 'utf8');
  await app.electron.evaluate(
    ({ dialog }, filePaths) => void (dialog.showOpenDialog = async () => ({ filePaths })),
    [dir],
  );
  await see(app.editor).toContainText('Beans');
  await app.clickMenu('mirrorSettings');
  await app.button('Choose Folder…').click();
  await see(app.page.getByRole('dialog').getByRole('status')).toHaveText('Up to date');
  await checkThemes(app, 'mirror-settings');
  await app.press('Escape');

  await app.editor.click();
  await app.type(' and peas');
  await expect.poll(read).toContain('Beans and peas');
  writeFileSync(file, `${read()}\n- [ ] water\n`);
  await see(app.editor.getByRole('checkbox', { name: 'water' })).toBeVisible();

  await app.quit();
  for (const name of readdirSync(dir)) if (name.endsWith('.md')) rmSync(join(dir, name));
  app = await launch({ dataDir: app.dataDir });
  await see(app.page.getByRole('alert')).toContainText('13 files are gone');
  await checkThemes(app, 'mirror-paused');
  await app.button('Write the Files Again').click();
  await expect.poll(read).toContain('water');
  await see(app.page.getByRole('alert')).toHaveCount(0);
});
