import { expect, test } from 'vitest';
import { launch, MOD, see } from '../support/app.js';
import { expectAccessible } from '../support/axe.js';

const CODE = '// Weigh it\nfunction weigh(kilos: number) {\n  return `${kilos * 2.2} lb`;\n}';

test('code is highlighted once it has a language, picked by mouse or keyboard', async () => {
  const app = await launch();
  const requested = [];
  app.page.on('request', (request) => requested.push(request.url()));
  const hasGrammars = () => requested.some((url) => url.includes('/tokens-'));
  const keywords = app.editor.locator('.hljs-keyword');
  await app.write(`Code\n\`\`\`\n${CODE}`);
  expect(hasGrammars()).toBe(false);

  await app.button('Language: Plain Text').click();
  await see(app.menuItem('Plain Text')).toBeChecked();
  await expectAccessible(app, 'language menu');
  await app.menuItem('TypeScript').click();
  await see(keywords).toHaveText(['function', 'return']);
  expect(hasGrammars()).toBe(true);
  await app.type('\nconst a');
  await see(keywords).toHaveText(['function', 'return', 'const']);
  expect(await app.editor.locator('pre').textContent()).toBe(`${CODE}\nconst a`);
  for (const theme of ['light', 'dark']) {
    await app.setTheme(theme);
    await expectAccessible(app, `code, ${theme}`);
  }

  await app.clickMenu('codeLanguage');
  await see(app.page.getByRole('menu', { name: 'Language' })).toBeVisible();
  await app.type('py');
  await see(app.menuItem('Python')).toBeFocused();
  await app.press('Enter');
  await see(app.button('Language: Python')).toBeVisible();
  await app.press(`${MOD}+z`);
  await see(app.button('Language: TypeScript')).toBeVisible();

  // The button is no obstacle to the cursor, and outlasts the block's text.
  // The editor hears of a move only after the key, so each is held for a moment.
  async function move(...keys) {
    for (const key of keys) await app.page.keyboard.press(key, { delay: 100 });
  }
  await app.editor.locator('p').click();
  await move('End', 'ArrowRight', `${MOD}+Shift+End`, 'Backspace');
  await app.type('let');
  await see(app.editor.locator('pre')).toHaveText('let');
  await see(app.button('Language: TypeScript')).toBeVisible();
  await move('Home', 'ArrowLeft');
  await app.type('!');
  await see(app.editor.locator('p').first()).toHaveText('Code!');
  await move('ArrowDown', 'End', 'ArrowDown');
  await app.type('below');
  await move('Home', 'ArrowLeft');
  await app.type(' a');
  await move('ArrowUp', 'End');
  await app.type('?');
  await see(app.editor.locator('p, pre')).toHaveText(['Code!?', 'let a', 'below']);
});
