import { ensureBuild } from './setup/build.js';
import { ensureDependencies } from './setup/dependencies.js';
import { requireDisplay } from './setup/display.js';
import { ensureElectron } from './setup/electron.js';
import { root, run, sandboxFlags } from './setup/process.js';
import { ensureSandbox } from './setup/sandbox.js';

const args = process.argv.slice(2);
requireDisplay();
ensureDependencies();
const electron = await ensureElectron({ mayInstall: true });
await ensureSandbox(electron, args);
ensureBuild();
run(electron, [root, ...sandboxFlags, ...args], { cwd: process.env.INIT_CWD ?? process.cwd() });
