import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { secretsPath } from '../../../electron/data-folder.js';
import { formatInvite, parseInvite } from '../../../shared/host/sharing/link-format.js';
import { connectRoom } from '../../../shared/workspace/sync/connection.js';
import { createSecret, deriveKeys } from '../../../shared/workspace/sync/keys.js';
import { parseRelayAddress } from '../../../shared/workspace/sync/relay-address.js';
import {
  addDevice,
  append,
  eventually,
  expectState,
  overviewOf,
  startDevice,
  startFamily,
} from '../../support/devices.js';
import { startHost } from '../../support/host.js';
import { startTestRelay } from '../../support/relay.js';

const statusOf = async (host) => (await overviewOf(host)).status;
const attention = (words) => ({ state: 'attention', reason: expect.stringContaining(words) });

test('after Reset Link the owner’s status settles by itself, and the guest is not up to date', async () => {
  const { owner, guest, folderId, routeId } = await startFamily();
  const shown = [];
  (await owner.loadSync()).onOverview(({ status }) => shown.push(status.state));
  await owner.actions.resetLink({ id: folderId });
  await eventually(() => shown.at(-1) ?? 'synced').toBe('synced');
  await expectState(owner, 'synced');

  await eventually(() => statusOf(guest)).toEqual(attention('“Trip” is no longer shared'));
  await append(guest, routeId, 'unsent');
  await eventually(() => statusOf(guest)).toEqual(attention('on this device only'));
  await guest.actions.leaveShare({ id: folderId });
  await expectState(guest, 'off');
});

test('turning sync off while sharing says that the guests are cut off', async () => {
  const { owner } = await startFamily();
  await owner.actions.turnSyncOff({});
  expect(await statusOf(owner)).toEqual(attention('“Trip” is not syncing with its guests'));
});

test('a damaged note that was not sent is still reported after a restart, until it is deleted', async () => {
  const first = startHost();
  const id = await first.add('Bad');
  await first.whenIndexed();
  first.storage.db.run('UPDATE updates SET bytes = substr(bytes, 1, 9) WHERE doc = ?', id);
  const { url, token } = await startTestRelay();
  await first.actions.setRelay({ url, token });
  await first.actions.syncNow({});

  const host = first.restart();
  await host.actions.syncNow({});
  expect(await statusOf(host)).toEqual(attention('damaged on this device'));
  await host.actions.trashNotes({ ids: [id] });
  await host.actions.eraseNotes({ ids: [id] });
  await expectState(host, 'synced');
});

test.each([
  ['ws://192.168.1.20:7877', true],
  ['ws://desk.local:7877', true],
  ['wss://relay.example.com', false],
])('with no answer at %s, the hint about a hosting computer is %s', (url, hasHint) => {
  const reasons = [];
  const network = {
    openRoomSocket({ onClose }) {
      onClose({ code: 1006, reason: 'Nothing answers at that address.' });
      return {};
    },
  };
  const address = { relay: { url, network }, keys: deriveKeys(createSecret()), room: 0 };
  connectRoom({ address, onDown: ({ reason }) => reasons.push(reason) });
  expect(reasons[0].includes('with Russet open')).toBe(hasHint);
});

test.each([
  ['203.0.113.7:7877', 'wss://203.0.113.7:7877'],
  ['172.32.0.1', 'wss://172.32.0.1'],
  ['[2001:db8::1]:7877', 'wss://[2001:db8::1]:7877'],
  ['10.example.com', 'wss://10.example.com'],
  ['ws://203.0.113.7', 'ws://203.0.113.7'],
  ['192.168.1.20:7877', 'ws://192.168.1.20:7877'],
  ['172.31.0.1', 'ws://172.31.0.1'],
  ['100.64.0.1', 'ws://100.64.0.1'],
  ['[fd00::1]:7877', 'ws://[fd00::1]:7877'],
  ['127.0.0.1:7877', 'ws://127.0.0.1:7877'],
  ['desk.local', 'ws://desk.local'],
])('the address %s is read as %s', (typed, url) => {
  expect(parseRelayAddress(typed)).toBe(url);
});

test.each([
  (link) => `Here it is: ${link} see you there`,
  (link) => `${link}\n\nSent from my phone`,
  (link) => `“${link}”, and bring boots!`,
  (link) => `[the link](${link})`,
  (link) => `> ${link.slice(0, 60)}\n> ${link.slice(60)}\n> Thanks`,
  (link) => `${link.slice(0, 30)}\u200b${link.slice(30, 70)}\u00ad${link.slice(70)}`,
])('a link is found in a message: %#', (wrap) => {
  const invite = {
    kind: 'device',
    relay: 'wss://relay.example.com',
    secret: createSecret(),
    accessToken: 't',
  };
  expect(parseInvite(wrap(formatInvite(invite)))).toEqual(invite);
});

test('secrets that were written with no keyring move into it when the app opens them', async () => {
  const byCommand = await startDevice(await startTestRelay());
  const { secret } = parseInvite(await byCommand.actions.inviteDevice({}));
  const stored = () => readFileSync(secretsPath(byCommand.dataDir), 'utf8');
  expect(stored()).toContain(secret);

  const keyring = async () => ({
    encrypt: async (text) => Buffer.from(text).reverse(),
    decrypt: async (sealed) => sealed.reverse().toString(),
  });
  const app = byCommand.restart({ sync: { keyring } });
  expect(parseInvite(await app.actions.inviteDevice({})).secret).toBe(secret);
  expect(Object.keys(JSON.parse(stored()))).toEqual(['sealed']);
});

test('a cursor that moved while its device was alone is right for whoever comes', async () => {
  const first = await startDevice(await startTestRelay());
  const [before, after] = [await first.add('Before'), await first.add('After')];
  await first.actions.syncNow({});
  const sync = await first.loadSync();
  for (const noteId of [before, after]) {
    sync.setPresence('personal', { name: 'Owner', color: 0, noteId, cursor: null });
  }
  const second = await (await addDevice(first)).loadSync();
  await eventually(() => second.peersIn('personal').map(({ noteId }) => noteId)).toEqual([after]);
});
