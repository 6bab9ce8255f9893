import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { expect as playwrightExpect } from 'playwright/test';
import { expect, onTestFinished } from 'vitest';
import { endProcessGroup, launchElectron } from './electron.js';
import { startHost } from './host.js';
import { releaseDatabase } from './release-database.js';
import { tempDir } from './temp.js';

/** Playwright's own `expect`, whose assertions wait for the page. */
export const see = playwrightExpect.configure({ timeout: 10_000 });

export const MOD = 'ControlOrMeta';

/** A data folder that `fill` has put things in, through a real host. It has no welcome note. */
export async function seed(fill, options) {
  const host = startHost(options);
  await fill(host);
  host.close();
  await releaseDatabase(host.dataDir);
  return host.dataDir;
}

/** The parts of the interface, which are the same in a window and in a browser's tab. */
export function drivePage(page) {
  const list = page.getByRole('listbox', { name: 'Notes' });
  const sidebar = page.getByRole('navigation', { name: 'Folders' });
  const window = {
    page,
    list,
    sidebar,
    editor: page.getByRole('textbox', { name: 'Note' }),
    search: page.getByRole('searchbox', { name: 'Search' }),
    titles: list.locator('[data-title]'),
    selected: list.getByRole('option', { selected: true }).locator('[data-title]'),
    note: (name) => list.getByRole('option', { name }),
    folder: (name) => sidebar.getByRole('treeitem', { name: new RegExp(`^${name} [\\d,]+$`) }),
    button: (name) => page.getByRole('button', { name, exact: true }),
    menuItem: (name) => page.locator('[role^=menuitem]').filter({ hasText: name }),
    async press(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    },
    type: (text) => page.keyboard.type(text),
    async write(text) {
      await window.button('New Note').click();
      await window.type(text);
    },
  };
  return window;
}

function driveWindow(electron, page) {
  const window = {
    ...drivePage(page),
    /** Calls a method of the native window. */
    native: async (method, ...args) =>
      (await electron.browserWindow(page)).evaluate(
        (native, [name, values]) => native[name](...values),
        [method, args],
      ),
    resize: (width, height) => window.native('setSize', width, height),
  };
  return window;
}

/** Launches the built app in real Electron. An error in any of its pages fails the test. */
export async function launch({ dataDir = tempDir(), env, allowedErrors } = {}) {
  const { electron, page } = await launchElectron({ dataDir, env });
  const child = electron.process();
  const exited = once(child, 'exit');
  const errors = [];

  function watch(each) {
    each.setDefaultTimeout(10_000);
    each.on('pageerror', (error) => errors.push(error.stack));
    each.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  }
  watch(page);
  electron.on('window', watch);

  async function kill() {
    child.kill('SIGKILL');
    await exited;
  }

  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail') {
      mkdirSync('test-results', { recursive: true });
      const path = `test-results/${task.name.replace(/\W+/g, '-')}.png`;
      await page.screenshot({ path, timeout: 2000 }).catch(() => {});
    }
    await kill();
    endProcessGroup(child);
    expect(errors.filter((error) => !allowedErrors?.test(error))).toEqual([]);
  });

  const app = {
    ...driveWindow(electron, page),
    electron,
    dataDir,
    /** The window that `open` causes to open. */
    async nextWindow(open) {
      const [opened] = await Promise.all([electron.waitForEvent('window'), open()]);
      return driveWindow(electron, opened);
    },
    setTheme: (theme) =>
      electron.evaluate(({ nativeTheme }, source) => (nativeTheme.themeSource = source), theme),
    clickMenu: (id) =>
      electron.evaluate(({ Menu }, each) => {
        Menu.getApplicationMenu().getMenuItemById(each).click();
        // The debugger holds a settled promise only weakly, and can lose it while the app is busy.
        return new Promise((resolve) => setImmediate(resolve));
      }, id),
    kill,
    quit: () => electron.close(),
    async restart() {
      await app.quit();
      return launch({ dataDir, env });
    },
  };
  await app.list.waitFor();
  return app;
}

/** Calls one of the host's actions, as the app's window does. */
export async function request(app, name, input = {}) {
  const { value, error } = await app.page.evaluate(
    (args) => window.russet.request(...args),
    [name, input],
  );
  if (error) throw new Error(error);
  return value;
}

/** Enough rounds for one app's reaction to the other's to come back. */
export async function syncApps(...apps) {
  for (let round = 0; round < 3; round += 1) for (const app of apps) await request(app, 'syncNow');
}
