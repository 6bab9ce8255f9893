import { ensureBuild } from './build.js';
import { ensureDisplay } from './display.js';
import { ensureElectron } from './electron.js';

/** Readies the build, a binary and a display for tests and benchmarks that launch the app. */
export async function prepareToLaunch() {
  ensureBuild();
  process.env.RUSSET_ELECTRON = await ensureElectron();
  await ensureDisplay();
}
