// What a note becomes in another mode, and what it loses on the way.
import type { Node } from 'prosemirror-model';
import { readProperties } from './properties.js';
import { parseRecords, requireSheetSize, splitOffTitle, widthOf } from './sheet-text.js';
import { readRecords, writeRecords } from '../workspace/content/sheet-csv.js';
import type { ContentHandle, Entry, Mode } from '../workspace/index.js';
import { isKnownContent } from './compatibility.js';
import { entryAsDocument, linesAsDocument } from './content.js';
import { appendDocument, writeDocument } from './fragment.js';
import { nameSheet } from './sheet-name.js';

export type Loss = 'formatting' | 'links' | 'tables' | 'pictures' | 'files';

/** Rich text draws every cell of a table, and would stall on more. */
const MAX_TABLE_CELLS = 20_000;
const EMPTY_SHEET = Array.from({ length: 4 }, () => ['', '', '']);

const textOf = (node: Node) => node.textBetween(0, node.content.size, '\n');

function markerOf(list: Node, { attrs }: Node, at: number) {
  const bullet = list.attrs.start === null ? '-' : `${(list.attrs.start as number) + at}.`;
  return attrs.checked === null ? `${bullet} ` : `${bullet} [${attrs.checked ? 'x' : ' '}] `;
}

/** A record for each line or table row. Bullets, numbers and ticks become text. */
function recordsOf(node: Node): string[][] {
  if (node.isTextblock) {
    return textOf(node)
      .split('\n')
      .map((line) => [line]);
  }
  switch (node.type.name) {
    case 'table_row':
      return [node.children.map((cell) => recordsOf(cell).flat().join('\n'))];
    case 'list':
      return node.children.flatMap((item, at) =>
        recordsOf(item).map(([first = '', ...rest], line) => [
          (line === 0 ? markerOf(node, item, at) : '  ') + first,
          ...rest,
        ]),
      );
    default:
      return node.children.flatMap(recordsOf);
  }
}

const filledBlocks = (doc: Node) =>
  doc.children.filter((block) => !block.isTextblock || block.content.size > 0);

function hasTable(doc: Node) {
  let isFound = false;
  doc.descendants(({ type, isTextblock }) => {
    if (type.name === 'table') isFound = true;
    const shouldDescend = !isFound && !isTextblock;
    return shouldDescend;
  });
  return isFound;
}

function asText(source: Entry) {
  if (source.mode === 'richtext') {
    return recordsOf(entryAsDocument(source))
      .map((cells) => cells.map((cell) => cell.replaceAll('\n', ' ')).join('\t'))
      .join('\n');
  }
  const records = source.mode === 'sheet' ? readRecords(source.sheet) : [];
  if (source.mode === 'sheet' && !records.flat().some(Boolean)) return '';
  // A lone column needs none of CSV's quotes.
  return widthOf(records) === 1 ? records.join('\n') : source.read();
}

function asRecords(source: Entry) {
  const doc = source.mode === 'richtext' ? entryAsDocument(source) : undefined;
  if (doc && hasTable(doc)) return filledBlocks(doc).flatMap(recordsOf);
  const text = asText(source);
  return text.trim() ? parseRecords(text) : EMPTY_SHEET;
}

/** The first line and the cells, if the note is a line of title and then cells. */
function asTitledRecords(source: Entry) {
  const doc = source.mode === 'richtext' ? entryAsDocument(source) : undefined;
  if (!doc || !hasTable(doc)) return splitOffTitle(asText(source));
  const [first, ...rest] = filledBlocks(doc);
  if (first?.type.name !== 'paragraph' || rest[0]?.type.name !== 'table') return undefined;
  const title = textOf(first).trim();
  const isOneLine = title !== '' && !title.includes('\n');
  return isOneLine ? { title, records: rest.flatMap(recordsOf) } : undefined;
}

function withFirstLine(doc: Node, line: string) {
  return doc.copy(linesAsDocument([line]).content.append(doc.content));
}

function sourceOf({ timeline: { current } }: ContentHandle) {
  if (!current || (current.mode === 'richtext' && !isKnownContent(current.fragment))) {
    throw new Error('Update Russet to edit this note.');
  }
  return current;
}

/**
 * Returns a function that fills the new timeline entry. Whatever cannot be converted throws here,
 * before any change.
 *
 * A sheet has no first line to be its title. So converting to a sheet moves a title line into the
 * note's properties, and converting from a sheet makes the title the first line again.
 */
function prepareConversion(
  content: ContentHandle,
  source: Entry,
  mode: Mode,
): (target: Entry) => void {
  const { title } = readProperties(content);
  const sheetName = source.mode === 'sheet' ? title : '';
  switch (mode) {
    case 'text': {
      const text = [sheetName, asText(source)].filter(Boolean).join('\n');
      return (target) => {
        target.write(text);
        if (sheetName) nameSheet(content, '');
      };
    }
    case 'sheet': {
      const found = asTitledRecords(source);
      // Another title in the properties must not be overwritten.
      const titled = title === '' || title === found?.title ? found : undefined;
      const records = titled?.records ?? asRecords(source);
      requireSheetSize(records.length - 1, widthOf(records));
      return (target) => {
        if (target.mode === 'sheet') writeRecords(target.sheet, records);
        if (titled) nameSheet(content, titled.title);
      };
    }
    case 'richtext': {
      const cells = source.mode === 'sheet' && source.sheet.rows.size * source.sheet.columns.size;
      if (cells && cells > MAX_TABLE_CELLS) {
        throw new Error(
          `This sheet is too large for a table in rich text, which holds up to ${MAX_TABLE_CELLS.toLocaleString('en')} cells.`,
        );
      }
      const body = entryAsDocument(source);
      const doc = sheetName ? withFirstLine(body, sheetName) : body;
      return (target) => {
        if (target.mode === 'richtext') writeDocument(target.fragment, doc);
        if (sheetName) nameSheet(content, '');
      };
    }
  }
}

export function convertContent(content: ContentHandle, mode: Mode) {
  const source = sourceOf(content);
  if (source.mode !== mode) content.convert(mode, prepareConversion(content, source, mode));
}

const LOSS_BY_NODE: Record<string, Loss> = {
  list: 'formatting',
  blockquote: 'formatting',
  code_block: 'formatting',
  horizontal_rule: 'formatting',
  note_link: 'links',
  table: 'tables',
  image: 'pictures',
  file: 'files',
};
const LOSS_ORDER: Loss[] = ['formatting', 'links', 'tables', 'pictures', 'files'];

/**
 * What this note would lose if it were converted to `mode`. Only rich text has anything to lose.
 */
export function lossesOf(content: ContentHandle, mode: Mode) {
  const source = sourceOf(content);
  if (source.mode !== 'richtext' || mode === 'richtext') return [];
  const found = new Set<Loss | undefined>();
  entryAsDocument(source).descendants(({ type, attrs, marks }) => {
    found.add(LOSS_BY_NODE[type.name]);
    if (attrs.level || attrs.align) found.add('formatting');
    for (const mark of marks) found.add(mark.type.name === 'link' ? 'links' : 'formatting');
  });
  if (mode === 'sheet') found.delete('tables');
  return LOSS_ORDER.filter((loss) => found.has(loss));
}

/** Adds lines to the end, in whichever mode. In a sheet, tabs divide a line into cells. */
export function appendLines(content: ContentHandle, lines: readonly string[]) {
  const entry = sourceOf(content);
  content.batch(() => {
    if (entry.mode === 'text') {
      entry.text.insert(entry.text.length, `${entry.text.length ? '\n' : ''}${lines.join('\n')}`);
    } else if (entry.mode === 'richtext') {
      appendDocument(entry.fragment, linesAsDocument(lines.join('\n').split('\n')));
    } else {
      const added = lines.map((line) => line.split('\t'));
      writeRecords(entry.sheet, [...readRecords(entry.sheet), ...added]);
    }
  });
}
