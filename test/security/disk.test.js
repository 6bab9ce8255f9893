// What is in the data folder, and who can read it.
import { chmodSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { callsOn } from '../../electron/cli/calls.js';
import { serveLocalSocket } from '../../electron/cli/local-socket.js';
import { deriveKeys } from '../../shared/workspace/sync/keys.js';
import { attach } from '../support/attachments.js';
import { createCli } from '../support/cli.js';
import { shareFolder, startDevice } from '../support/devices.js';
import { startHost } from '../support/host.js';
import { filesHolding } from '../support/locks.js';
import { startTestRelay } from '../support/relay.js';
import { releaseDatabase } from '../support/release-database.js';
import { tempDir } from '../support/temp.js';
import { bothForms, secretOf } from './support.js';

/** No keyring runs here, so this stands in for the system's. */
const keyring = async () => ({
  encrypt: async (text) => Buffer.from(text).reverse(),
  decrypt: async (sealed) => sealed.reverse().toString(),
});

test('a data folder that Russet makes is closed to other users, and so are its secrets', async () => {
  const dataDir = join(tempDir(), 'russet');
  const host = await startDevice(await startTestRelay(), { dataDir });
  const hash = await attach(host, await host.add('Diary'), Buffer.from('scan'));
  await host.backups.takeIfDue();

  const inside = ['secrets.json', 'backups'].map((name) => join(dataDir, name));
  for (const path of [dataDir, ...inside, host.blobs.pathOf(hash)]) {
    expect(statSync(path).mode & 0o077, path).toBe(0);
  }
});

test('in a folder that others can read, the database is closed to them', async () => {
  const dataDir = tempDir();
  chmodSync(dataDir, 0o755);
  await startHost({ dataDir }).add('Diary');
  for (const name of ['russet.db', 'russet.db-wal', 'russet.db-shm']) {
    expect(statSync(join(dataDir, name)).mode & 0o077, name).toBe(0);
  }
});

test('a note that is not locked is on the disk in plain, with its attachment', async () => {
  const host = startHost();
  const hash = await attach(host, await host.add('Diary\nquetzalcoatl'), Buffer.from('a scan'));
  host.close();
  expect(filesHolding(host.dataDir, 'quetzalcoatl')).toEqual(['russet.db']);
  expect(filesHolding(host.dataDir, 'a scan')).toEqual([expect.stringContaining(hash)]);
});

test('only secrets.json holds a secret in plain, and with a keyring nothing does', async () => {
  const relay = await startTestRelay();
  const host = await startDevice(relay);
  const share = await shareFolder(host, await host.addFolder('Trip'));
  await host.backups.takeIfDue();
  const personal = secretOf(await host.actions.inviteDevice({}));
  const shared = secretOf(share.link);

  expect(filesHolding(host.dataDir, ...bothForms(personal))).toEqual(['secrets.json']);
  expect(filesHolding(host.dataDir, relay.token)).toEqual(['secrets.json']);
  expect(filesHolding(host.dataDir, ...bothForms(shared))).toEqual([]);

  const { spaces } = host.storage;
  const [key] = spaces.shares().get(share.id).keys;
  const [token] = spaces.get('personal').tables.relayTokens.getAll();
  const open = ({ sealed }) =>
    Buffer.from(deriveKeys(personal).open('secret', Buffer.from(sealed, 'base64'))).toString();
  expect([open(key), open(token)]).toEqual([shared, relay.token]);

  const app = host.restart({ sync: { keyring } });
  await app.actions.syncNow({});
  expect(filesHolding(app.dataDir, ...bothForms(personal), relay.token)).toEqual([]);
});

test('with the secrets in the keyring, the command syncs only through the running app', async () => {
  const app = await startDevice(await startTestRelay(), { sync: { keyring } });
  const russet = createCli(app.dataDir);
  const stopServing = await serveLocalSocket(app.dataDir, callsOn(app));
  onTestFinished(stopServing);
  expect(await russet.attempt(['sync'])).toMatchObject({ code: 0 });

  stopServing();
  app.close();
  await releaseDatabase(app.dataDir);
  expect(await russet.attempt(['sync'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('only the Russet app can open'),
  });
});
