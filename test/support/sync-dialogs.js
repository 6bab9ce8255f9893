// Sync and sharing as a person does them: through the window alone.
import { see } from './app.js';
import { expectAccessible } from './axe.js';

export const indicator = (app) => app.page.locator('[data-sync-state]');
export const dialog = (app) => app.page.getByRole('dialog');
export const linkIn = (app) => dialog(app).getByRole('textbox', { name: 'Link', exact: true });
export const choose = (app, choice) => dialog(app).getByRole('button', { name: choice }).click();

/** Checks what is on show with axe, and keeps a picture of it in test-results/. */
export async function review(app, name) {
  await expectAccessible(app, name);
  await app.page.screenshot({ path: `test-results/${name}.png` });
}

/** Fills in the relay form, which must be on show. */
export async function connectTo(app, { url, token = '' }) {
  await app.page.getByLabel('Relay address').fill(url);
  await app.page.getByLabel('Access token').fill(token);
  await app.button('Connect').click();
}

/** Resolves to the recovery key, once its dialog is on show. */
export async function readRecoveryKey(app) {
  const key = app.page.getByRole('group', { name: 'Recovery key' });
  await see(key).toHaveText(/\w{60}/);
  return key.innerText();
}

/** Resolves to the recovery key that is offered. */
export async function startSyncing(app, relay, name = '') {
  await app.button('Set Up Sync').click();
  await choose(app, 'Start syncing');
  await app.page.getByLabel('Your name').fill(name);
  await connectTo(app, relay);
  const key = await readRecoveryKey(app);
  await app.button('Done').click();
  await see(indicator(app)).toHaveText('Up to date');
  return key;
}

export async function getDeviceLink(app) {
  await indicator(app).click();
  await app.button('Add a Device…').click();
  await app.button('It’s My Own Device').click();
  const link = await linkIn(app).inputValue();
  await app.press('Escape');
  return link;
}

export async function joinBy(app, link, expected = '') {
  await app.clickMenu('join');
  await linkIn(app).fill(link);
  await app.press('Enter');
  await see(dialog(app)).toContainText(expected);
  await app.button('Join').click();
  await see(dialog(app)).toBeHidden();
}
