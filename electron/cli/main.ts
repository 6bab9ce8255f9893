import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { messageOf } from '../../shared/workspace/errors.js';
import { DataFolderDamagedError } from '../../node/data-folder.js';
import { findDataDir } from '../data-folder.js';
import { addDoctorCommand } from './doctor-command.js';
import { addFileCommands } from './file-commands.js';
import { addLockCommands } from './lock-commands.js';
import { addMirrorCommand } from './mirror-command.js';
import { addNoteCommands } from './note-commands.js';
import { addOpenCommand, isLink } from './open-app.js';
import { addRelayCommand } from './relay-command.js';
import type { Run } from './session.js';
import { addSyncCommand } from './sync-command.js';
import { tell } from './terminal.js';
import { addInviteCommands } from './invite-commands.js';

const EXAMPLES = `
Examples:
  echo '# Shopping' | russet new --folder Home
  echo '- [ ] milk' | russet append Shopping
  russet search milk --json
  russet sync --relay wss://relay.example.com --token TOKEN

While the app runs, commands go through it. Exit codes: 0 done, 1 failed, 2 wrong usage.`;

const program = new Command('russet')
  .description('Russet’s notes, from the command line.')
  .version(version)
  .option('--data-dir <dir>', 'where the notes are kept (or set RUSSET_DATA_DIR)')
  .option('--json', 'print results as JSON')
  .configureHelp({ showGlobalOptions: true })
  .addHelpText('after', EXAMPLES)
  .showHelpAfterError('(add --help for more)')
  .exitOverride();

function dataDir() {
  const { dataDir: chosen } = program.opts<{ dataDir?: string }>();
  return findDataDir(chosen === undefined ? [] : [`--data-dir=${chosen}`], process.env);
}

const run: Run = async (use, options) => {
  const { withSession } = await import('./session.js');
  return withSession(dataDir(), use, options);
};

addNoteCommands(program, run);
addLockCommands(program, run);
addFileCommands(program, run);
addMirrorCommand(program, run);
addSyncCommand(program, run);
addInviteCommands(program, run);
addDoctorCommand(program, run, dataDir);
addOpenCommand(program, dataDir);
addRelayCommand(program, dataDir);

program
  .command('mcp')
  .description('serve the notes to an AI assistant, by the Model Context Protocol on stdio')
  .option('--read-only', 'offer only the tools that change nothing')
  .action(async ({ readOnly = false }: { readOnly?: boolean }) => {
    const { serveMcp } = await import('./mcp.js');
    await serveMcp(dataDir(), { isReadOnly: readOnly });
  });

async function main() {
  const args = process.argv.slice(2);
  // With no command, and at most a data folder and links, `russet` means `russet open`.
  const { operands, unknown } = new Command().option('--data-dir [dir]').parseOptions(args);
  const meansOpen = unknown.length === 0 && operands.every(isLink);
  return program.parseAsync(meansOpen ? ['open', ...args] : args, { from: 'user' });
}

// EPIPE means that the reader has had enough, as `head` does, which is no failure.
process.stdout.on('error', ({ code }: NodeJS.ErrnoException) =>
  process.exit(code === 'EPIPE' ? 0 : 1),
);

/** The desktop package ends the process when this settles. */
export const finished = main().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    tell(`russet: ${messageOf(error)}`);
    if (error instanceof DataFolderDamagedError) tell('Run `russet doctor` to repair it.');
    process.exitCode = 1;
  }
});
