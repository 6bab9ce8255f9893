// Builds the installers for this platform; see docs/install.md.
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { chooseElectron } from './package/choose-electron.js';
import { ensureBuild } from './setup/build.js';
import { ensureDependencies } from './setup/dependencies.js';
import { fail, hasCommand, root } from './setup/process.js';

const USAGE = 'Usage: npm run package -- [--allow-fallback] [--quick] [--out FOLDER]';

/** @param {unknown} error */
const firstLine = (error) => String(error instanceof Error ? error.message : error).split('\n')[0];

function readOptions() {
  try {
    return parseArgs({
      options: {
        'allow-fallback': { type: 'boolean', default: false },
        quick: { type: 'boolean', default: false },
        out: { type: 'string', default: join(root, 'dist') },
      },
    }).values;
  } catch (error) {
    fail(`${firstLine(error)}\n${USAGE}`);
  }
}

const { 'allow-fallback': allowsFallback, quick: isQuick, out } = readOptions();
if (isQuick && !(process.platform === 'linux' && hasCommand('dpkg-deb'))) {
  fail('--quick builds only a .deb, which needs Linux and dpkg-deb.');
}
ensureDependencies();
const electron = await chooseElectron({ allowsFallback });
ensureBuild();

const { build } = await import('electron-builder');
const output = resolve(out);

/** @param {import('electron-builder').CliOptions} [options] */
const runBuilder = (options) =>
  build({
    projectDir: root,
    publish: 'never',
    config: { ...electron, directories: { output } },
    ...options,
  });

async function packageLinux() {
  const { buildDeb, buildTarball } = await import('./package/linux.js');
  await runBuilder({ linux: ['dir'] });
  const archSuffix = process.arch === 'x64' ? '' : `-${process.arch}`;
  const unpacked = join(output, `linux${archSuffix}-unpacked`);
  if (isQuick) return [buildDeb(unpacked, { isQuick })];

  /** @param {string} target */
  const attempt = (target) =>
    runBuilder({ linux: [target], prepackaged: unpacked }).catch((error) => {
      console.warn(`\nNotice: electron-builder made no ${target} (${firstLine(error)}).\n`);
      return undefined;
    });
  const tarball = buildTarball(unpacked);
  const appImage = await attempt('AppImage');
  const made = [tarball, ...(appImage ?? [])];
  const deb = await attempt('deb');
  if (deb) return [...made, ...deb];
  if (!hasCommand('dpkg-deb')) return made;
  console.log('Making the .deb with dpkg-deb…');
  return [...made, buildDeb(unpacked, { isQuick })];
}

const made = await (process.platform === 'linux' ? packageLinux() : runBuilder());
console.log(`\nMade:\n${made.map((path) => `  ${path}`).join('\n')}`);
