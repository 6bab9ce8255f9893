import { setTimeout as sleep } from 'node:timers/promises';
import * as Y from 'yjs';
import { connectRoom } from '../../shared/workspace/sync/connection.js';
import { openEntry, sealUpdate } from '../../shared/workspace/sync/entries.js';
import { createSecret, deriveKeys } from '../../shared/workspace/sync/keys.js';
import { writeRoomUpdate } from '../../shared/workspace/yjs/room-updates.js';
import { createNetwork } from '../../node/network/network.js';
import { readRoom } from '../../shared/workspace/sync/one-off-connection.js';
import { spawnRelay } from '../support/servers.js';
import { memoryOf } from './measure.js';
import { nodeTimers } from '../../node/timers.js';
import { createScheduler } from '../../shared/workspace/scheduler.js';

const [SPACES, PER_SPACE] = [100, 5];
const DURATION_MS = 60_000;
const KEY_INTERVAL_MS = 250;
const DOC = 'workspace';

/** Russet's own connection and sealing, on a Y.Text in place of a data folder. */
function createTypist(address, client) {
  const ydoc = new Y.Doc();
  const typist = { text: ydoc.getText(), typed: 0 };
  const ready = new Promise((resolve) => {
    typist.connection = connectRoom({
      address,
      vector: () => new Map(),
      onRelayVector() {},
      onUpdate({ entries }, isAnswer) {
        for (const { sealed } of entries)
          Y.applyUpdate(ydoc, openEntry(address.keys, sealed).bytes, 'relay');
        if (isAnswer) resolve();
      },
      onDown() {},
    });
  });
  ydoc.on('update', (update, origin) => {
    if (origin === 'relay') return;
    typist.connection.send(
      writeRoomUpdate({ client, clock: typist.typed++ }, sealUpdate(address.keys, DOC, update), []),
    );
  });
  return Object.assign(typist, { ready });
}

export async function crowd({ scratch }) {
  const dataDir = scratch('crowd-relay');
  let relay = await spawnRelay(dataDir);
  const network = createNetwork();
  const addressOf = (keys) => ({
    relay: { url: relay.url, accessToken: relay.token, network },
    keys,
    room: 0,
  });
  try {
    const spaces = Array.from({ length: SPACES }, () => deriveKeys(createSecret())).map((keys) => ({
      keys,
      typists: Array.from({ length: PER_SPACE }, (_, at) => createTypist(addressOf(keys), at + 1)),
    }));
    const typists = spaces.flatMap((space) => space.typists);
    await Promise.all(typists.map(({ ready }) => ready));

    let peak = 0;
    const watcher = setInterval(() => (peak = Math.max(peak, memoryOf(relay.pid))), 1000);
    const endsAt = performance.now() + DURATION_MS;
    await Promise.all(
      typists.map(async ({ text }, at) => {
        await sleep((at / typists.length) * KEY_INTERVAL_MS);
        for (; performance.now() < endsAt; await sleep(KEY_INTERVAL_MS))
          text.insert(text.length, 'k');
      }),
    );

    const typedIn = (space) => space.typists.reduce((sum, { typed }) => sum + typed, 0);
    const unseen = () =>
      spaces.reduce(
        (sum, space) =>
          sum + typedIn(space) - Math.min(...space.typists.map(({ text }) => text.length)),
        0,
      );
    for (let waited = 0; unseen() > 0 && waited < 60; waited += 1) await sleep(1000);
    clearInterval(watcher);
    let lost = unseen();
    for (const { connection } of typists) connection.close();

    await relay.stop();
    relay = await spawnRelay(dataDir);
    for (const space of spaces) {
      const ydoc = new Y.Doc();
      const room = await readRoom(
        addressOf(space.keys),
        createScheduler(nodeTimers),
        new AbortController().signal,
      );
      await room.load(DOC, ydoc);
      lost += typedIn(space) - ydoc.getText().length;
    }
    return [
      {
        name: `${typists.length} clients for a minute: keys typed`,
        unit: '',
        ours: spaces.reduce((sum, space) => sum + typedIn(space), 0),
      },
      { name: 'Keys missing, live or after a restart', unit: '', ours: lost, max: 0 },
      { name: 'The relay’s peak memory (PSS)', unit: 'MB', ours: peak, max: 500 },
    ];
  } finally {
    await relay.stop();
  }
}
