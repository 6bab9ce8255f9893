// No keyring runs here, so these stand in for `safeStorage` as each Electron documents it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as later } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { systemKeyring } from '../../../electron/shell/keyring.js';
import { openVault } from '../../../shared/host/sharing/vault.js';
import { overviewOf, shareFolder, startDevice } from '../../support/devices.js';
import { pretendPlatform } from '../../support/platform.js';
import { startTestRelay } from '../../support/relay.js';
import { tempDir } from '../../support/temp.js';
import { createSecretFile } from '../../../node/secret-file.js';

const electron = vi.hoisted(() => ({ safeStorage: undefined }));
vi.mock('electron', () => electron);

const getSelectedStorageBackend = () => 'gnome_libsecret';
const seal = (tag, text) => Buffer.concat([Buffer.from(tag), Buffer.from(text).reverse()]);
const unseal = (sealed) => Buffer.from(sealed.subarray(3)).reverse().toString();

const blockingApi = {
  getSelectedStorageBackend,
  isEncryptionAvailable: () => true,
  encryptString: (text) => seal('v11', text),
  decryptString: unseal,
};

/** On Linux, `v11` marks the keyring's key and `v10` the fixed one. Elsewhere all have `v10`. */
const asyncApi = (tag = 'v11') => ({
  getSelectedStorageBackend,
  isAsyncEncryptionAvailable: () => later(true),
  encryptStringAsync: (text) => later(seal(tag, text)),
  decryptStringAsync: (sealed) => later({ result: unseal(sealed), shouldReEncrypt: false }),
});

const openVaultIn = (dataDir) =>
  openVault(createSecretFile(join(dataDir, 'secrets.json'), systemKeyring));
const readSecrets = (dataDir) => JSON.parse(readFileSync(join(dataDir, 'secrets.json')));

test('secrets that the release sealed open with the asynchronous API, and the other way round', async () => {
  const dataDir = tempDir();
  const account = { secret: 's', formerSecrets: [], relay: null, isHosting: false, retiring: [] };
  const sealed = blockingApi.encryptString(JSON.stringify(account)).toString('base64');
  writeFileSync(join(dataDir, 'secrets.json'), JSON.stringify({ sealed }));

  electron.safeStorage = asyncApi();
  const vault = await openVaultIn(dataDir);
  expect(vault.account).toEqual(account);
  await vault.update({ isHosting: true });
  expect(Object.keys(readSecrets(dataDir))).toEqual(['sealed']);

  electron.safeStorage = blockingApi;
  const reopened = await openVaultIn(dataDir);
  expect(reopened.account).toEqual({ ...account, isHosting: true });
});

test.for([
  ['linux', 'account'],
  ['darwin', 'sealed'],
  ['win32', 'sealed'],
])('only Linux’s fixed key is not taken for a keyring: %s', async ([platform, field]) => {
  const dataDir = tempDir();
  pretendPlatform(platform);
  electron.safeStorage = asyncApi('v10');
  const vault = await openVaultIn(dataDir);
  await vault.save();
  expect(Object.keys(readSecrets(dataDir))).toEqual([field]);
});

test('a locked keyring leaves the sealed secrets as they are', async () => {
  const dataDir = tempDir();
  pretendPlatform('linux');
  electron.safeStorage = asyncApi();
  await (await openVaultIn(dataDir)).save();
  const before = readSecrets(dataDir);

  electron.safeStorage = asyncApi('v10');
  const vault = await openVaultIn(dataDir);
  await expect(vault.update({ isHosting: true })).rejects.toThrow('once it is unlocked');
  expect(readSecrets(dataDir)).toEqual(before);
});

test('changes that wait for the keyring together are all kept', async () => {
  const dataDir = tempDir();
  electron.safeStorage = asyncApi();
  const vault = await openVaultIn(dataDir);
  const remember = (secret) =>
    vault.update(({ formerSecrets }) => ({ formerSecrets: [...formerSecrets, secret] }));
  await Promise.all([remember('a'), vault.update({ isHosting: true }), remember('b')]);
  const { account } = await openVaultIn(dataDir);
  expect(account).toMatchObject({ formerSecrets: ['a', 'b'], isHosting: true });
});

test('with the asynchronous API, a link that is reset stops working', async () => {
  electron.safeStorage = asyncApi();
  const owner = await startDevice(await startTestRelay(), { sync: { keyring: systemKeyring } });
  const { link } = await shareFolder(owner, await owner.addFolder('Choir'));
  const [{ id }] = (await overviewOf(owner)).shares;
  await owner.actions.resetLink({ id });
  await owner.actions.syncNow({});
  await expect(owner.actions.previewInvite({ link })).rejects.toThrow('no longer works');
});
