import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { bin } from '../../../package.json';
import { createCli } from '../../support/cli.js';
import { filesHolding } from '../../support/locks.js';
import { connectMcp } from '../../support/mcp.js';
import { tempDir } from '../../support/temp.js';

const NOTE = '# Diary\n\nThe word is **quetzalcoatl**';

function fileWith(content) {
  const path = join(tempDir(), 'password');
  writeFileSync(path, content);
  return path;
}

test('lock, cat, password and unlock take the password from a file', async () => {
  const russet = createCli();
  const id = await russet(['new'], NOTE);
  const right = ['--password-file', fileWith('crème brûlée\n')];
  const fails = async (args, message, input) => {
    const { code, stdout, stderr } = await russet.attempt(args, input);
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toContain(message);
  };

  await fails(['lock', id], 'with --password-file');
  await fails(['lock', id, '--password-file', fileWith('\n')], 'is empty');
  const locked = await russet.attempt(['lock', 'Diary', '--json', ...right]);
  expect(locked.stderr).toContain('A forgotten password cannot be reset');
  expect(JSON.parse(locked.stdout)).toMatchObject({ id, title: 'Diary', isLocked: true });
  expect(filesHolding(russet.dataDir, 'quetzalcoatl')).toEqual([]);

  expect(await russet(['ls'])).toMatch(/Diary {2}\[locked\]$/);
  await fails(['cat', id], 'That note is locked. Give the password with --password-file.');
  await fails(['cat', id, '--password-file', fileWith('wrong horse')], 'not the password');
  await fails(['append', id], 'That note is locked.', 'more');
  const fromWindows = Buffer.from('\ufeffcrème brûlée\r\n', 'utf16le');
  expect(await russet(['cat', id, '--password-file', fileWith(fromWindows)])).toBe(NOTE);

  const mcp = await connectMcp(russet.dataDir);
  expect(await mcp.error('readNote', { id })).toContain('That note is locked.');
  expect(await mcp.text('getNote', { id })).not.toContain('quetzalcoatl');
  await mcp.close();

  const next = fileWith('battery staple');
  await russet(['password', ...right, '--new-password-file', next]);
  await fails(['unlock', id, ...right], 'not the password');
  await russet(['unlock', id, '--password-file', next]);
  expect(await russet(['cat', id])).toBe(NOTE);
});

test.runIf(process.platform === 'linux')(
  'at a terminal the password is asked for, and not shown',
  async () => {
    const russet = createCli();
    await russet(['new'], NOTE);

    /** Answers each prompt once it has appeared. Resolves to all that the terminal showed. */
    async function atTerminal(command, ...answers) {
      const line = `'${process.execPath}' ${bin.russet} ${command}`;
      const child = spawn('script', ['-qec', line, '/dev/null'], {
        env: { ...process.env, RUSSET_DATA_DIR: russet.dataDir },
      });
      onTestFinished(() => void child.kill('SIGKILL'));
      let shown = '';
      child.stdout.setEncoding('utf8').on('data', (chunk) => {
        shown += chunk;
        if (/(assword|Once more): $/.test(shown)) child.stdin.write(answers.shift());
      });
      await once(child, 'close');
      return shown;
    }

    expect(await atTerminal('lock Diary', 'correct horse\r', 'correct hose\r')).toContain(
      'not the same',
    );
    const locking = await atTerminal('lock Diary', 'correct horse\r', 'correct horse\r');
    expect(locking).toContain('cannot be reset');
    expect(await atTerminal('cat Diary', '\x03')).toContain('No password was given.');
    const reading = await atTerminal('cat Diary', 'correct horse\r');
    expect(reading).toContain('quetzalcoatl');
    expect(locking + reading).not.toContain('horse');
  },
);
