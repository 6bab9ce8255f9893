import { expect, test } from 'vitest';
import { nodeTimers } from '../../../node/timers.js';
import { readEntries } from '../../security/support.js';
import { append, join, syncAll } from '../../support/devices.js';
import { createClock, startHost } from '../../support/host.js';
import { startTestRelay } from '../../support/relay.js';

test('a first upload sends the newest notes first, and a download stores them first', async () => {
  const relay = await startTestRelay();
  const clock = createClock();
  const host = startHost({ now: clock.now });
  const ids = [];
  for (let at = 0; at < 8; at += 1) ids.unshift(await host.add(`Note ${at}`));
  await host.actions.setRelay({ url: relay.url, token: relay.token });
  await syncAll(host);
  const link = await host.actions.inviteDevice({});
  const sent = (await readEntries(relay, link)).map(({ doc }) => doc);
  expect(sent.filter((doc) => ids.includes(doc))).toEqual(ids);

  // The oldest is edited, so it is now the newest, though it is last in the room.
  clock.time += 60_000;
  await append(host, ids.at(-1), 'edited');
  await syncAll(host);
  // With this clock a slice has time for one doc, as in a long download.
  let now = 0;
  const fresh = startHost({ timers: { ...nodeTimers, now: () => (now += 3) } });
  const stored = [];
  fresh.storage.log.onChange(({ doc }) => ids.includes(doc) && stored.push(doc));
  await join(link, fresh);
  expect(stored.indexOf(ids.at(-1))).toBeLessThan(2);
  expect(await fresh.read(ids.at(-1))).toBe('Note 0\nedited');
});
