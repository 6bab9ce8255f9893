import { execFile, execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chownSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { isRoot } from '../../scripts/setup/process.js';
import { findPostgres } from '../../scripts/setup/system-packages.js';
import { freePort } from './servers.js';

/** Runs one statement on a connection of its own, and returns the rows. */
export async function sql(url, text, values) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** A real PostgreSQL on loopback, in a temporary folder that `remove` deletes. */
export async function startPostgres() {
  const bin = findPostgres();
  if (!bin) throw new Error('PostgreSQL is not installed. `npm test` installs it, or says how.');
  const folder = mkdtempSync(join(tmpdir(), 'russet-postgres-'));
  const [data, passwordFile] = [join(folder, 'data'), join(folder, 'password')];
  const [port, password] = [await freePort(), randomBytes(12).toString('hex')];
  writeFileSync(passwordFile, password);

  // PostgreSQL refuses to run as root.
  const idOf = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  const user = isRoot ? { uid: idOf('-u'), gid: idOf('-g') } : {};
  if (isRoot) for (const path of [folder, passwordFile]) chownSync(path, user.uid, user.gid);
  const run = (program, ...args) =>
    promisify(execFile)(join(bin, program), ['-D', data, ...args], { ...user, cwd: folder });

  const access = ['-U', 'russet', '-A', 'scram-sha-256', '--pwfile', passwordFile];
  await run('initdb', ...access, '--no-sync', '--no-locale', '-E', 'UTF8');
  writeFileSync(
    join(data, 'postgresql.auto.conf'),
    `listen_addresses = '127.0.0.1'\nport = ${port}\nunix_socket_directories = ''\n`,
  );

  let [isRunning, databases] = [false, 0];
  const urlOf = (name) => `postgres://russet:${password}@127.0.0.1:${port}/${name}`;
  const server = {
    password,
    pid: () => parseInt(readFileSync(join(data, 'postmaster.pid'), 'utf8')),
    async start() {
      if (!isRunning) await run('pg_ctl', 'start', '-w', '-l', join(folder, 'log'));
      isRunning = true;
    },
    /** As in a crash: the next start has to recover. */
    async stop() {
      if (isRunning) await run('pg_ctl', 'stop', '-w', '-m', 'immediate');
      isRunning = false;
    },
    /** The URL of a new, empty database. */
    async createDatabase() {
      const name = `relay_${(databases += 1)}`;
      await sql(urlOf('postgres'), `CREATE DATABASE ${name}`);
      return urlOf(name);
    },
    async remove() {
      await server.stop();
      rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
    },
  };
  await server.start();
  return server;
}
