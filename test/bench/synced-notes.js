import { readdirSync, readFileSync } from 'node:fs';
import { openHost } from '../../electron/store/host.js';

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

/** The CPU time that the threads of an app's processes have had, in ms. Only Linux can tell. */
export async function cpuTimeOf(electron, isCounted = () => true) {
  if (process.platform !== 'linux') return NaN;
  const processes = await electron.evaluate(({ app }) => app.getAppMetrics());
  let total = 0;
  for (const { pid } of processes.filter(isCounted)) {
    for (const thread of readdirSync(`/proc/${pid}/task`)) {
      try {
        total += parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8')) / 1e6;
      } catch {
        // The thread has ended.
      }
    }
  }
  return total;
}
