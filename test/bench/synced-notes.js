import { readdirSync, readFileSync } from 'node:fs';
import { openHost } from '../../electron/host.js';

/** Fills a data folder with notes, indexed and synced with a relay. The last is the open one. */
export async function seedSyncedNotes(dataDir, texts, { url, token }) {
  const host = openHost({ dataDir });
  let id;
  for (const text of texts) id = await host.actions.createNote({ text, folderId: null });
  host.preferences.set('openNoteId', id);
  await host.actions.setRelay({ url, token });
  await host.actions.syncNow({});
  while (host.storage.db.value('SELECT count(*) FROM unindexed') > 0)
    await new Promise((resolve) => setTimeout(resolve, 100));
  host.close();
  return dataDir;
}

function threadTime(pid, thread) {
  try {
    return parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8')) / 1e6;
  } catch {
    return undefined; // The thread has ended.
  }
}

/** Returns what reads the CPU time of an app's processes, in ms, without waking them. Linux only. */
export async function cpuClockOf(electron, isCounted = () => true) {
  if (process.platform !== 'linux') return () => NaN;
  const processes = (await electron.evaluate(({ app }) => app.getAppMetrics())).filter(isCounted);
  // A thread that ends keeps its last reading.
  const times = new Map();
  return () => {
    for (const { pid } of processes)
      for (const id of readdirSync(`/proc/${pid}/task`))
        times.set(id, threadTime(pid, id) ?? times.get(id) ?? 0);
    return [...times.values()].reduce((sum, time) => sum + time, 0);
  };
}
