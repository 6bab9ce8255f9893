import { expect, test } from 'vitest';
import { launch, see, seed } from '../support/app.js';
import { attach, createPng } from '../support/attachments.js';

const TITLE = 'A title that is much too long for the list to show all of it';
const PROSE = 'The orchard lies on a slope above the village, and catches the late sun. '.repeat(2);
const LEVELS = Array.from({ length: 4 }, (_, depth) => `${'   '.repeat(depth)}1. level`).join('\n');

test('numbering, paragraph gaps, tall pictures and cut-off titles are easy to read', async () => {
  const dataDir = await seed(async (host) => {
    await host.add('Short');
    const text = [TITLE, 'milk', 'eggs', PROSE, PROSE, LEVELS].join('\n\n');
    const id = await host.actions.createNote({ text, format: 'markdown' });
    await attach(host, id, createPng(400, 1600), 'tall.png');
  });
  const app = await launch({ dataDir });
  const { editor, page } = app;

  await see(editor.locator('ol')).toHaveCount(4);
  expect(
    await editor
      .locator('ol')
      .evaluateAll((lists) => lists.map((each) => getComputedStyle(each).listStyleType)),
  ).toEqual(['decimal', 'lower-alpha', 'lower-roman', 'decimal']);

  async function gapAfter(index) {
    const above = await editor.locator('> p').nth(index).boundingBox();
    const below = await editor
      .locator('> p')
      .nth(index + 1)
      .boundingBox();
    return below.y - above.y - above.height;
  }
  expect(await gapAfter(1)).toBeLessThan(5);
  expect(await gapAfter(3)).toBeGreaterThan(12);

  const picture = editor.locator('.attachment img');
  await see(picture).toHaveJSProperty('naturalHeight', 1600);
  await picture.click();
  await see(picture).toBeInViewport({ ratio: 0.99 });
  const fitted = await picture.boundingBox();
  expect(fitted.height / fitted.width).toBeCloseTo(4, 1);
  // Its grip is at its corner, and can make it as large as the user likes.
  await page.mouse.move(fitted.x + fitted.width, fitted.y + fitted.height);
  await page.mouse.down();
  await page.mouse.move(fitted.x + fitted.width + 150, fitted.y + fitted.height);
  await page.mouse.up();
  await see(picture).toHaveCSS('width', `${Math.round(fitted.width) + 150}px`);

  await app.titles.first().hover();
  await see(app.titles.first()).toHaveAttribute('title', TITLE);
  await app.titles.last().hover();
  await see(app.titles.last()).not.toHaveAttribute('title');
});
