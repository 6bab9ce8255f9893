import type { BlockContent, ListItem, Nodes, Paragraph } from 'mdast';
import { toMarkdown as serialize, type Options } from 'mdast-util-to-markdown';
import type { Node } from 'prosemirror-model';
import { checkDepth } from './depth.js';
import { parseInPieces } from './pieces.js';
import { findReferences } from './references.js';
import { writeParagraph, type Place } from './write-paragraph.js';
import { writeTable } from './write-table.js';

/** Markdown's item numbers have at most nine digits. */
const MAX_NUMBER = 999_999_999;
/** The start of HTML, a definition or a table's second row, which only a blank line ends. */
const OPEN_ENDED = /^ *(?:<|\[.*\]:|[|:-][-|: \t]*$)/m;

const textOf = ({ children: [first] }: Paragraph) => (first?.type === 'text' ? first.value : '');
const raw = (value: string): Paragraph => ({
  type: 'paragraph',
  children: [{ type: 'text', value }],
});

/** Whether a block's first line opens a list that cannot interrupt a paragraph. */
function opensWeakList(node: Nodes | undefined): boolean {
  if (node?.type === 'blockquote') return opensWeakList(node.children[0]);
  if (node?.type !== 'list') return false;
  const first = node.children[0]?.children[0];
  return !first || (node.ordered === true && node.start !== 1) || opensWeakList(first);
}

/** A table is the only `html` in this tree. */
const needsBlankLine = (left: Nodes, right: Nodes) =>
  left.type === 'html' ||
  right.type === 'html' ||
  (left.type === 'paragraph' && (OPEN_ENDED.test(textOf(left)) || opensWeakList(right)));

const OPTIONS: Options = {
  bullet: '-',
  bulletOther: '+',
  rule: '-',
  // Text in this tree is finished Markdown.
  handlers: { text: ({ value }: { value: string }) => value },
  join: [(left, right) => (needsBlankLine(left, right) ? 1 : undefined)],
};

const isEmpty = ({ childCount, firstChild }: Node) =>
  childCount === 1 && isPlainParagraph(firstChild) && firstChild?.childCount === 0;
const isPlainParagraph = (node: Node | null) =>
  node?.type.name === 'paragraph' && node.attrs.level === null;

/** The labels of link definitions kept as text: `[label]` elsewhere would become a link. */
function findLabels(doc: Node) {
  const sources: string[] = [];
  (function visit(node: Node, depth: number) {
    checkDepth(depth);
    if (!node.isTextblock) return node.forEach((child) => visit(child, depth + 1));
    const text = isPlainParagraph(node) ? node.textContent : '';
    if (/^\s*[[<]/.test(text) && text.includes(']:')) sources.push(text);
  })(doc, 0);
  return sources.flatMap((source) => {
    try {
      return findReferences(parseInPieces(source, [])).labels;
    } catch {
      // Too deeply nested to be written unescaped, so it will define nothing.
      return [];
    }
  });
}

function writeItem(item: Node, labels: string[]): ListItem {
  const checked = item.attrs.checked as boolean | null;
  const children = writeChildren(item, checked === null ? 'item' : 'task', 'nested', labels);
  const [first] = children;
  if (checked !== null) {
    const box = checked ? '[x]' : '[ ]';
    if (first?.type === 'paragraph') children[0] = raw(`${box} ${textOf(first)}`);
    else children.unshift(raw(box));
  } else if (first?.type === 'thematicBreak') {
    // After a bullet, `---` would make one rule of the whole line.
    children[0] = raw('***');
  }
  return { type: 'listItem', spread: false, children };
}

function writeBlock(node: Node, place: Place, labels: string[]): BlockContent {
  switch (node.type.name) {
    case 'list': {
      const start = node.attrs.start as number | null;
      return {
        type: 'list',
        ordered: start !== null,
        start: Math.max(0, Math.min(Math.trunc(start ?? 1) || 0, MAX_NUMBER + 1 - node.childCount)),
        spread: false,
        children: node.children.map((item) => writeItem(item, labels)),
      };
    }
    case 'blockquote':
      return { type: 'blockquote', children: writeChildren(node, 'nested', 'nested', labels) };
    case 'code_block': {
      const [lang, ...meta] = ((node.attrs.language as string | null) ?? '').trim().split(' ');
      const value = node.textContent.replace(/\r\n?/g, '\n').replaceAll('\0', '\uFFFD');
      return { type: 'code', lang, meta: meta.join(' '), value };
    }
    case 'table':
      return { type: 'html', value: writeTable(node, labels) };
    case 'horizontal_rule':
      return { type: 'thematicBreak' };
    default: {
      const depth = node.attrs.level as 1 | 2 | 3 | 4 | 5 | 6 | null;
      if (!depth) return raw(writeParagraph(node, place, labels));
      return { ...raw(writeParagraph(node, 'top', labels)), type: 'heading', depth };
    }
  }
}

/** A container with only an empty paragraph is written with nothing in it. */
function writeChildren(parent: Node, first: Place, rest: Place, labels: string[]): BlockContent[] {
  if (isEmpty(parent)) return [];
  return parent.children.map((child, at) => writeBlock(child, at === 0 ? first : rest, labels));
}

/**
 * Markdown that `parseMarkdown` reads back as the same document. It ends in one newline, or is
 * empty for an empty document. Throws only for nesting beyond `MAX_DEPTH`.
 */
export function toMarkdown(doc: Node): string {
  const children = writeChildren(doc, 'start', 'top', findLabels(doc));
  return serialize({ type: 'root', children }, OPTIONS);
}
