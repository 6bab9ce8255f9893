// The data folder is let go of while a password is being typed, so that the app can start meanwhile.
import type { Command } from 'commander';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { Call } from './calls.js';
import { findNote, NOTE, openFolders } from './lookup.js';
import {
  passwordOption,
  readNewPassword,
  readPassword,
  type PasswordOptions,
} from './passwords.js';
import type { Run } from './session.js';
import { printJson } from './terminal.js';
import { NO_PASSWORD_YET } from '../../shared/notes/lock-text.js';

export function addLockCommands(program: Command, run: Run) {
  async function printIfAsked(call: Call, id: NoteId) {
    if (!program.opts<{ json?: boolean }>().json) return;
    const folders = await openFolders(call);
    printJson(folders.describe(await findNote(call, id)));
  }

  program
    .command('lock')
    .description('encrypt a note under the password; the first lock sets it')
    .argument('<note>', NOTE)
    .addOption(passwordOption())
    .action(async (name: string, { passwordFile }: PasswordOptions) => {
      const { note, hasPassword } = await run(async (call) => ({
        note: await findNote(call, name),
        hasPassword: await call('hasLockPassword', {}),
      }));
      if (note.isLocked) throw new Error('That note is locked already.');
      const password = hasPassword
        ? await readPassword(passwordFile, 'Locking a note takes the password.')
        : await readNewPassword(passwordFile, '--password-file');
      await run(async (call) => {
        await call('lockNote', { id: note.id, password });
        await printIfAsked(call, note.id);
      });
    });

  program
    .command('unlock')
    .description('remove a note’s lock for good')
    .argument('<note>', NOTE)
    .addOption(passwordOption())
    .action(async (name: string, { passwordFile }: PasswordOptions) => {
      const { id, isLocked } = await run((call) => findNote(call, name));
      if (!isLocked) throw new Error('That note is not locked.');
      const password = await readPassword(passwordFile, 'Removing a lock takes the password.');
      await run(async (call) => {
        await call('removeLock', { id, password });
        await printIfAsked(call, id);
      });
    });

  program
    .command('password')
    .description('change the password of all locked notes')
    .addOption(passwordOption())
    .option('--new-password-file <file>', 'take the new password from its first line')
    .action(async (options: PasswordOptions & { newPasswordFile?: string }) => {
      if (!(await run((call) => call('hasLockPassword', {})))) throw new Error(NO_PASSWORD_YET);
      const current = await readPassword(options.passwordFile, 'That takes the current password.');
      const next = await readNewPassword(options.newPasswordFile, '--new-password-file');
      await run((call) => call('changeLockPassword', { current, next }));
    });
}
