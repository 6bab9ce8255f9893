// A page is a note in a Markdown or HTML file. Pages link to each other, and to attachments.
import type { Node } from 'prosemirror-model';
import { decodeText } from '../../note-file/decode.js';
import type { Linker } from '../../note-file/linker.js';
import { inMegabytes, NOTE_BYTES } from '../discovery/limits.js';
import { HEAD_BYTES, type Entry } from '../discovery/tree.js';
import type { FoundNote } from '../format-reader.js';

export type PageKind = keyof typeof NOTE_BYTES;

/** What a page's reader is given. Its `name` is the title, if it gives none itself. */
export type PageInput = { text: string; name: string; linker: Linker };
export type PageOutput = Pick<FoundNote, 'content' | 'createdAt' | 'updatedAt' | 'isPinned'>;

const CHARSET = /<(?:meta\b[^>]*?charset|\?xml\b[^>]*?encoding)\s*=\s*["']?([\w:.-]+)/i;

/** The same text, whatever the file's encoding and line ends. */
export function readPageText(file: Entry, kind: PageKind) {
  if (file.size > NOTE_BYTES[kind]) {
    throw new Error(`It is larger than ${inMegabytes(NOTE_BYTES[kind])}, the limit for one note.`);
  }
  const [bytes, warnings] = [file.read(), [] as string[]];
  const declared =
    kind === 'html' ? CHARSET.exec(bytes.toString('latin1', 0, HEAD_BYTES))?.[1] : undefined;
  const text = decodeText(bytes, (message) => warnings.push(message), declared);
  return { text: text.replace(/\r\n?/g, '\n'), warnings };
}

/** The text without what only tells how it was saved. */
export const identityOf = (text: string, kind: PageKind) =>
  (kind === 'html' ? text.replace(/<meta\b[^<>]*charset[^<>]*>|^<\?xml[^>]*>/gi, '') : text)
    .normalize()
    .trimEnd();

const CODE = /(^ {0,3}(`{3,}|~{3,})[^]*?(?:^ {0,3}\2|$(?![^]))|`[^`\n]+`)/m;

/** Rewrites Markdown, but for its code. */
export const outsideCode = (markdown: string, change: (text: string) => string) =>
  markdown
    .split(CODE)
    .map((part, at) => [change, String, () => ''][at % 3]?.(part))
    .join('');

/** A date that starts with its year or spells out its month. Any other order would be a guess. */
export function parseWrittenDate(written = '') {
  const [text = ''] = written.replace(/^\s*@/, '').split('→');
  const month = /\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b.*\d{4}/i;
  if (!month.test(text) && !/^\s*\d{4}[-/]\d\d?[-/]\d/.test(text)) return undefined;
  const plain = text.replace(/\s+/g, ' ').replace(' at ', ' ').trim();
  // A day alone is a local one, and Notion puts a time zone in brackets.
  return (
    Date.parse(plain.replace(/^\d{4}-\d\d-\d\d$/, '$&T00:00').replace(/[()]/g, '')) || undefined
  );
}

export const appendBlocks = (doc: Node, blocks: readonly Node[]) =>
  doc.type.create(null, [...doc.children, ...blocks]);
