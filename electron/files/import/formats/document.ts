// What the readers of .docx and .rtf share. Each turns its file into HTML, for the one HTML reader.
//
// A list item is written as Word writes it in HTML: a paragraph whose style gives its level, and
// whose marker is text. That is also how both formats store it.
import type { Bytes } from '../../../../shared/host/ports/blobs.js';
import { isPictureName } from '../../../../shared/richtext/attached-files.js';
import { truncate } from '../../../../shared/notes/summary.js';
import { createLinker, type FileTarget } from '../../note-file/linker.js';
import { inMegabytes, NOTE_BYTES } from '../discovery/limits.js';
import type { TreeFile } from '../discovery/tree.js';
import type { Collector, SourceFile } from '../format-reader.js';
import { withFileName } from '../pages/file-name.js';
import { readHtmlPage } from '../pages/html.js';
import { stemOf } from './whole-file.js';

export type Conversion = {
  /** The address for an `<img>` that shows a picture, or that attaches any other file. */
  attach: (name: string, open: () => Bytes) => string;
  /** A warning that is repeated is reported once. */
  warn: (message: string) => void;
};

export type Converted = { html: string; createdAt?: number; updatedAt?: number };

export const MARKER_STYLE = 'mso-list:Ignore';
/** @param level from 0 */
export const itemStyle = (level: number) => `mso-list:l0 level${level + 1}`;
export const indentStyle = (twips: number) => (twips > 0 ? `margin-left:${twips / 20}pt` : '');

/** A footnote is one paragraph, so those in its HTML become lines. */
export const joinParagraphs = (html: string) => html.replace(/<\/p><p\b[^<>]*>/g, '<br>');

export const DELETIONS_LEFT_OUT = 'Text that is marked as deleted was left out.';

export function warnOfHeader(text: string, { warn }: Conversion) {
  const line = text.replace(/\s+/g, ' ').trim();
  // A page number alone is not worth a warning.
  if (/\p{L}/u.test(line)) warn(`A header or footer was left out: “${truncate(line, 200)}”.`);
}

function createAttachments(collector: Collector) {
  const targets = new Map<string, FileTarget>();
  const attach: Conversion['attach'] = (name, open) => {
    const address = `attachment-${targets.size}`;
    const store = () => collector.addFile(name, open());
    targets.set(address, { kind: 'file', name, isPicture: isPictureName(name), store });
    return address;
  };
  return { attach, resolve: (address: string) => targets.get(address) };
}

export function readDocumentBytes(file: TreeFile, collector: Collector) {
  collector.advance(file.size);
  if (file.size > NOTE_BYTES.html) {
    throw new Error(`It is larger than ${inMegabytes(NOTE_BYTES.html)}, the limit for one note.`);
  }
  return file.read();
}

/** Adds a document as a note. The file's name is its title, unless it starts with one. */
export async function importDocument(
  { file, bytes }: { file: SourceFile; bytes: Buffer },
  collector: Collector,
  convert: (conversion: Conversion) => Converted | Promise<Converted>,
) {
  const warned = new Set<string>();
  function warn(message: string) {
    if (!warned.has(message)) collector.warn(file.path, message);
    warned.add(message);
  }
  const { attach, resolve } = createAttachments(collector);
  const { html, ...dates } = await convert({ attach, warn });

  const name = stemOf(file);
  const { content } = await readHtmlPage({
    text: `<div style="white-space:pre-wrap">${html}</div>`,
    name,
    linker: createLinker({ resolve, addFile: collector.addFile, warn }),
  });
  const updatedAt = dates.updatedAt ?? file.modifiedAt;
  await collector.note({
    path: file.path,
    id: collector.idFor('document', name, bytes),
    folders: file.folders,
    createdAt: dates.createdAt ?? Math.min(file.createdAt ?? Infinity, updatedAt ?? Infinity),
    updatedAt,
    content: withFileName(content, name),
  });
}
