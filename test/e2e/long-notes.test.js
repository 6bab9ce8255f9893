import { expect, test } from 'vitest';
import { launch, MOD, see, seed } from '../support/app.js';

// Heights differ widely, so that no guess at them is right.
const lineAt = (n) => `Line ${n}. ${'More words here. '.repeat(n % 7 === 0 ? 70 : 1)}`.trim();
const TEXT = ['Long', ...Array.from({ length: 700 }, (_, n) => lineAt(n))].join('\n');

test('a long note lays out only what is near, and still goes exactly where it is sent', async () => {
  const dataDir = await seed(async (host) => {
    await host.add(TEXT);
    await host.add('Short');
  });
  const app = await launch({ dataDir });
  const line = (n) => app.editor.locator('p', { hasText: `Line ${n}.` });
  const topOf = async (n) => Math.round((await line(n).boundingBox()).y);

  await app.note('Long').click();
  await line(1).click();
  await see(line(400)).toHaveCSS('content-visibility', 'auto');
  await app.press(`${MOD}+End`);
  await app.type(' The end');
  await see(line(699)).toHaveText(/here\. The end$/);
  await see(line(699)).toBeInViewport();
  await app.press(`${MOD}+Home`, 'End');
  await app.type('er');
  await see(line(0)).toBeInViewport();

  await app.editor.evaluate((note) => note.children[500].scrollIntoView());
  await see(line(500)).toBeInViewport();
  await app.press('ArrowRight', 'ArrowRight');
  await app.type('~');
  await see(app.editor.locator('p').nth(1)).toHaveText(/^L~ine 0/);

  await app.press(`${MOD}+f`);
  await app.type('Line 351.');
  await see(app.page.locator('.find-current')).toBeInViewport();
  await app.press('Escape', 'End', ...Array(60).fill('ArrowDown'));
  await app.type('@@');
  const typedIn = app.editor.locator('p', { hasText: '@@' });
  await see(typedIn).toBeInViewport();
  const number = Number(/\d+/.exec((await typedIn.textContent()).replace('@@', ''))[0]);
  expect(number).toBeGreaterThan(360);
  expect(number).toBeLessThan(385);

  const top = await topOf(number - 1);
  await app.note('Short').click();
  await see(app.editor).toHaveText('Short');
  await app.note('Longer').click();
  await expect.poll(async () => Math.abs((await topOf(number - 1)) - top)).toBeLessThan(3);
  await see(line(699)).toHaveText(/The end$/);

  await line(number - 1).click();
  await app.type('^');
  await see(app.editor).toContainText('^');
  await app.press(`${MOD}+Home`, 'End', `${MOD}+Shift+End`);
  await app.type(' no more');
  await see(app.editor).toHaveText('Longer no more');
});
