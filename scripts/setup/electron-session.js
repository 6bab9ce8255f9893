import { ensureBuild } from './build.js';
import { ensureDisplay } from './display.js';
import { ensureElectron } from './electron.js';
import { ensureSandbox } from './sandbox.js';

/**
 * Readies a binary, a display and the build for tests and benchmarks that launch the app.
 * @param {import('./system-packages.js').Permission} permission
 */
export async function prepareToLaunch(permission) {
  const electron = await ensureElectron(permission);
  await ensureSandbox(electron);
  process.env.RUSSET_ELECTRON = electron;
  await ensureDisplay(permission);
  ensureBuild();
}
