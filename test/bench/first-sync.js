import { setTimeout as sleep } from 'node:timers/promises';
import { openHost } from '../../electron/host.js';
import { sealUpdate } from '../../shared/workspace/sync/entries.js';
import { createSecret, deriveKeys } from '../../shared/workspace/sync/keys.js';
import { launchElectron } from '../support/electron.js';
import { openPlainProvider } from '../support/provider.js';
import { spawnStockServer } from '../support/servers.js';
import { median, perNote, quantile } from './measure.js';
import { russet } from './seeds.js';

/** The same updates, sealed, from the stock server to a plain provider, which opens each one. */
async function bareTransfer(updates) {
  const server = await spawnStockServer();
  const keys = deriveKeys(createSecret());
  const sender = openPlainProvider(server, keys);
  await sender.synced;
  const sealed = updates
    .flatMap(({ doc, bytes }) => sealUpdate(keys, doc, bytes))
    .map((each) => new Uint8Array(each));
  for (let at = 0; at < sealed.length; at += 200) sender.log.push(sealed.slice(at, at + 200));

  const times = [];
  while (times.length < 3) {
    await sleep(1000);
    const startedAt = performance.now();
    const receiver = openPlainProvider(server, keys);
    await receiver.synced;
    for (const entry of receiver.log) keys.open('entry', entry);
    if (receiver.log.length === sealed.length) times.push(performance.now() - startedAt);
    receiver.close();
  }
  sender.close();
  await server.stop();
  return median(times);
}

/** In the built app, from Join until each step is done, while asking the host something all along. */
async function joinInApp(dataDir, link) {
  const { electron, page } = await launchElectron({ dataDir });
  await page.getByRole('textbox', { name: 'Note' }).waitFor();
  const result = await page.evaluate(async (invite) => {
    const ask = async (name, input = {}) => {
      const { value, error } = await window.russet.request(name, input);
      if (error) throw new Error(error);
      return value;
    };
    const [startedAt, waits] = [performance.now(), []];
    let isJoined = false;
    const joining = ask('joinInvite', { link: invite }).finally(() => (isJoined = true));
    for (
      let state;
      !isJoined || state !== 'synced';
      await new Promise((resolve) => setTimeout(resolve, 100))
    ) {
      const askedAt = performance.now();
      await ask('retrySaving');
      waits.push(performance.now() - askedAt);
      if (isJoined) state = (await joining.then(() => ask('getSyncOverview'))).status.state;
    }
    // The status leaves the last few notes' text to the background. A search takes them up.
    await ask('listNotes', {
      query: { scope: 'all', sort: 'edited', search: 'zzz' },
      offset: 0,
      limit: 1,
    });
    return { time: performance.now() - startedAt, waits, count: (await ask('countNotes')).all };
  }, link);
  await electron.close();
  return result;
}

function updatesIn(dataDir) {
  const host = openHost({ dataDir });
  const updates = host.storage.db.column('SELECT DISTINCT doc FROM updates').map((doc) => ({
    doc,
    bytes: host.storage.log.stateOf({ space: 'personal', doc }),
  }));
  host.close();
  return updates;
}

export async function firstSync({ syncedLibrary, scratch, notes, isLarge }) {
  const { dataDir, relay } = await syncedLibrary();
  try {
    const link = russet(dataDir, 'invite').stdout.trim();
    // A large library is more than the stock server sends in one message.
    const baseline = isLarge ? undefined : await bareTransfer(updatesIn(dataDir));
    const { time, waits, count } = await joinInApp(scratch(`new-device-${notes}`), link);
    if (count !== notes) throw new Error(`The new device has ${count} notes.`);
    return [
      {
        name: 'New device: all listed and searchable',
        unit: 'ms',
        ours: time,
        baseline,
        maxRatio: baseline && 20,
      },
      perNote('First sync', time, notes),
      { name: 'Host’s wait meanwhile, p95', unit: 'ms', ours: quantile(waits, 0.95) },
      { name: 'Host’s wait meanwhile, longest', unit: 'ms', ours: quantile(waits, 1) },
    ];
  } finally {
    await relay.stop();
  }
}
