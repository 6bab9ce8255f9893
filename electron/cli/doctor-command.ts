import type { Command } from 'commander';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { DataFolderBusyError } from '../../node/data-folder.js';
import { prepareDataFolder } from '../data-folder.js';
import type { Run } from './session.js';
import { sanitize, print, printJson } from './terminal.js';
import type { UnreadableRow } from '../../shared/workspace/define-table.js';

function describeUnreadable({ table, id, reason, problem }: UnreadableRow & { table: string }) {
  const advice = reason === 'newer' ? 'It is kept, and a newer Russet can read it.' : 'It is kept.';
  return `The row ${id} of “${table}” cannot be read: ${problem}. ${advice}`;
}

export function addDoctorCommand(program: Command, run: Run, dataDir: () => string) {
  program
    .command('doctor')
    .description('check the data folder, and repair it if it is damaged')
    .option('--restore <backup>', 'bring back what this backup has and the notes lack')
    .action(async ({ restore }: { restore?: string }) => {
      const dir = dataDir();
      const [{ listBackups }, { checkAttachments, checkDatabase }, { describeRepair, repair }] =
        await Promise.all([
          import('../recovery/backups.js'),
          import('../recovery/check.js'),
          import('../recovery/repair.js'),
        ]);
      if (restore !== undefined && !existsSync(restore)) {
        throw new Error(`There is no file ${restore}.`);
      }
      prepareDataFolder(dir);
      const damage = checkDatabase(dir);

      function explainIfBusy(error: unknown): never {
        if (!(error instanceof DataFolderBusyError)) throw error;
        throw new Error(`${damage.join('\n')}\nQuit Russet, and run this again to repair.`.trim());
      }

      const chosenBackup = restore && resolve(restore);
      const needsRepair = damage.length > 0 || Boolean(chosenBackup);
      const repaired = needsRepair ? await repair(dir, chosenBackup).catch(explainIfBusy) : null;
      const unreadable = await run(async (call, host) => {
        // The count is not used. Any query brings the index up to date, or rebuilds a missing one.
        await call('countNotes', {});
        await host?.backups.takeIfDue();
        return call('listUnreadableRows', {});
      });
      const attachments = await checkAttachments(dir);
      const backups = listBackups(dir).map(({ path }) => path);

      const lost = repaired ? repaired.incomplete.length : 0;
      if (lost + attachments.length > 0) process.exitCode = 1;
      if (program.opts<{ json?: boolean }>().json) {
        return printJson({ damage, repaired, attachments, unreadable, backups });
      }
      const lines = [
        ...damage.map((line) => `Damage: ${line}`),
        ...(repaired ? describeRepair(repaired) : ['The database is sound.']),
        ...attachments,
        ...unreadable.map(describeUnreadable),
        ...backups.map((path) => `Backup: ${path}`),
      ];
      print(lines.map(sanitize).join('\n'));
    });
}
