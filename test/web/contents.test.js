// Attachments and handles on a phone, with no network.
import { expect, test } from 'vitest';
import { see } from '../support/app.js';
import { attach } from '../support/attachments.js';
import { addMarkdown, startPair, whenInstalled } from '../support/browser.js';
import { createPdf, createRecording } from '../support/printed.js';

test('a PDF is shown and its scan is read, and an item is dragged by a finger', async () => {
  const {
    desk,
    phone,
    filled: id,
  } = await startPair(async (host) => {
    const noteId = await addMarkdown(host, 'Flat\n\n- keys\n- meter');
    await attach(host, noteId, createRecording(1), 'memo.wav');
    return noteId;
  });
  await whenInstalled(phone);
  await phone.note('Flat').tap();
  await see(phone.editor.locator('audio')).toHaveJSProperty('duration', 1);
  await phone.context.setOffline(true);

  await phone.tapAtEndOf('meter');
  const handle = phone.page.locator('.block-handle');
  await see(handle).toBeVisible();
  const { x, y } = await handle.boundingBox();
  const keys = await phone.editor.getByText('keys').boundingBox();
  const touch = (type, ...touchPoints) =>
    phone.session.send('Input.dispatchTouchEvent', { type, touchPoints });
  await touch('touchStart', { x: x + 10, y: y + 22 });
  await touch('touchMove', { x, y: keys.y + 2 });
  await see(phone.page.locator('.drop-line')).toBeVisible();
  await phone.page.waitForTimeout(100);
  await touch('touchEnd');
  await see(phone.editor.locator('li')).toHaveText(['meter', 'keys']);

  const choosing = phone.page.waitForEvent('filechooser');
  await phone.tap('Add Picture or File…');
  const buffer = createPdf({ scanOf: ['Signed in Marseille'] });
  await (await choosing).setFiles({ name: 'lease.pdf', mimeType: 'application/pdf', buffer });
  await phone.editor.getByRole('img', { name: 'Page 1 of 1' }).tap();
  await see(phone.dialog.getByRole('img', { name: 'Page 1 of 1' })).toBeVisible();
  await phone.tap('Close');
  await phone.tap('Back to Notes');
  await phone.search.fill('marseille');
  await see(phone.list.locator('[data-matched-file]')).toHaveText('lease.pdf', { timeout: 60_000 });

  await phone.context.setOffline(false);
  await expect.poll(() => desk.read(id), { timeout: 30_000 }).toMatch(/meter\nlease\.pdf\n+keys/);
}, 120_000);
