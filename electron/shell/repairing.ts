import { app } from 'electron';
import { existsSync } from 'node:fs';
import { repairRequestPath } from '../data-folder.js';
import type { Host } from '../host.js';
import { showMessage } from './dialogs.js';
import { restart } from './restart.js';

const loadRepair = () => import('../recovery/repair.js');

const WHAT_REPAIR_DOES =
  'Russet can rebuild the database from what can still be read and from its backups. The damaged file is kept as it is.';

/** Resolves to whether the user chose the first button. */
async function askToRepair(dataDir: string, detail: string, buttons: [string, string]) {
  const { listBackups } = await import('../recovery/backups.js');
  const [latest] = listBackups(dataDir);
  const aboutBackup = latest
    ? `The latest backup is from ${latest.day}.`
    : 'There is no backup yet.';
  const { response } = await showMessage({
    type: 'warning',
    message: 'Some of your notes’ data is damaged',
    detail: `${detail}\n\n${WHAT_REPAIR_DOES} ${aboutBackup}`,
    buttons,
    cancelId: 1,
  });
  return response === 0;
}

export const isRepairRequested = (dataDir: string) => existsSync(repairRequestPath(dataDir));

/** Only in a process that has not opened the database, which it replaces. */
export async function repairNow(dataDir: string) {
  const { describeRepair, repair } = await loadRepair();
  const [message = '', ...details] = describeRepair(await repair(dataDir));
  void showMessage({
    type: 'info',
    message,
    detail: details.join('\n\n'),
  });
}

async function restartToRepair(dataDir: string, host?: Host) {
  const { requestRepair } = await loadRepair();
  host?.saving.retry();
  requestRepair(dataDir, host?.storage.log.unsaved());
  restart();
}

/** For a database that does not open. It never resolves, as the app restarts or quits. */
export async function offerRepairOrQuit(dataDir: string, problem: string) {
  console.error(problem);
  if (await askToRepair(dataDir, problem, ['Repair', 'Quit'])) await restartToRepair(dataDir);
  else app.exit(1);
  return new Promise<never>(() => {});
}

/** Asks once, when damage first shows. What can be read stays usable meanwhile. */
export function offerRepairOnDamage(host: Host) {
  const { dataDir, damage } = host;
  damage.once(async () => {
    console.error('The database is damaged:', new Error());
    const detail = 'Part of the database cannot be read.';
    const isWanted = await askToRepair(dataDir, detail, ['Repair and Restart', 'Later']);
    if (isWanted) await restartToRepair(dataDir, host);
  });
}
