// Electron 45 does not run here. These stand in for the parts of it that Electron 33 lacks.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { choosePaths } from '../../../electron/shell/open-dialog.js';
import { servePage } from '../../../electron/shell/page.js';
import { startHost } from '../../support/host.js';
import { tempDir } from '../../support/temp.js';

const electron = vi.hoisted(() => ({ app: { getAppPath: () => 'app' }, dialog: {}, protocol: {} }));
vi.mock('electron', () => electron);

test('the page is served from its own folder, without the deprecated call', () => {
  electron.protocol.registerSource = vi.fn();
  servePage();
  expect(electron.protocol.registerSource).toHaveBeenCalledExactlyOnceWith('russet-page', {
    routes: [{ source: { type: 'directory', root: join('app', 'out', 'renderer') } }],
  });
});

test('each open dialog starts where it was last used, after a restart too', async () => {
  let host = startHost();
  /** Resolves to where the dialog started. */
  async function choose(purpose, ...filePaths) {
    let start;
    electron.dialog.showOpenDialog = async (_window, { defaultPath = 'Downloads' }) => {
      start = defaultPath;
      return { filePaths };
    };
    expect(await choosePaths(host, {}, purpose, {})).toEqual(filePaths);
    return start;
  }
  const pictures = join(tempDir(), 'Pictures');
  mkdirSync(pictures);

  expect(await choose('attach', join(pictures, 'a.png'))).toBe('Downloads');
  expect(await choose('attach')).toBe(pictures);
  expect(await choose('import')).toBe('Downloads');
  host = host.restart();
  expect(await choose('attach')).toBe(pictures);
  rmSync(pictures, { recursive: true });
  expect(await choose('attach')).toBe('Downloads');
});
