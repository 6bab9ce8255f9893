import { once } from 'node:events';
import { createInterface } from 'node:readline/promises';
import { MAX_TEXT_LENGTH } from '../../shared/notes/limits.js';

export const print = (line: string) => void process.stdout.write(`${line}\n`);
export const printJson = (value: unknown) => print(JSON.stringify(value, null, 2));

/** Someone else may have written a title, and it must not drive the terminal. */
export const harmless = (text: string) => text.replace(/\p{Cc}/gu, ' ');

/** Progress and warnings. */
export const tell = (message: string) =>
  void process.stderr.write(`${message.split('\n').map(harmless).join('\n')}\n`);

export function decodeText(bytes: Buffer) {
  const marked = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  try {
    return new TextDecoder(marked ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    if (marked) throw new Error('The input starts as UTF-16 but is not. Save it as UTF-8.');
    tell('Warning: the input is not UTF-8, so it was read as Windows-1252.');
    // Streaming avoids a shortcut by which some versions of Node read this code page as Latin-1.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}

export async function readStdin() {
  if (process.stdin.isTTY)
    tell(
      `Type the note, then press ${process.platform === 'win32' ? 'Ctrl+Z and Enter' : 'Ctrl+D'}.`,
    );
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((length += chunk.length) > MAX_TEXT_LENGTH)
      throw new Error(`The input is longer than ${MAX_TEXT_LENGTH / 1e6} MB.`);
  }
  const text = decodeText(Buffer.concat(chunks));
  if (text.includes('\0'))
    throw new Error(
      'The input is not text, or is UTF-16 with no byte-order mark. Save it as UTF-8.',
    );
  return text;
}

/** With nobody at the keyboard, running the command is the consent. */
export async function confirm(question: string) {
  if (!process.stdin.isTTY) return true;
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await prompt.question(`${question} [y/N] `).finally(() => prompt.close());
  return /^y/i.test(answer.trim());
}

export const untilInterrupted = () =>
  Promise.race(['SIGINT', 'SIGTERM'].map((signal) => once(process, signal)));
