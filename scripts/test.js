// Runs every check, or one step: `npm test -- e2e paste` runs the end-to-end files named "paste".
// Only with --allow-system-changes does it install system packages and the .deb, or make a user.
import { whyNoInstallTest } from './package/install-test.js';
import { ensureBuild } from './setup/build.js';
import { ensureDependencies } from './setup/dependencies.js';
import { ensureDisplay, startVirtualDisplay } from './setup/display.js';
import { prepareToLaunch } from './setup/electron-session.js';
import { fail, run, runTool, startTool, toolPath } from './setup/process.js';
import { loopbackOnlyPrefix } from './test/loopback-only.js';
import { ensurePostgres } from './test/postgres.js';
import { ensureTools, whyNoBrowserTests } from './test/tools.js';

const FLAG = '--allow-system-changes';
const SOURCE_FOLDERS = ['shared', 'node', 'electron', 'renderer', 'web', 'relay', 'scripts'];
const TSC_PROJECTS = ['shared', 'electron', 'web', 'web/page', 'relay', 'scripts'];

const words = process.argv.slice(2);
const permission = { mayInstall: words.includes(FLAG) };
const [only, ...args] = words.filter((word) => word !== FLAG);
const browserObstacle = whyNoBrowserTests();

/** @type {Record<string, () => void | Promise<void>>} */
const steps = {
  async lint() {
    await Promise.all([
      startTool('eslint', ['.', '--max-warnings', '0']),
      startTool('dependency-cruiser', SOURCE_FOLDERS, 'depcruise'),
    ]);
  },
  format: () => runTool('prettier', ['--check', '.', '--log-level', 'warn']),
  types() {
    for (const project of TSC_PROJECTS) runTool('typescript', ['-p', project], 'tsc');
    runTool('svelte-check', ['--workspace', 'renderer', '--fail-on-warnings']);
  },
  unit() {
    // The command's tests run what is built.
    ensureBuild();
    runTool('vitest', ['run', '--project', 'unit*', ...args]);
  },
  async e2e() {
    // Windows on one display share its keyboard focus and clipboard, so each worker gets its own.
    if (process.platform === 'linux') {
      const displays = await Promise.all([startVirtualDisplay(), startVirtualDisplay()]);
      process.env.RUSSET_TEST_DISPLAYS = displays.join(' ');
    }
    runTool('vitest', ['run', '--project', 'e2e', ...args]);
  },
  'web-ports': () => runTool('vitest', ['run', '--project', 'web-ports', ...args]),
  web() {
    if (browserObstacle) {
      return console.warn(`The tests in browsers are not run: ${browserObstacle}`);
    }
    const vitest = [process.execPath, toolPath('vitest')];
    const line = [...loopbackOnlyPrefix(), ...vitest, 'run', '--project', 'web', ...args];
    run(line[0] ?? '', line.slice(1));
  },
  async package() {
    const without = [];
    const obstacle = whyNoInstallTest();
    if (obstacle) {
      console.warn(`The test that installs the .deb is not run: ${obstacle}`);
      without.push('--exclude', '**/desktop-install.test.js');
    } else {
      // The user that the test makes may not use this one's display, so it gets a virtual one.
      delete process.env.DISPLAY;
      delete process.env.WAYLAND_DISPLAY;
      await ensureDisplay(permission);
    }
    if (process.platform === 'win32') {
      console.warn('The tests of the npm package are not run: they need sh.');
      without.push('--exclude', '**/npm.test.js', '--passWithNoTests');
    }
    runTool('vitest', ['run', '--project', 'package', ...without, ...args]);
  },
};

/** @param {string} step */
const isChosen = (step) => !only || only === step;

if (only && !Object.hasOwn(steps, only)) {
  fail(`No step "${only}". Choose from: ${Object.keys(steps).join(', ')}. The flag is ${FLAG}.`);
}
process.env.RUSSET_ALLOW_SYSTEM_CHANGES = String(permission.mayInstall);

// All that may be missing, or may ask a question, comes before the first long step.
ensureDependencies();
if (isChosen('web') && !browserObstacle) await ensureTools('web', permission);
if (isChosen('e2e')) await ensureTools('e2e', permission);
if (isChosen('unit')) {
  await ensureTools('unit', permission);
  await ensurePostgres(permission);
}
if (['e2e', 'web', 'package'].some(isChosen)) await prepareToLaunch(permission);

/** @param {string} name */
async function runStep(name) {
  if (!isChosen(name)) return;
  console.log(`\n▸ ${name}`);
  await steps[name]?.();
}

// Each of these checks uses one core, so lint runs beside the other two.
const linting = runStep('lint');
await runStep('format');
await runStep('types');
await linting;
for (const name of ['unit', 'web-ports', 'e2e', 'web', 'package']) await runStep(name);
