import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { ensureDependencies } from './setup/dependencies.js';
import { requireDisplay } from './setup/display.js';
import { ensureElectron } from './setup/electron.js';
import { root, runTool, sandboxFlags } from './setup/process.js';
import { ensureSandbox } from './setup/sandbox.js';

const args = process.argv.slice(2);
requireDisplay('npm run dev');
ensureDependencies();
const electron = await ensureElectron({ mayInstall: true });
await ensureSandbox(electron, args);
process.env.ELECTRON_EXEC_PATH = electron;
// Work in progress stays away from the developer's own notes.
process.env.RUSSET_DATA_DIR ??= join(root, '.dev-data');
// A development build must not pass for a real one.
rmSync(join(root, 'out'), { recursive: true, force: true });
runTool('electron-vite', ['dev', '--watch', '--', ...sandboxFlags, ...args]);
