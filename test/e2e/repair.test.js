import { readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { readFileIfPresent } from '../../node/private-file.js';
import { launch, see, seed } from '../support/app.js';
import { attach, createPng } from '../support/attachments.js';
import { electronCommand } from '../support/electron.js';
import { tempDir } from '../support/temp.js';

test('a damaged note leaves the others usable, and the repair that is offered brings it back', async () => {
  const dataDir = await seed(async (host) => {
    await host.add('Harmed\nPrecious words');
    await host.add('Sound');
    await attach(host, await host.add('Picture'), createPng(40, 30), 'a.png');
    await host.whenIndexed();
    await host.backups.takeIfDue();
  });
  const bytes = readFileSync(join(dataDir, 'russet.db'));
  for (let at = bytes.indexOf('Precious'); at >= 0; at = bytes.indexOf('Precious', at))
    bytes[at] ^= 1;
  writeFileSync(join(dataDir, 'russet.db'), bytes);

  // On Linux the app starts itself again from its AppImage. This one only notes its arguments.
  const image = join(tempDir(), 'Russet Notes.AppImage');
  writeFileSync(image, '#!/bin/sh\nprintf "%s\\n" "$@" > "$0.started"\n', { mode: 0o755 });
  const { executablePath, args } = electronCommand();
  const env = { APPIMAGE: image, APPDIR: dirname(realpathSync(executablePath)) };

  let app = await launch({ dataDir, env, allowedErrors: /checksum/ });
  await app.electron.evaluate(({ app, dialog }) => {
    app.relaunch = () => {};
    dialog.showMessageBox = (_window, question) =>
      new Promise((answer) => Object.assign(globalThis, { question, answer }));
  });
  await app.note('Harmed').click();
  await see(app.page.getByText('This note could not be opened')).toBeVisible();
  await app.note('Sound').click();
  await app.editor.click();
  await app.type(' still');
  await see(app.note('Sound still')).toBeVisible();
  expect(await app.electron.evaluate(() => globalThis.question.detail)).toMatch(
    /latest backup is from \d/,
  );

  const closed = app.electron.waitForEvent('close');
  await app.electron.evaluate(() => void setTimeout(globalThis.answer, 0, { response: 0 }));
  await closed;
  if (process.platform === 'linux')
    await expect.poll(() => readFileIfPresent(`${image}.started`)).toContain(`${args[0]}\n`);
  app = await launch({ dataDir });
  await see(app.editor).toHaveText('Sound still');
  const thumbnail = app.note('Picture').locator('img');
  await expect.poll(() => thumbnail.evaluate((image) => image.naturalWidth)).toBe(40);
  await app.search.fill('Precious');
  await see(app.editor).toContainText('Precious words');
});
