import iconv from 'iconv-lite';
import { guessCodePage } from '../note-file/code-pages.js';
import { decodeText } from '../note-file/decode.js';

const UNICODE = ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'];
/** Splitting keeps the ends. */
const LINE_END = /([\r\n])/;

function readsAs(bytes: Buffer, text: string) {
  try {
    return decodeText(bytes, () => {}) === text;
  } catch {
    return false;
  }
}

/** For UTF-8 with stray bytes, which no encoder gives back: a line that is unchanged keeps its bytes. */
function withOldLines(text: string, old: { bytes: Buffer; text: string }) {
  const rawLines = old.bytes.toString('latin1').split(LINE_END);
  const rawByLine = new Map(old.text.split(LINE_END).map((line, at) => [line, rawLines[at]]));
  const encodeLine = (line: string) => {
    const raw = rawByLine.get(line);
    return raw === undefined ? Buffer.from(line) : Buffer.from(raw, 'latin1');
  };
  return Buffer.concat(text.split(LINE_END).map(encodeLine));
}

/**
 * New text in the encoding of a file's old bytes, with a byte-order mark if they have one. Returns
 * `undefined` if that encoding cannot hold the text.
 */
export function encodeLike(text: string, old: { bytes: Buffer; text: string }) {
  const encodersFor = (encoding: string) =>
    [false, true].map((addBOM) => (each: string) => iconv.encode(each, encoding, { addBOM }));
  const fits = (encode: (each: string) => Buffer) => encode(old.text).equals(old.bytes);
  const unicode = UNICODE.flatMap(encodersFor).find(fits);
  if (unicode) return unicode(text);
  const encode = encodersFor(guessCodePage(old.bytes)).find(fits);
  const bytes = encode ? encode(text) : withOldLines(text, old);
  return readsAs(bytes, text) ? bytes : undefined;
}
