import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { isRoot } from '../../scripts/setup/process.js';
import { findPostgres } from '../../scripts/test/postgres.js';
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

/** PostgreSQL refuses to run as root, so root runs it as `nobody`. */
function chooseUser() {
  if (!isRoot) return {};
  const idOf = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: idOf('-u'), gid: idOf('-g') };
}

/**
 * Runs a program with its output in a file. On Windows the server inherits pg_ctl's handles, so a
 * pipe would stay open, and the caller waiting, until the server stops.
 */
async function runToFile(program, args, { user, folder }) {
  const outputFile = join(folder, `output-${randomBytes(4).toString('hex')}`);
  const output = fs.openSync(outputFile, 'w');
  const child = spawn(program, args, { ...user, cwd: folder, stdio: ['ignore', output, output] });
  fs.closeSync(output);
  const [code] = await once(child, 'exit');
  if (code === 0) return;
  const files = [outputFile, join(folder, 'log')].filter((path) => fs.existsSync(path));
  const printed = files.map((path) => fs.readFileSync(path, 'utf8')).join('');
  throw new Error(`${program} failed:\n${printed}`);
}

/** A real PostgreSQL on loopback, in a temporary folder that `remove` deletes. */
export async function startPostgres() {
  const bin = findPostgres();
  if (!bin) throw new Error('There is no PostgreSQL here. `npm test -- unit postgres` gets one.');
  const folder = fs.mkdtempSync(join(tmpdir(), 'russet-postgres-'));
  const data = join(folder, 'data');
  const passwordFile = join(folder, 'password');
  const port = await freePort();
  const password = randomBytes(12).toString('hex');
  fs.writeFileSync(passwordFile, password);

  const user = chooseUser();
  if (isRoot) for (const path of [folder, passwordFile]) fs.chownSync(path, user.uid, user.gid);
  const run = (program, ...args) =>
    runToFile(join(bin, program), ['-D', data, ...args], { user, folder });

  const access = ['-U', 'russet', '-A', 'scram-sha-256', '--pwfile', passwordFile];
  await run('initdb', ...access, '--no-sync', '--no-locale', '-E', 'UTF8');
  fs.writeFileSync(
    join(data, 'postgresql.auto.conf'),
    `listen_addresses = '127.0.0.1'\nport = ${port}\nunix_socket_directories = ''\n`,
  );

  let isRunning = false;
  let databases = 0;
  const urlOf = (name) => `postgres://russet:${password}@127.0.0.1:${port}/${name}`;
  const server = {
    password,
    pid: () => parseInt(fs.readFileSync(join(data, 'postmaster.pid'), 'utf8')),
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
      databases += 1;
      const name = `relay_${databases}`;
      await sql(urlOf('postgres'), `CREATE DATABASE ${name}`);
      return urlOf(name);
    },
    async remove() {
      await server.stop();
      fs.rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
    },
  };
  await server.start();
  return server;
}
