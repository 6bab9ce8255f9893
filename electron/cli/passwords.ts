// A password comes from a file or from the keyboard. It is never an argument, which other users of
// the computer could see.
import { Option } from 'commander';
import { createReadStream, existsSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { MAX_PASSWORD_LENGTH } from '../../shared/notes/limits.js';
import { NO_RESET, PASSWORDS_DIFFER } from '../../shared/notes/lock-text.js';
import { messageOf } from '../../shared/workspace/errors.js';
import { askUnseen, decodeInput, tell } from './terminal.js';

const MAX_FILE_BYTES = 64 * 1024;

export type PasswordOptions = { passwordFile?: string };

export const passwordOption = () =>
  new Option('--password-file <file>', 'take the password for locked notes from its first line');

async function readPasswordFile(path: string) {
  let text: string;
  try {
    text = await decodeInput(await buffer(createReadStream(path, { end: MAX_FILE_BYTES - 1 })));
  } catch (cause) {
    if (!existsSync(path)) throw new Error(`There is no file ${path}.`, { cause });
    throw new Error(`Could not read the password from ${path}: ${messageOf(cause)}`, { cause });
  }
  const [password = ''] = text.split(/\r\n|\r|\n/);
  if (password === '') throw new Error(`The first line of ${path} is empty.`);
  if (password.length > MAX_PASSWORD_LENGTH) {
    throw new Error(`The first line of ${path} is longer than ${MAX_PASSWORD_LENGTH} characters.`);
  }
  return password;
}

/** @param need says what needs the password, for when there is no terminal to ask at */
export async function readPassword(file: string | undefined, need: string) {
  if (file !== undefined) return readPasswordFile(file);
  if (!process.stdin.isTTY) throw new Error(`${need} Give the password with --password-file.`);
  return askUnseen('Password: ');
}

/** @param flag the option that names `file` */
export async function readNewPassword(file: string | undefined, flag: string) {
  if (file === undefined && !process.stdin.isTTY) {
    throw new Error(`Give the new password with ${flag}.`);
  }
  tell(`Warning: ${NO_RESET}`);
  if (file !== undefined) return readPasswordFile(file);
  const password = await askUnseen('New password: ');
  if ((await askUnseen('Once more: ')) !== password) throw new Error(PASSWORDS_DIFFER);
  return password;
}
