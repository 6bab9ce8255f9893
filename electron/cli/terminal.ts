import { isUtf8 } from 'node:buffer';
import { once } from 'node:events';
import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { messageOf } from '../../shared/workspace/errors.js';
import { MAX_TEXT_LENGTH } from '../../shared/notes/limits.js';

/** Results go to stdout. */
export function print(line: string) {
  process.stdout.write(`${line}\n`);
}

export const printJson = (value: unknown) => print(JSON.stringify(value, null, 2));

/** Blanks control characters, with which a title that someone else wrote could drive the terminal. */
export const sanitize = (text: string) => text.replace(/\p{Cc}/gu, ' ');

/** Progress and warnings go to stderr. */
export function tell(message: string) {
  const lines = message.split('\n').map(sanitize);
  process.stderr.write(`${lines.join('\n')}\n`);
}

export async function decodeInput(bytes: Buffer) {
  // Plain UTF-8 is by far the commonest, and need not wait for the code pages to load.
  if (isUtf8(bytes) && !bytes.includes(0)) return new TextDecoder().decode(bytes);
  const { decodeText } = await import('../files/note-file/decode.js');
  try {
    return decodeText(bytes, (message) => tell(message.replace(/^It/, 'Warning: the input')));
  } catch (cause) {
    throw new Error(messageOf(cause).replace(/^It/, 'The input'), { cause });
  }
}

export async function readStdin() {
  if (process.stdin.isTTY) {
    const endOfInput = process.platform === 'win32' ? 'Ctrl+Z and Enter' : 'Ctrl+D';
    tell(`Type the note, then press ${endOfInput}.`);
  }
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > MAX_TEXT_LENGTH) {
      throw new Error(`The input is longer than ${MAX_TEXT_LENGTH / 1e6} MB.`);
    }
  }
  return decodeInput(Buffer.concat(chunks));
}

/** With nobody at the keyboard, running the command is the consent. */
export async function confirm(question: string) {
  if (!process.stdin.isTTY) return true;
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await prompt.question(`${question} [y/N] `).finally(() => prompt.close());
  return /^y/i.test(answer.trim());
}

/** Asks at the terminal, and does not show what is typed. */
export async function askUnseen(question: string) {
  const unseen = new Writable({ write: (_chunk, _encoding, done) => done() });
  const prompt = createInterface({ input: process.stdin, output: unseen, terminal: true });
  // Only now is the terminal's own echo off.
  process.stderr.write(question);
  try {
    for await (const line of prompt) return line;
    throw new Error('No password was given.');
  } finally {
    prompt.close();
    process.stderr.write('\n');
  }
}

export const untilInterrupted = () =>
  Promise.race(['SIGINT', 'SIGTERM'].map((signal) => once(process, signal)));
