// A browser fetches an attachment only when it is needed, and that loses none.
import { expect, test } from 'vitest';
import { attach, hasFile } from '../../support/attachments.js';
import {
  addDevice,
  eventually,
  join,
  shareFolder,
  startDevice,
  syncAll,
} from '../../support/devices.js';
import { startHost } from '../../support/host.js';
import { lock, removeLock } from '../../support/locks.js';
import { startTestRelay } from '../../support/relay.js';
import { openWebHost } from '../../support/web-host.js';

const BYTES = Buffer.from('a scan');

/** A phone that has a note, but not its file. The computer that had the file is gone. */
async function startPhoneAlone(before = async () => {}) {
  const desk = await startDevice(await startTestRelay());
  const id = await desk.add('Tickets');
  const hash = await attach(desk, id, BYTES);
  await before(desk, id);
  const phone = await addDevice(desk, {
    host: startHost({ open: openWebHost, fetchesOnDemand: true }),
  });
  desk.close();
  expect(phone.blobs.has(hash)).toBe(false);
  return { phone, id, hash };
}

test('it comes when a window asks for it', async () => {
  const { phone, hash } = await startPhoneAlone();
  expect(phone.attachments.describe(hash)).toBeNull();
  await eventually(() => hasFile(phone, hash, BYTES)).toBe(true);
});

test('it follows its note into a share', async () => {
  const { phone, id, hash } = await startPhoneAlone();
  const share = await shareFolder(phone, await phone.addFolder('Trip'));
  await phone.actions.moveNotes({ ids: [id], folderId: share.id });
  await syncAll(phone);
  expect(hasFile(await join(share.link), hash, BYTES)).toBe(true);
});

test('it follows a move to another relay', async () => {
  const { phone, hash } = await startPhoneAlone();
  const { url, token } = await startTestRelay();
  await phone.actions.setRelay({ url, token });
  await syncAll(phone);
  expect(hasFile(await addDevice(phone), hash, BYTES)).toBe(true);
});

test('it outlasts a cut-off', async () => {
  const { phone, hash } = await startPhoneAlone();
  await phone.actions.cutOffDevices({});
  await syncAll(phone);
  expect(hasFile(await addDevice(phone), hash, BYTES)).toBe(true);
});

test('locking waits for it', async () => {
  const { phone, id, hash } = await startPhoneAlone();
  await expect(lock(phone, id)).rejects.toThrow('file.bin');
  await syncAll(phone);
  await lock(phone, id);
  await removeLock(phone, id);
  expect(hasFile(phone, hash, BYTES)).toBe(true);
});

test('a locked note’s file comes unasked, so that its lock can be removed', async () => {
  const { phone, id, hash } = await startPhoneAlone(lock);
  await removeLock(phone, id);
  expect(hasFile(phone, hash, BYTES)).toBe(true);
});
