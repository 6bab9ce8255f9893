// Where the packaged executable starts. It is the app, unless its arguments are
// `--russet-run=PROGRAM -- ARGUMENTS`: then it stands in for Node, which its fuses rule out.
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const PROGRAMS = new Map([
  ['--russet-run=cli', './out/main/cli.cjs'],
  ['--russet-run=mcp-host', './out/main/mcp-host.cjs'],
]);

/** @param {NodeJS.WriteStream} stream */
const flush = (stream) => new Promise((resolve) => stream.write('', resolve));

/** @param {unknown} error */
function crash(error) {
  console.error(error);
  process.exit(1);
}

/**
 * A program starts as it is loaded, and exports a promise of its end.
 * @param {string} path
 */
async function runToEnd(path) {
  const { finished } = require(path);
  if (!finished) throw new Error(`${path} has no end.`);
  await finished;
}

const end = process.argv.indexOf('--');
const program = PROGRAMS.get(process.argv[end - 1]);

if (program) {
  // Electron's own handler would open a dialog.
  process.on('uncaughtException', crash).on('unhandledRejection', crash);
  process.argv = [process.execPath, require.resolve(program), ...process.argv.slice(end + 1)];
  // Without this, Commander takes Electron's arguments to have no script among them.
  process.defaultApp = true;
  // Electron runs only Node's event loop until an entry that is a module has finished. This one
  // never does, so Chromium never starts: no display, no profile, no lock, and Node's own signals.
  await Promise.resolve(program).then(runToEnd).catch(crash);
  // That loop does not end by itself when there is nothing left to do.
  await Promise.all([process.stdout, process.stderr].map(flush));
  process.exit(Number(process.exitCode ?? 0));
} else {
  // It would let the environment name another page for the window.
  delete process.env.NODE_ENV_ELECTRON_VITE;
  require('./out/main/main.cjs');
}
