// Russet's real scripts in a checkout of their own. Its npm, tools and Electron only record that
// they were called, and its PATH holds only what a test puts there, so nothing can be installed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, onTestFinished } from 'vitest';
import { isProgram, pathFolders, root } from '../../scripts/setup/process.js';
import { tempDir } from '../support/temp.js';

/** The stand-ins are shell scripts, and the pty and the namespaces are util-linux's. */
export const describeOnLinux = describe.runIf(process.platform === 'linux');

/** With these hidden, a script finds no PostgreSQL but one on its PATH. */
export const SYSTEM_FOLDERS = ['/usr', '/opt', '/Applications'];

const SOURCES = [
  'electron',
  'renderer',
  'shared',
  'relay',
  'node',
  'web',
  'electron.vite.config.ts',
  'vite.web.config.ts',
  'tsconfig.library.json',
  'tsconfig.web-library.json',
];
const TOOLS = [
  'electron-vite',
  'vite',
  'typescript',
  'eslint',
  'dependency-cruiser',
  'prettier',
  'svelte-check',
  'vitest',
];

export const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;

export const findProgram = (name) =>
  pathFolders()
    .map((folder) => join(folder, name))
    .find(isProgram);

export function writeProgram(path, text) {
  fs.mkdirSync(dirname(path), { recursive: true });
  fs.rmSync(path, { force: true });
  fs.writeFileSync(path, text, { mode: 0o755 });
}

/** JavaScript that records a call, in the form that the shell stand-ins use. */
const recordInNode = (name) =>
  `require('fs').appendFileSync(process.env.CALLS, ['${name}', ...process.argv.slice(2)].join(' ') + '\\n');`;

function copyScripts(folder) {
  for (const name of ['scripts', 'package.json', 'package-lock.json']) {
    fs.cpSync(join(root, name), join(folder, name), { recursive: true });
  }
  for (const name of SOURCES) fs.writeFileSync(join(folder, name), '');
  for (const name of TOOLS) {
    const tool = join(folder, 'node_modules', name);
    const makeOutput = "require('fs').mkdirSync('out', { recursive: true });";
    writeProgram(join(tool, 'tool.js'), recordInNode(name) + makeOutput);
    fs.writeFileSync(join(tool, 'package.json'), '{ "bin": "tool.js" }');
  }
}

/** `machine` is what every run pretends: see pretend.cjs. */
export function createCheckout(machine = {}) {
  const home = fs.realpathSync(tempDir());
  const folder = join(home, 'russet');
  const bin = join(home, 'bin');
  const callsFile = join(home, 'calls');
  const npm = join(home, 'npm-cli.js');
  const electron = join(home, "Ann's $HOME & notes", 'electron');
  copyScripts(folder);
  fs.mkdirSync(bin);
  fs.writeFileSync(callsFile, '');
  writeProgram(npm, recordInNode('npm'));

  function standIn(path, body = '') {
    writeProgram(path, `#!/bin/sh\necho "\${0##*/}" "$@" >> "$CALLS"\n${body}\n`);
  }
  standIn(electron);

  /** Runs a program. With `answer`, it has a terminal, at which that is typed once it asks. */
  async function exec(words, { env, pretend, answer } = {}) {
    const atTerminal = [findProgram('script'), '-qec', words.map(quote).join(' '), '/dev/null'];
    const [command, ...args] = answer === undefined ? words : atTerminal;
    const child = spawn(command, args, {
      cwd: folder,
      env: {
        PATH: bin,
        HOME: home,
        SHELL: '/bin/sh',
        DISPLAY: ':none',
        CALLS: callsFile,
        npm_execpath: npm,
        RUSSET_ELECTRON: electron,
        NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'pretend.cjs'))}`,
        PRETEND: JSON.stringify({ ...machine, ...pretend }),
        ...env,
      },
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    let output = '';
    let isAnswered = false;
    function read(chunk) {
      output += chunk;
      if (isAnswered || !output.includes('[y/N]')) return;
      isAnswered = true;
      child.stdin.write(answer);
    }
    child.stdout.setEncoding('utf8').on('data', read);
    child.stderr.setEncoding('utf8').on('data', read);
    const [code] = await once(child, 'close');
    return { code, output: output.replaceAll('\r\n', '\n') };
  }

  return {
    home,
    folder,
    bin,
    npm,
    electron,
    cache: join(home, '.cache', 'russet'),
    exec,
    /** As `npm run` does: `run('test unit')`. */
    run(line, { prefix = [], ...options } = {}) {
      const [script, ...args] = line.split(' ');
      return exec([...prefix, process.execPath, `scripts/${script}.js`, ...args], options);
    },
    /** Writes a shell script that records its call, and then runs `body`. */
    standIn,
    /** Puts such a script on the PATH. */
    addCommand: (name, body) => standIn(join(bin, name), body),
    /** Puts the system's own programs on the PATH. */
    linkCommands(...names) {
      for (const name of names) fs.symlinkSync(findProgram(name), join(bin, name));
    },
    /** The lines that have been recorded for one program. */
    calls: (name) =>
      fs
        .readFileSync(callsFile, 'utf8')
        .split('\n')
        .filter((line) => line.split(' ')[0] === name),
  };
}

/** The command that a script has left for the user to run. */
export const commandIn = (output) => /try again:\n\n {2}(.*)\n/.exec(output)?.[1];
