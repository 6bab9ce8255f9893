// The relay's tests start a PostgreSQL of their own, and use none that is already running. Its
// programs are the system's, or else conda-forge's, or else a third party's build from npm.
import { spawnSync } from 'node:child_process';
import { fail, hasCommand, isRoot, programPath } from '../setup/process.js';
import { requirePackages } from '../setup/system-packages.js';
import { findCondaPostgres, installCondaPostgres } from './postgres-conda.js';
import { findNpmPostgres, installNpmPostgres } from './postgres-npm.js';
import { findSystemPostgres } from './postgres-system.js';

/** How Windows ends a program that lacks a DLL. It prints nothing. */
const STATUS_DLL_NOT_FOUND = 0xc0000135;

/** The folder of PostgreSQL's server programs, if there is one here already. */
export function findPostgres() {
  return findSystemPostgres() ?? findCondaPostgres() ?? findNpmPostgres();
}

/** @param {string} folder */
function checkRuns(folder) {
  const postgres = programPath(folder, 'postgres');
  const { status, stderr, error } = spawnSync(postgres, ['--version'], { encoding: 'utf8' });
  if (status === 0) return;
  const cause =
    status === STATUS_DLL_NOT_FOUND
      ? 'It needs the Visual C++ runtime: winget install Microsoft.VCRedist.2015+.x64'
      : (error?.message ?? stderr.trim());
  fail(`${postgres} does not run here.\n${cause}`);
}

/**
 * Returns once `findPostgres` has an answer.
 * @param {import('../setup/system-packages.js').Permission} permission
 */
export async function ensurePostgres(permission) {
  if (findSystemPostgres()) return;
  if (isRoot) {
    // Root has to run it as another user, who cannot read root's cache.
    const reason = 'As root, the tests need the system’s PostgreSQL, and there is none.';
    await requirePackages(['postgresql'], reason, permission);
    return;
  }
  if (findCondaPostgres()) return;
  checkRuns(hasCommand('micromamba') ? installCondaPostgres() : await installNpmPostgres());
}
