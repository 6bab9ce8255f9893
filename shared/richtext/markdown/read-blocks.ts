import type { ListItem, RootContent, Table } from 'mdast';
import type { Node } from 'prosemirror-model';
import { schema } from '../schema.js';
import { checkDepth } from './depth.js';
import { hasBlankLine } from './blank-lines.js';
import { parseInPieces } from './chunks.js';
import { parseQuickly } from './quick-blocks.js';
import { readInline, readText } from './read-inline.js';
import { findReferences, type LinkOptions, type References } from './link-definitions.js';
import { RICH_FOOTNOTE } from './footnote-labels.js';
import { isBreak } from './html-tags.js';
import { writtenAs } from './source-info.js';

// It has to open with a key, so that a note can still start with a rule.
const FRONT_MATTER =
  /^(?:---\n(?:#.*\n)*["']?[\p{L}\w][^\n:]*:[^]*?\n(?:---|\.\.\.)|\+\+\+\n[^]*?\n\+\+\+) *(?=\n|$)/u;

/** `isThorough` leaves everything to micromark, which the quick parser is tested against. */
type Options = LinkOptions & { isThorough?: boolean };

const paragraph = (content: Node[] = [], level: number | null = null) =>
  schema.nodes.paragraph.create(level ? { level } : null, content);
const orEmpty = (blocks: Node[]) => (blocks.length > 0 ? blocks : [paragraph()]);

/** The source of a block that the schema has no node for. */
function verbatim(node: RootContent | undefined, references: References) {
  if (node?.type === 'html') {
    return isBreak(node.value) ? undefined : node.value.replace(/\n+$/, '');
  }
  if (node?.type !== 'definition' || references.isAbsorbed(node)) return undefined;
  return writtenAs(node).source;
}

/** The content of a block that is kept as its source. */
function readVerbatim(source: string, references: References) {
  const [start, label] = RICH_FOOTNOTE.exec(source) ?? [];
  const [first, ...others] = start
    ? parseInPieces(source.slice(start.length), references.labels)
    : [];
  if (first?.type !== 'paragraph' || others.length > 0) return readText(source);
  return [schema.text(`${label} `), ...readInline(first.children, references)];
}

/**
 * Whether an item that is only `[ ]` or `[x]` is ticked, and `undefined` for any other item. GFM
 * wants text after a checkbox, but an empty task is a task.
 */
function readBareCheckbox({ checked, children: [first] }: ListItem) {
  if (typeof checked === 'boolean' || first?.type !== 'paragraph') return undefined;
  const [text, ...rest] = first.children;
  if (text?.type !== 'text' || rest.length > 0 || !/^\[[ x]\]$/i.test(text.value)) return undefined;
  const length = (text.position?.end.offset ?? 0) - (text.position?.start.offset ?? 0);
  const isEscaped = length > text.value.length;
  return isEscaped ? undefined : text.value !== '[ ]';
}

/** What an item holds after its checkbox. */
export const contentOfItem = (item: ListItem) =>
  item.children.slice(readBareCheckbox(item) === undefined ? 0 : 1);

function readItem(item: ListItem, references: References, depth: number) {
  const checked = readBareCheckbox(item) ?? item.checked ?? null;
  const content = readBlocks(contentOfItem(item), references, depth + 1);
  return schema.nodes.list_item.create({ checked }, orEmpty(content));
}

/** GFM drops the cells that a row has beyond the header's. Here they widen the table. */
function readTable({ align, children: rows }: Table, references: References, depth: number) {
  // Below the table lie a row, a cell and a paragraph.
  checkDepth(depth + 3);
  const width = rows.reduce((widest, { children }) => Math.max(widest, children.length), 1);
  const readRow = ({ children: cells }: Table['children'][number]) =>
    Array.from({ length: width }, (_, column) => {
      const content = readInline(cells[column]?.children ?? [], references);
      if (content.some((child) => !child.isText)) checkDepth(depth + 4);
      return schema.node('table_cell', { align: align?.[column] ?? null }, paragraph(content));
    });
  return schema.node(
    'table',
    null,
    rows.map((row) => schema.node('table_row', null, readRow(row))),
  );
}

function readBlock(node: RootContent, references: References, depth: number) {
  switch (node.type) {
    case 'paragraph':
    case 'heading': {
      const content = readInline(node.children, references);
      if (content.some((child) => !child.isText)) checkDepth(depth + 1);
      if (node.type === 'heading') return paragraph(content, node.depth);
      // As in a browser, one <br> alone is an empty line.
      const isBlank = node.children.every((child) => child.type === 'html' && isBreak(child.value));
      return paragraph(isBlank ? content.slice(1) : content);
    }
    case 'list': {
      const items = node.children.map((item) => readItem(item, references, depth + 1));
      // Blank lines inside an item do not make the list loose if the writer would put a blank line
      // in an item even in a tight list.
      const isLoose =
        node.spread || (node.children.some(({ spread }) => spread) && !items.some(hasBlankLine));
      const start = node.ordered ? (node.start ?? 1) : null;
      return schema.nodes.list.create({ start, loose: isLoose || null }, items);
    }
    case 'blockquote': {
      const content = readBlocks(node.children, references, depth + 1);
      return schema.node('blockquote', null, orEmpty(content));
    }
    case 'code': {
      const language = [node.lang, node.meta].filter(Boolean).join(' ').trim() || null;
      return schema.node('code_block', { language }, node.value ? schema.text(node.value) : []);
    }
    case 'table':
      return readTable(node, references, depth);
    case 'thematicBreak':
      return schema.node('horizontal_rule');
    case 'html':
      return paragraph();
    default:
      return undefined;
  }
}

/** Whether two blocks on consecutive lines are one paragraph, and so stay on consecutive lines. */
function isJoined(left: RootContent | undefined, right: RootContent, references: References) {
  if (!left?.position || right.position?.start.line !== left.position.end.line + 1) return false;
  const pair = [left, right];
  if (pair.every((node) => verbatim(node, references) !== undefined)) return true;
  return (
    pair.some((node) => writtenAs(node).isLiteral) && pair.some(({ type }) => type === 'paragraph')
  );
}

/** The nodes that each block is read from. A definition that lives on in its links is in no block. */
export function groupByBlock(nodes: RootContent[], references: References) {
  const groups: RootContent[][] = [];
  nodes.forEach((node, at) => {
    if (node.type === 'definition' && references.isAbsorbed(node)) return;
    if (isJoined(nodes[at - 1], node, references)) groups.at(-1)?.push(node);
    else groups.push([node]);
  });
  return groups;
}

function readBlocks(nodes: RootContent[], references: References, depth: number): Node[] {
  checkDepth(depth);
  function read(node: RootContent) {
    const source = verbatim(node, references);
    if (source === undefined) return readBlock(node, references, depth) ?? [];
    const content = readVerbatim(source, references);
    if (content.some((child) => !child.isText)) checkDepth(depth + 1);
    return paragraph(content);
  }
  return groupByBlock(nodes, references).flatMap((group) => {
    const blocks = group.flatMap(read);
    if (blocks.length <= 1) return blocks;
    checkDepth(depth + 1);
    const eachAfterBreak = blocks.flatMap(({ children }) => [...readText('\n'), ...children]);
    return paragraph(eachAfterBreak.slice(1));
  });
}

/** The syntax tree of normalized Markdown, less any front matter. */
export function parseTree(markdown: string, labels: string[], options: Options) {
  const [frontMatter = ''] = FRONT_MATTER.exec(markdown) ?? [];
  const body = markdown.slice(frontMatter.length);
  const quick = options.isThorough || labels.length > 0 ? undefined : parseQuickly(body);
  let tree: RootContent[] = quick ?? parseInPieces(body, labels);
  let references = findReferences(tree, options);
  if (labels.length === 0 && references.labels.length > 0) {
    // Only now are the definitions of every piece known.
    tree = parseInPieces(body, references.labels);
    references = findReferences(tree, options);
  }
  return { frontMatter, tree, references };
}

/** The blocks of normalized Markdown. `labels` are link definitions known to be elsewhere. */
export function readMarkdown(markdown: string, labels: string[] = [], options: Options = {}) {
  const { frontMatter, tree, references } = parseTree(markdown, labels, options);
  const blocks = readBlocks(tree, references, 1);
  return frontMatter ? [paragraph(readText(frontMatter)), ...blocks] : blocks;
}

/**
 * Always a valid document. Syntax that the schema lacks stays as text.
 * Throws only for nesting beyond `MAX_DEPTH`.
 */
export function parseMarkdown(markdown: string, options: Options = {}): Node {
  const normalized = markdown
    .replace(/^\uFEFF+/, '')
    .replace(/\r\n?/g, '\n')
    .replaceAll('\0', '\uFFFD');
  return schema.node('doc', null, orEmpty(readMarkdown(normalized, [], options)));
}
