import type { Command } from 'commander';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { DataFolderBusyError, prepareDataFolder } from '../data-folder.js';
import type { Run } from './main.js';
import { harmless, print, printJson } from './terminal.js';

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
      const repaired =
        damage.length > 0 || restore
          ? await repair(dir, restore && resolve(restore)).catch((error: unknown) => {
              if (!(error instanceof DataFolderBusyError)) throw error;
              throw new Error(
                `${damage.join('\n')}\nQuit Russet, and run this again to repair.`.trim(),
              );
            })
          : null;
      // Asking brings the index up to date, or rebuilds one that is missing.
      await run((call, host) => call('countNotes', {}).then(host?.backups.takeIfDue));
      const attachments = await checkAttachments(dir);
      const backups = listBackups(dir).map(({ path }) => path);

      const lost = repaired ? repaired.incomplete.length : 0;
      if (lost + attachments.length > 0) process.exitCode = 1;
      if (program.opts<{ json?: boolean }>().json) {
        return printJson({ damage, repaired, attachments, backups });
      }
      const lines = [
        ...damage.map((line) => `Damage: ${line}`),
        ...(repaired ? describeRepair(repaired) : ['The database is sound.']),
        ...attachments,
        ...backups.map((path) => `Backup: ${path}`),
      ];
      print(lines.map(harmless).join('\n'));
    });
}
