// Loaded by `russet open`, from a package that may be read-only: it builds and installs nothing there.
import { requireDisplay } from './display.js';
import { ensureElectron } from './electron.js';
import { root, sandboxFlags } from './process.js';
import { ensureSandbox } from './sandbox.js';

/** The binary and arguments that start the built app. */
export async function findAppCommand() {
  requireDisplay('russet');
  const electron = await ensureElectron({ mayInstall: true });
  await ensureSandbox(electron);
  return [electron, root, ...sandboxFlags];
}
