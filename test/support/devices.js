import { expect } from 'vitest';
import { parseInvite } from '../../shared/host/sharing/link-format.js';
import { deriveKeys } from '../../shared/workspace/sync/keys.js';
import { startHost } from './host.js';
import { startTestRelay } from './relay.js';

/** A host whose own notes sync through the relay. */
export async function startDevice({ url, token }, options) {
  const host = startHost(options);
  await host.actions.setRelay({ url, token });
  return host;
}

export async function join(link, host = startHost()) {
  await host.actions.joinInvite({ link });
  await host.actions.syncNow({});
  return host;
}

/** Another device of the same person's, which may reach the relay by another way. */
export async function addDevice(first, { via, host } = {}) {
  await first.actions.syncNow({});
  const added = await join(await first.actions.inviteDevice({}), host);
  if (via) await added.actions.setRelay({ url: via.url, token: via.token });
  await added.actions.syncNow({});
  return added;
}

/** Shares a folder, and returns its link and new id once the relay has it. */
export async function shareFolder(owner, id) {
  const share = await owner.actions.shareFolder({ id });
  await owner.actions.syncNow({});
  return share;
}

/** Enough rounds for one device's reaction to another's to reach all of them. */
export async function syncAll(...hosts) {
  for (let round = 0; round < 3; round += 1)
    for (const host of hosts) await host.actions.syncNow({});
}

export const overviewOf = (host) => host.actions.getSyncOverview({});
export const eventually = (read) => expect.poll(read, { timeout: 20_000, interval: 20 });
export const expectState = (host, state) =>
  eventually(async () => (await overviewOf(host)).status.state).toBe(state);
export const keysOf = (link) => deriveKeys(parseInvite(link).secret);

export const append = (host, id, text) => host.actions.appendToNote({ id, text });
export const sortedTitles = async (host, query) => (await host.titles(query)).sort();
export const linesOf = async (host, id) => (await host.read(id)).split('\n').sort();

/** Someone with two devices, a private note and a shared folder, and a guest in that folder. */
export async function startFamily(relay) {
  relay ??= await startTestRelay();
  const owner = await startDevice(relay);
  const diaryId = await owner.add('Diary');
  const tripId = await owner.addFolder('Trip');
  const routeId = await owner.add('Route', tripId);
  const { id: folderId, link } = await shareFolder(owner, tripId);
  const laptop = await addDevice(owner);
  return { relay, owner, laptop, guest: await join(link), link, folderId, diaryId, routeId };
}
