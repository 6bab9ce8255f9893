import { InvalidArgumentError, type Command } from 'commander';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isPackaged, packagedAppArgs } from './packaged.js';

export const isLink = (text: string) => /^russet:\/\//i.test(text);

function parseLink(text: string) {
  if (!isLink(text)) throw new InvalidArgumentError('It must start with russet://.');
  return text;
}

async function findCommand(dataDir: string): Promise<[string, ...string[]]> {
  if (isPackaged) return [process.execPath, ...packagedAppArgs(dataDir)];
  // Not bundled: it is the code with which `npm start` finds Electron.
  const { href } = pathToFileURL(join(__dirname, '..', '..', 'scripts', 'setup', 'app-command.js'));
  const setup: { findAppCommand: () => Promise<[string, ...string[]]> } = await import(
    /* @vite-ignore */ href
  );
  return [...(await setup.findAppCommand()), `--data-dir=${dataDir}`];
}

/** Runs the app until it quits, or until it has handed over to one that is already running. */
async function openApp(dataDir: string, link?: string) {
  const [binary, ...args] = await findCommand(dataDir);
  const app = spawn(binary, link ? [...args, link] : args, { stdio: 'inherit' });
  process.on('SIGTERM', () => app.kill('SIGTERM'));
  const [code] = await once(app, 'exit');
  process.exitCode = code === 0 ? 0 : 1;
}

export function addOpenCommand(program: Command, dataDir: () => string) {
  program
    .command('open')
    .description('start the app (the default)')
    .argument('[link]', 'a russet:// link to a note, or an invitation', parseLink)
    .action((link?: string) => openApp(dataDir(), link));
}
