// Cuts an export into notes before any note is parsed. The XML parser is not used for this: it
// keeps a whole CDATA section in memory, and would read an unclosed section on into the next note.
// Real exports also nest CDATA sections, which XML does not allow. No DTD is read, so no entity is
// ever defined.
import { createHash } from 'node:crypto';
import { messageOf } from '../../../../../shared/workspace/errors.js';
import { MAX_FILE_BYTES, MAX_TEXT_LENGTH } from '../../../../../shared/notes/limits.js';
import type { Cursor } from './cursor.js';

/** Resolves to the attachment's hash, having read all of it. */
export type Store = (bytes: AsyncIterable<Uint8Array>) => Promise<string>;

/** An attachment's bytes. Without a hash, they were not stored. */
export type Data = { md5: string; hash?: string; isTooLarge?: boolean };

export type RawNote = {
  /** The note's XML without its `<content>`. Each `<data>` holds only an index into `data`. */
  xml: string;
  /** What `<content>` holds, as written. */
  content: string;
  data: Data[];
  /** Why it cannot be imported. */
  problem?: string;
};

const BETWEEN_NOTES = /<note(?:\s[^<>]{0,500})?\/?>|<en-export[\s>/]|<\/en-export\s*>|<!--/;
const IN_NOTE =
  /<(?:note|content|data|alternate-data|recognition)(?:\s[^<>]{0,500})?\/?>|<\/note\s*>|<\/en-export\s*>|<!\[CDATA\[|<!--/;
const NEXT_NOTE = String.raw`(?=<\/note>\s*<(?:note>|\/en-export>))`;
const CONTENT_END = new RegExp(String.raw`<\/content\s*>|${NEXT_NOTE}`);
/**
 * Inside CDATA, `</content>` may be part of the note's text. It ends the content only if `]]>`
 * comes just before it, or if another of the note's tags follows it.
 */
const CDATA_CONTENT_END = new RegExp(
  String.raw`\]\]>\s*<\/content\s*>|<\/content\s*>(?=\s*<(?:\/note|created|updated|tag|note-attributes|resource|task)>)|${NEXT_NOTE}`,
);
/** The next tag that does not open CDATA. It matches only once enough has been read to tell. */
const DATA_END = /<(?!!\[CDATA\[)(?=[^]{8})/;
const NOT_BASE64 = /<!\[CDATA\[|&#?\w+;|[^A-Za-z\d+/<&]+|[<&]/g;
const TOO_LONG = `Its text is longer than ${MAX_TEXT_LENGTH / 1e6} million characters.`;
const CUT_SHORT = 'The file ends in the middle of this note.';

async function* decodeBase64(pieces: AsyncIterable<string>) {
  /** An entity or a CDATA opening that the next piece completes. */
  let unfinished = '';
  let digits = '';
  for await (const piece of pieces) {
    const text = unfinished + piece;
    unfinished = /[&<][^;]*$/.exec(text.slice(-8))?.[0] ?? '';
    digits += text.slice(0, text.length - unfinished.length).replace(NOT_BASE64, '');
    const whole = digits.length - (digits.length % 4);
    if (whole > 0) yield Buffer.from(digits.slice(0, whole), 'base64');
    digits = digits.slice(whole);
  }
  if (digits) yield Buffer.from(digits, 'base64');
}

async function readData(cursor: Cursor, store: Store, note: RawNote): Promise<Data> {
  const md5 = createHash('md5');
  let size = 0;
  async function* bytes() {
    for await (const chunk of decodeBase64(cursor.piecesUntil(DATA_END))) {
      size += chunk.length;
      if (size > MAX_FILE_BYTES) throw new Error('It is too large.');
      md5.update(chunk);
      yield chunk;
    }
    if (cursor.isDone()) throw new Error(CUT_SHORT);
  }
  try {
    const hash = await store(bytes());
    return { md5: md5.digest('hex'), hash: size > 0 ? hash : undefined };
  } catch (error) {
    const isTooLarge = size > MAX_FILE_BYTES;
    // The attachment could not be stored, perhaps because the disk is full, so the note is skipped.
    // If the note were stored, a later import would take it for a duplicate and never add the
    // attachment.
    if (!isTooLarge) note.problem ??= `An attachment could not be stored. ${messageOf(error)}`;
    for await (const rest of cursor.piecesUntil(DATA_END)) void rest;
    return { md5: '', isTooLarge };
  }
}

/** Reads to the note's end, and says what ended it. */
async function readNote(cursor: Cursor, store: Store) {
  const note: RawNote = { xml: '', content: '', data: [] };
  async function keepPast(pattern: RegExp, key: 'xml' | 'content') {
    const { text, found, isTooLong } = await cursor.readPast(
      pattern,
      Math.max(MAX_TEXT_LENGTH - note[key].length, 0),
    );
    if (isTooLong) note.problem ??= TOO_LONG;
    note[key] += text;
    return found;
  }

  for (;;) {
    const found = await keepPast(IN_NOTE, 'xml');
    if (found === undefined) return { note: { ...note, problem: CUT_SHORT }, end: found };
    const name = /[\w-]+/.exec(found)?.[0];
    if (name === 'note' || name === 'en-export') return { note, end: found };
    if (found.endsWith('/>')) continue;
    switch (name) {
      case 'content': {
        const isCdata = await cursor.startsWith(/^\s*<!\[CDATA\[/);
        await keepPast(isCdata ? CDATA_CONTENT_END : CONTENT_END, 'content');
        break;
      }
      case 'data': {
        const data = await readData(cursor, store, note);
        note.xml += `<data>${note.data.length}`;
        note.data.push(data);
        break;
      }
      case 'CDATA':
        note.xml += found;
        await keepPast(/\]\]>|(?=<\/note>)/, 'xml');
        note.xml += ']]>';
        break;
      case '--':
        await cursor.readPast(/-->|(?=<\/note>)/);
        break;
      default:
        await cursor.readPast(/<\/(?:alternate-data|recognition)\s*>|(?=<\/(?:resource|note)>)/);
    }
  }
}

/** Each note in turn. Throws if the text is not an export. */
export async function* splitNotes(cursor: Cursor, store: Store, warn: (message: string) => void) {
  let count = 0;
  let isExport = false;
  /** `<en-export>` has been opened, and not closed yet. */
  let isOpen = false;
  const next = async () => (await cursor.readPast(BETWEEN_NOTES)).found;
  let found = await next();
  while (found !== undefined) {
    if (found.startsWith('<note') && !found.endsWith('/>')) {
      const { note, end } = await readNote(cursor, store);
      count += 1;
      yield note;
      if (end === undefined) isOpen = false;
      found = end;
      continue;
    }
    if (found === '<!--') await cursor.readPast(/-->/);
    if (found.includes('en-export')) {
      isExport = true;
      isOpen = !found.includes('/');
    }
    found = await next();
  }
  const failure = cursor.failure();
  if (count === 0 && failure) throw new Error(messageOf(failure));
  if (count === 0 && !isExport) throw new Error('It is not an Evernote export.');
  if (failure) warn(`Reading stopped, so later notes are missing. ${messageOf(failure)}`);
  else if (isOpen) warn('The file ends early, so later notes may be missing.');
  else if (count === 0) warn('It holds no notes.');
}
