import { readProperties, writeProperties } from './properties.js';
import { readRecords, writeRecords } from '../workspace/content/sheet-csv.js';
import type { ContentHandle, Entry } from '../workspace/index.js';
import { isKnownContent } from './compatibility.js';
import { readDocument, writeDocument } from './fragment.js';
import { schema } from './schema.js';

/** A preview of a sheet stops after this many cells. */
const MAX_PREVIEWED_CELLS = 3000;

const toParagraph = (line: string) => schema.node('paragraph', null, line ? schema.text(line) : []);

export const linesAsDocument = (lines: readonly string[]) =>
  schema.node('doc', null, lines.map(toParagraph));

function toTable(records: readonly string[][]) {
  const toCell = (text: string) =>
    schema.node('table_cell', null, text.split('\n').map(toParagraph));
  const rows = records.map((cells) => schema.node('table_row', null, cells.map(toCell)));
  return schema.node('table', null, rows);
}

/** A sheet gives a table. Plain text, and content from a newer version, give a paragraph a line. */
export function entryAsDocument(entry: Entry | undefined) {
  if (entry?.mode === 'richtext' && isKnownContent(entry.fragment)) {
    return readDocument(entry.fragment);
  }
  const records = entry?.mode === 'sheet' ? readRecords(entry.sheet) : [];
  if (records.length > 0) return schema.node('doc', null, toTable(records));
  return linesAsDocument((entry?.read() ?? '').split(/\r?\n/));
}

function previewOf(entry: Entry | undefined) {
  const text = entry?.mode === 'text' && entry.read();
  if (text) return schema.node('doc', null, schema.node('code_block', null, schema.text(text)));
  const records = entry?.mode === 'sheet' ? readRecords(entry.sheet) : [];
  const shown = Math.ceil(MAX_PREVIEWED_CELLS / (records[0]?.length ?? 1));
  if (records.length <= shown) return entryAsDocument(entry);
  const rest = toParagraph(`Rows not shown here: ${(records.length - shown).toLocaleString('en')}`);
  return schema.node('doc', null, [toTable(records.slice(0, shown)), rest]);
}

/** A document to look at: plain text is one block in a fixed width, and a long sheet is cut short. */
export const contentAsJson = (content: ContentHandle): unknown =>
  previewOf(content.timeline.current).toJSON();

/** What two states of a note are compared by: the properties, if there are any, and then the text. */
export function readableText(content: ContentHandle) {
  const { yaml } = readProperties(content);
  const lines = [...(content.timeline.current?.lines() ?? [])];
  return (yaml ? [yaml, ...lines] : lines).join('\n');
}

/** Gives `to` the content and the mode of the timeline entry `from`, as an ordinary edit. */
export function copyEntry(from: Entry | undefined, to: ContentHandle) {
  const { current } = to.timeline;
  if (!current) throw new Error('Update Russet to edit this note.');
  function fill(target: Entry) {
    if (target.mode === 'richtext') {
      writeDocument(target.fragment, entryAsDocument(from));
    } else if (target.mode === 'sheet' && from?.mode === 'sheet') {
      writeRecords(target.sheet, readRecords(from.sheet));
    } else {
      target.write(from?.read() ?? '');
    }
  }
  const mode = from?.mode ?? 'text';
  if (current.mode === mode) to.batch(() => fill(current));
  else to.convert(mode, fill);
}

export function copyContent(from: ContentHandle, to: ContentHandle) {
  copyEntry(from.timeline.current, to);
  writeProperties(to, readProperties(from));
}
