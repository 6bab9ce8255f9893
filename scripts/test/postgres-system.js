import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isProgram, pathFolders, programPath } from '../setup/process.js';

/** Installers that keep PostgreSQL off the PATH, in a folder for each version. */
const INSTALLERS = [
  { parent: '/usr/lib/postgresql', prefix: '' },
  { parent: '/usr', prefix: 'pgsql-' },
  { parent: '/opt/homebrew/opt', prefix: 'postgresql' },
  { parent: '/usr/local/opt', prefix: 'postgresql' },
  { parent: '/Applications/Postgres.app/Contents/Versions', prefix: '' },
  { parent: join(process.env.ProgramFiles ?? 'C:\\Program Files', 'PostgreSQL'), prefix: '' },
];

/**
 * One installer's folders of programs, the newest first.
 * @param {{ parent: string, prefix: string }} installer
 */
function listVersions({ parent, prefix }) {
  if (!existsSync(parent)) return [];
  return readdirSync(parent)
    .filter((name) => name.startsWith(prefix))
    .sort((a, b) => b.localeCompare(a, 'en', { numeric: true }))
    .map((name) => join(parent, name, 'bin'));
}

/**
 * Homebrew's client-only package has initdb and pg_ctl, but no server.
 * @param {string} folder
 */
function hasServer(folder) {
  return ['pg_ctl', 'postgres'].every((name) => isProgram(programPath(folder, name)));
}

/** The folder of the system's PostgreSQL server programs, if it has them. */
export function findSystemPostgres() {
  // GitHub's Windows runners set PGBIN.
  const named = process.env.PGBIN ? [process.env.PGBIN] : [];
  return [...pathFolders(), ...named, ...INSTALLERS.flatMap(listVersions)]
    .map((folder) => programPath(folder, 'initdb'))
    .filter(isProgram)
    .map((initdb) => dirname(realpathSync(initdb)))
    .find(hasServer);
}
