import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '../setup/cache.js';
import { run } from '../setup/process.js';

const VERSION = '18';
const folder = cacheFolder(`postgresql-${VERSION}-conda-forge`);
const bin = join(folder, process.platform === 'win32' ? 'Library' : '', 'bin');
// Conda writes the folder's path into its programs, so it cannot be filled elsewhere and renamed.
const stamp = join(folder, '.complete');

export const findCondaPostgres = () => (existsSync(stamp) ? bin : undefined);

/** Has micromamba put conda-forge's build in the user's cache. Returns its folder of programs. */
export function installCondaPostgres() {
  console.error(`Installing PostgreSQL ${VERSION} from conda-forge into ${folder}…`);
  rmSync(folder, { recursive: true, force: true });
  const places = ['--root-prefix', cacheFolder('micromamba'), '--prefix', folder];
  const channel = ['--override-channels', '-c', 'conda-forge'];
  run('micromamba', ['create', '--yes', '--quiet', ...places, ...channel, `postgresql=${VERSION}`]);
  writeFileSync(stamp, '');
  return bin;
}
