import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fail, LOCALLY, run, runNpm, tarCommand } from './process.js';

/**
 * Unpacks an npm package into `package/` in an empty folder, and runs none of its scripts.
 * Ends the script if the download is not the one expected.
 * @param {string} spec a name and an exact version
 * @param {string} sha512 of the tarball, in base64
 * @param {string} folder
 */
export function downloadPackage(spec, sha512, folder) {
  runNpm(['pack', spec, ...LOCALLY, '--pack-destination', folder, '--loglevel=error']);
  const tarball = join(folder, readdirSync(folder)[0] ?? '');
  if (createHash('sha512').update(readFileSync(tarball)).digest('base64') !== sha512) {
    fail(`${spec} does not match its known checksum, so it was not used.`);
  }
  run(tarCommand(), ['-xzf', tarball], { cwd: folder });
}
