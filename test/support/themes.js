import { expectAccessible } from './axe.js';

/** Runs axe on the page in light and dark, and leaves a screenshot of each in test-results. */
export async function checkThemes(app, name) {
  for (const colorScheme of ['dark', 'light']) {
    await app.page.emulateMedia({ colorScheme });
    await expectAccessible(app, `${name}, ${colorScheme}`);
    await app.page.screenshot({ path: `test-results/${name}-${colorScheme}.png` });
  }
}
