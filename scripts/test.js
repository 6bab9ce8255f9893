// Runs every check, or one step: `npm test -- e2e search` runs the end-to-end files named "search".
import { whyNoInstallTest } from './package/install-test.js';
import { ensureBuild } from './setup/build.js';
import { ensureDependencies } from './setup/dependencies.js';
import { prepareToLaunch } from './setup/electron-session.js';
import { fail, runTool } from './setup/process.js';
import {
  ensurePostgres,
  ensureSqliteCommand,
  ensureStrace,
  ensureXdotool,
} from './setup/system-packages.js';

const TSC_PROJECTS = ['shared', 'electron', 'relay', 'scripts'];

/** @type {Record<string, (args: string[]) => void | Promise<void>>} */
const steps = {
  lint: () => runTool('eslint', ['.', '--max-warnings', '0']),
  format: () => runTool('prettier', ['--check', '.', '--log-level', 'warn']),
  types() {
    for (const project of TSC_PROJECTS) runTool('typescript', ['-p', project], 'tsc');
    runTool('svelte-check', ['--workspace', 'renderer', '--fail-on-warnings']);
  },
  unit(args) {
    // The command's tests run what is built.
    ensureBuild();
    ensureSqliteCommand();
    ensurePostgres();
    runTool('vitest', ['run', '--project', 'unit', ...args]);
  },
  async e2e(args) {
    await prepareToLaunch();
    ensureSqliteCommand();
    ensureStrace();
    ensureXdotool();
    runTool('vitest', ['run', '--project', 'e2e', ...args]);
  },
  async package(args) {
    const obstacle = whyNoInstallTest();
    if (obstacle) console.warn(`The test that installs the .deb is not run: ${obstacle}`);
    // The user that the test makes may not use this one's display, so it gets a virtual one.
    else
      for (const name of ['DISPLAY', 'WAYLAND_DISPLAY']) Reflect.deleteProperty(process.env, name);
    await prepareToLaunch();
    const without = obstacle ? ['--exclude', '**/desktop-install.test.js'] : [];
    if (process.platform === 'win32') {
      console.warn('The tests of the npm package are not run: they need sh.');
      without.push('--exclude', '**/npm.test.js', '--passWithNoTests');
    }
    runTool('vitest', ['run', '--project', 'package', ...without, ...args]);
  },
};

const [only, ...args] = process.argv.slice(2);
if (only && !(only in steps))
  fail(`No step "${only}". Choose from: ${Object.keys(steps).join(', ')}.`);
ensureDependencies();
for (const [name, step] of Object.entries(steps)) {
  if (only && only !== name) continue;
  console.log(`\n▸ ${name}`);
  await step(args);
}
