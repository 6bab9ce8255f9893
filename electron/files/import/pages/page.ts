// A page is a note in a Markdown or HTML file. Pages link to each other, and to attachments.
import type { Node } from 'prosemirror-model';
import type { HtmlOptions } from '../../../../shared/richtext/html/index.js';
import { decodeText } from '../../note-file/decode.js';
import type { Linker } from '../../note-file/linker.js';
import { inMegabytes, NOTE_BYTES } from '../discovery/limits.js';
import { HEAD_BYTES, type TreeFile } from '../discovery/tree.js';
import type { FoundNote } from '../format-reader.js';
import type { PageOptions } from '../format.js';

export type PageKind = keyof typeof NOTE_BYTES;

/** What a page's reader is given. */
export type PageInput = {
  text: string;
  /** It becomes the title if the page has no title of its own. */
  name: string;
  /** The file's name without its extension, if `name` is something else. */
  fileName?: string;
  linker: Linker;
};

type Details = Pick<FoundNote, 'createdAt' | 'updatedAt' | 'isPinned' | 'isTrashed'> & {
  isArchived?: boolean;
  /** The app names a file after its note or its date, so the name is not worth keeping. */
  isNameRedundant?: boolean;
};

export type PageOutput = Details & Pick<FoundNote, 'content' | 'tags'>;

/** What an app's HTML says of its note. `source` is the address that it was clipped from. */
export type PageFacts = Details & {
  title: string;
  tags: string[];
  source?: string;
  link?: HtmlOptions['link'];
};

const CHARSET = /<(?:meta\b[^>]*?charset|\?xml\b[^>]*?encoding)\s*=\s*["']?([\w:.-]+)/i;

/** The same text, whatever the file's encoding and line ends. */
export function readPageText(file: TreeFile, kind: PageKind) {
  if (file.size > NOTE_BYTES[kind]) {
    throw new Error(`It is larger than ${inMegabytes(NOTE_BYTES[kind])}, the limit for one note.`);
  }
  const bytes = file.read();
  const warnings: string[] = [];
  const declared =
    kind === 'html' ? CHARSET.exec(bytes.toString('latin1', 0, HEAD_BYTES))?.[1] : undefined;
  const text = decodeText(bytes, (message) => warnings.push(message), declared);
  return { text: text.replace(/\r\n?/g, '\n'), warnings };
}

/** A file's text, or '' if it cannot be read. Whatever imports the file reports why. */
export function peekText(file: TreeFile | undefined) {
  try {
    return file ? readPageText(file, 'markdown').text : '';
  } catch {
    return '';
  }
}

/** A page's text as its format rewrites it, with the warnings that this adds. */
export function rewritePage(written: ReturnType<typeof readPageText>, { rewrite }: PageOptions) {
  const warnings = [...written.warnings];
  const text = rewrite?.(written.text, (message) => warnings.push(message)) ?? written.text;
  return { text, warnings };
}

/** The text that a page's id is derived from. It does not depend on how the file was saved. */
export const identityOf = (text: string, kind: PageKind) =>
  (kind === 'html' ? text.replace(/<meta\b[^<>]*charset[^<>]*>|^<\?xml[^>]*>/gi, '') : text)
    .normalize()
    .trimEnd();

/** A fenced block or a code span. The first group is all of it, and the second is the fence. */
const CODE = /(^ {0,3}(`{3,}|~{3,})[^]*?(?:^ {0,3}\2|$(?![^]))|`[^`\n]+`)/m;

/** Rewrites Markdown, leaving its code as it is. */
export function outsideCode(markdown: string, change: (text: string) => string) {
  // Splitting keeps the groups, so the parts come in threes: text, code, fence.
  const parts = markdown.split(CODE);
  let result = '';
  for (let at = 0; at < parts.length; at += 3) {
    result += change(parts[at] ?? '') + (parts[at + 1] ?? '');
  }
  return result;
}

export const appendBlocks = (doc: Node, blocks: readonly Node[]) =>
  doc.type.create(null, [...doc.children, ...blocks]);
