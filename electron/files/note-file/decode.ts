// The one place where bytes become text. Its tables are large, so load it on demand.
import iconv from 'iconv-lite';
import { isUtf8 } from 'node:buffer';
import { guessCodePage, WESTERN } from './code-pages.js';

type Warn = (message: string) => void;
type Decode = (bytes: Buffer, isLast: boolean) => string;

const NOT_TEXT = 'It is not text: it has zero bytes or many control characters.';
const HEAD_BYTES = 4096;
const MARKS = Object.entries({
  fffe0000: 'utf-32le',
  '0000feff': 'utf-32be',
  fffe: 'utf-16le',
  feff: 'utf-16be',
});
/** Those that no text has many of. Tabs, line ends and form feeds are not among them. */
const CONTROLS = /[^\P{Cc}\t-\r]/gu;
/** In bytes read as Latin-1: a character of UTF-8 beyond ASCII, or else a byte that is not in one. */
const BEYOND_ASCII =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

const nameOf = (encoding: string) => encoding.toUpperCase().replace('WINDOWS', 'Windows');
const asBuffer = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

function decoderFor(encoding: string): Decode {
  // Some versions of Node read Windows-1252 as Latin-1, so the built-in decoder comes second.
  if (iconv.encodingExists(encoding)) {
    const decoder = iconv.getDecoder(encoding);
    return (bytes, isLast) => decoder.write(bytes) + ((isLast && decoder.end()) || '');
  }
  const decoder = new TextDecoder(encoding);
  return (bytes, isLast) => decoder.decode(bytes, { stream: !isLast });
}

/** UTF-16 with no mark shows by the zero in each of its ASCII characters. */
function findUnmarked(head: Buffer) {
  if (!head.includes(0)) return undefined;
  return ['utf-16le', 'utf-16be'].find((encoding) => {
    const text = iconv.decode(head, encoding).slice(0, HEAD_BYTES / 2 - 1);
    const ascii = text.replace(/\P{ASCII}/gu, '');
    const isLikely = ascii.length * 2 > text.length || /[ \n]/.test(ascii);
    const odd = text.match(/[^\P{Cc}\t-\r]|[\p{Co}\p{Cn}]/gu)?.length ?? 0;
    return head.length % 2 === 0 && isLikely && odd * 100 <= text.length;
  });
}

/** The code page that a label names. One of Unicode's says nothing that the bytes do not. */
function codePageOf(label = 'utf-8') {
  try {
    const { encoding } = new TextDecoder(label);
    return encoding.startsWith('utf') ? undefined : encoding;
  } catch {
    return !/^(utf|ucs)/i.test(label) && iconv.encodingExists(label) ? label : undefined;
  }
}

/** How many bytes at the end are the start of a character of UTF-8. */
function unfinishedIn(bytes: Buffer) {
  const tail = bytes.toString('latin1', Math.max(bytes.length - 3, 0));
  return /(?:[\xc2-\xf4]|[\xe0-\xf4][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})$/.exec(tail)?.[0].length;
}

/** Reads UTF-8 for as long as that is what it gets, since files often declare what they are not. */
function utf8OrElse(codePage: string | undefined, warn: Warn): Decode {
  let held = Buffer.alloc(0);
  let instead: Decode | undefined;
  let isProven = false;
  const warned = new Set<string>();

  function warnOnce(message: string) {
    if (!warned.has(message)) warn(message);
    warned.add(message);
  }

  return (more, isLast) => {
    if (instead) return instead(more, isLast);
    const all = held.length > 0 ? Buffer.concat([held, more]) : more;
    const bytes = all.subarray(0, all.length - ((!isLast && unfinishedIn(all)) || 0));
    held = Buffer.from(all.subarray(bytes.length));
    if (isUtf8(bytes)) {
      const text = bytes.toString();
      isProven ||= text.length < bytes.length;
      return text;
    }
    let balance = 0;
    const raw = bytes.toString('latin1');
    for (const [found] of raw.matchAll(BEYOND_ASCII)) balance += found.length > 1 ? 1 : -1;
    isProven ||= balance >= 0;
    if (!isProven) {
      const encoding = codePage ?? guessCodePage(all);
      if (!codePage) warnOnce(`It is not UTF-8, so it was read as ${nameOf(encoding)}.`);
      // This may yet turn out to be one stray byte, with UTF-8 in a later chunk.
      if (!codePage && encoding === WESTERN) return iconv.decode(bytes, WESTERN);
      instead = decoderFor(encoding);
      return instead(all, isLast);
    }
    warnOnce('It is UTF-8 but for some bytes, which were read as Windows-1252.');
    return raw.replace(BEYOND_ASCII, (found) =>
      found.length > 1
        ? Buffer.from(found, 'latin1').toString()
        : iconv.decode(Buffer.from(found, 'latin1'), WESTERN),
    );
  };
}

function createDecoder(start: Buffer, warn: Warn, declared?: string) {
  const head = start.subarray(0, HEAD_BYTES);
  const marked = MARKS.find(([mark]) => head.toString('hex', 0, 4).startsWith(mark))?.[1];
  const unmarked = marked ? undefined : findUnmarked(head);
  if (unmarked) warn(`It has no byte-order mark, and was read as ${nameOf(unmarked)}.`);
  const codePage = codePageOf(declared);
  // This one has only bytes that are valid UTF-8.
  const known = marked ?? unmarked ?? (codePage === 'iso-2022-jp' ? codePage : undefined);
  return known ? decoderFor(known) : utf8OrElse(codePage, warn);
}

/**
 * The text in a file, however it was saved. `warn` hears of a guess. Throws if it is not text.
 * @param declared the encoding that the file itself names, if its format has a way to
 */
export function decodeText(bytes: Uint8Array, warn: Warn, declared?: string) {
  const guesses: string[] = [];
  const buffer = asBuffer(bytes);
  const decoded = createDecoder(buffer, (guess) => guesses.push(guess), declared)(buffer, true);
  const text = decoded.replace(/^\uFEFF+/, '');
  const head = text.slice(0, HEAD_BYTES);
  const controls = head.replaceAll('\x1b', '').match(CONTROLS)?.length ?? 0;
  const allowed = Math.max(2, head.length / (guesses.length > 0 ? 50 : 10));
  if (text.includes('\0') || controls > allowed) throw new Error(NOT_TEXT);
  if (/^(fffe|feff)/.test(buffer.toString('hex', 0, 2)) && buffer.length % 2 === 1) {
    guesses.push('It is UTF-16 that ends in half a character, so it may have been cut short.');
  }
  guesses.forEach((guess) => warn(guess));
  return text;
}

/** The same for XML of any length, which may declare its encoding. It refuses nothing. */
export async function* decodeXml(chunks: AsyncIterable<Uint8Array>, warn: Warn) {
  let head = Buffer.alloc(0);
  let decode: Decode | undefined;
  function start() {
    const declaration = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)/;
    return createDecoder(head, warn, declaration.exec(head.toString('latin1', 0, 200))?.[1]);
  }
  for await (const chunk of chunks) {
    if (decode) {
      yield decode(asBuffer(chunk), false);
    } else if ((head = Buffer.concat([head, chunk])).length >= HEAD_BYTES) {
      decode = start();
      yield decode(head, false);
    }
  }
  yield decode ? decode(Buffer.alloc(0), true) : start()(head, true);
}
