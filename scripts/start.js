import { ensureBuild } from './setup/build.js';
import { ensureDependencies } from './setup/dependencies.js';
import { requireDisplay } from './setup/display.js';
import { ensureElectron } from './setup/electron.js';
import { root, run, sandboxFlags } from './setup/process.js';

requireDisplay();
ensureDependencies();
ensureBuild();
run(await ensureElectron(), [root, ...sandboxFlags, ...process.argv.slice(2)], {
  cwd: process.env.INIT_CWD ?? process.cwd(),
});
