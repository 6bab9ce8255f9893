// Builds one note's document, with all that its text refers to.
import type { Node } from 'prosemirror-model';
import { MAX_TEXT_LENGTH } from '../../../../../shared/notes/limits.js';
import type { NoteId } from '../../../../../shared/notes/workspace.js';
import { noteUrl } from '../../../../../shared/richtext/addresses.js';
import { toAnyLink } from '../../../../../shared/richtext/html/links.js';
import { schema } from '../../../../../shared/richtext/schema.js';
import { messageOf } from '../../../../../shared/workspace/errors.js';
import { createLinker } from '../../../note-file/linker.js';
import { readTag } from '../../../note-file/tags.js';
import type { Collector } from '../../format-reader.js';
import { documentOf, paragraphOf } from '../blocks.js';
import type { AttachedFile, Attachments } from './attachments.js';
import type { Row } from './database.js';
import { blocksOf } from './lines.js';
import { readTable } from './mergeable-data.js';
import { unpack, type Message } from './protobuf.js';
import { LINE_END, plainTextOf, readLines, withMark } from './styled-text.js';
import { requireLength } from '../whole-file.js';

/** Tags, mentions, links to notes and results of sums have types that start with this. */
const INLINE = 'com.apple.notes.inlinetextattachment';
const RECORDING = 'com.apple.m4a-audio';
/** `applenotes:note/ID?…`, or `notes://showNote?identifier=ID`. */
const NOTE_URL = /^(?:apple|mobile)?notes:\/*(?:note\/|showNote\?identifier=)([^?&#/]+)/i;
/** Notes makes such links by itself, of dates and addresses. They lead nowhere. */
const DETECTED_DATA = /^x-apple-data-detectors:/;
/** Against the limit on a note's length, a line or cell counts as this many characters more. */
const LINE_COST = 20;

export type BodyContext = {
  attachments: Attachments;
  /** The imported note that has this identifier in Apple Notes. */
  findNote: (identifier: string) => { id: NoteId; title: string } | undefined;
  addFile: Collector['addFile'];
  warn: (message: string) => void;
  /** What to do about a missing file. */
  advice: string;
};

const textNodes = (text = '') => (text ? [schema.text(text)] : []);
const paragraphsOf = (text = '') => text.trim().split('\n').map(paragraphOf);

export async function readBody(note: Row, packed: Uint8Array, context: BodyContext) {
  const { attachments, findNote, addFile, warn, advice } = context;
  const linker = createLinker({ addFile, warn });
  const placed = new Map<Row, Node[]>();
  let length = 0;
  let isInTable = false;

  /** Tables and attachments can be referred to many times, so a small note may stand for a huge one. */
  function count(characters: number) {
    length += characters;
    requireLength(length);
  }

  function readBlocks(styledText: Message | undefined) {
    const text = styledText ? plainTextOf(styledText) : '';
    count(text.length + LINE_COST * text.split(LINE_END).length);
    const blocks = styledText ? blocksOf(readLines(styledText, { attachment, link })) : [];
    return blocks.length > 0 ? blocks : [paragraphOf('')];
  }

  function linkedNote(url: string, label: string) {
    const target = findNote(NOTE_URL.exec(url)?.[1] ?? '');
    if (!target) {
      warn(`The link “${label}” leads to a note that was not imported, and is now text.`);
    }
    return target;
  }

  function link(url: string, content: Node[]) {
    if (!NOTE_URL.test(url)) {
      const mark = DETECTED_DATA.test(url) ? undefined : toAnyLink(url);
      return mark ? withMark(content, mark) : content;
    }
    const target = linkedNote(url, content.map((node) => node.textContent).join(''));
    if (!target) return content;
    // With a `#`, the link keeps its own words and does not show the note's title.
    return withMark(content, schema.mark('link', { href: `${noteUrl(target.id)}#` }));
  }

  function noteLink({ altText = '', tokenContentIdentifier: url = '' }: Row) {
    if (!NOTE_URL.test(url)) return link(url, textNodes(altText || url));
    const target = linkedNote(url, altText);
    if (!target) return textNodes(altText);
    return [schema.node('note_link', { noteId: target.id, label: target.title })];
  }

  function tag({ altText = '' }: Row) {
    const name = readTag(altText, warn);
    // Code hides a `#`, so that the start of the text does not count as a tag.
    return name ? textNodes(`#${name}`) : [schema.text(altText || '#', [schema.mark('code')])];
  }

  function table({ mergeableData = new Uint8Array(), summary }: Row) {
    const wasInTable = isInTable;
    try {
      if (isInTable) throw new Error('It is inside another table.');
      isInTable = true;
      const cellOf = (text?: Message) => schema.node('table_cell', null, readBlocks(text));
      const rows = readTable(mergeableData).map((cells) =>
        schema.node('table_row', null, cells.map(cellOf)),
      );
      return [schema.node('table', null, rows)];
    } catch (error) {
      if (length > MAX_TEXT_LENGTH) throw error;
      warn(
        `A table ${summary ? 'was kept as lines of text' : 'was left out'}. ${messageOf(error)}`,
      );
      return paragraphsOf(summary);
    } finally {
      isInTable = wasInTable;
    }
  }

  function fileNode({ name, file }: AttachedFile) {
    if (file) return linker.attach({ kind: 'file', name, store: () => addFile(name, file.open()) });
    warn(`The attachment ${name} is missing. ${advice}`);
    return schema.text(name);
  }

  function files(row: Row) {
    const found = attachments.filesOf(row);
    const nodes = found.map(fileNode);
    // A paragraph keeps a missing file's name apart from the words around it.
    const placedNodes = found.length === 1 && found[0]?.file ? nodes : nodes.map(paragraphOf);
    const transcript = row.typeUti === RECORDING && row.additionalIndexableText?.trim();
    if (!transcript) return placedNodes;
    return [...placedNodes, schema.node('blockquote', null, paragraphsOf(transcript))];
  }

  function attachment(identifier: string, typeInText: string): Node[] {
    const row = attachments.find(identifier);
    const type = row?.typeUti ?? typeInText;
    if (type === `${INLINE}.dividerline`) return [schema.node('horizontal_rule')];
    if (!row) {
      warn(`An attachment of the type ${type} is not in the database.`);
      return textNodes(`[${type}]`);
    }
    // A table that was built earlier must not end up inside this one.
    const nodes = (isInTable ? undefined : placed.get(row)) ?? nodesOf(row, type);
    placed.set(row, nodes);
    count(nodes.reduce((sum, node) => sum + node.nodeSize, 0));
    return nodes;
  }

  function nodesOf(row: Row, type: string) {
    if (type === `${INLINE}.hashtag`) return tag(row);
    if (type === `${INLINE}.link`) return noteLink(row);
    if (type.startsWith(INLINE)) return textNodes(row.altText);
    if (type === 'com.apple.notes.table') return table(row);
    if (row.urlString && !row.media) {
      return link(row.urlString, textNodes(row.userTitle || row.title || row.urlString));
    }
    return files(row);
  }

  const blocks = readBlocks(unpack(packed));
  const unplaced = attachments
    .ofNote(note)
    .filter((row) => !placed.has(row))
    .flatMap(attachments.filesOf)
    .filter(({ file }) => file);
  return linker.finish(documentOf([...blocks, ...unplaced.map(fileNode).map(paragraphOf)]));
}
