// Steps that only root may take, on Linux. What the user is shown is exactly what is run.
import { spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fail, hasCommand, isRoot } from './process.js';

/** @param {string} word */
function quote(word) {
  if (/^[\w@%+:,./-]+$/.test(word)) return word;
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/**
 * One line for a shell, with which this user runs each command in turn as root.
 * @param {string[][]} commands
 */
export function asRoot(commands) {
  const lines = commands.map((words) => words.map(quote).join(' '));
  if (isRoot) return lines.join(' && ');
  if (hasCommand('sudo')) return lines.map((line) => `sudo ${line}`).join(' && ');
  return `su -l root -c ${quote(lines.join(' && '))}`;
}

/**
 * Ends the script, and leaves the step to the user.
 * @param {string} reason
 * @param {string} line
 * @returns {never}
 */
export function failWithCommand(reason, line) {
  fail(`${reason}\nRun this, then try again:\n\n  ${line}`);
}

/**
 * False for anything but a yes, and for the end of the input.
 * @param {string} question
 */
async function confirm(question) {
  process.stderr.write(`${question} [y/N] `);
  const lines = createInterface({ input: process.stdin, terminal: false });
  const { value = '' } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  return /^y(es)?$/i.test(value.trim());
}

/**
 * At a terminal, offers to run the line. Returns only if it was run, and succeeded.
 * @param {string} reason
 * @param {string} line
 */
export async function offerToRun(reason, line) {
  if (!process.stdin.isTTY || !process.stderr.isTTY) failWithCommand(reason, line);
  console.error(`\n${reason}\nThis sets it up:\n\n  ${line}\n`);
  if (!(await confirm('Run it now?'))) failWithCommand('Nothing was changed.', line);
  const { status } = spawnSync('/bin/sh', ['-c', line], { stdio: 'inherit' });
  if (status !== 0) failWithCommand('The command failed.', line);
}
