import type { Node } from 'prosemirror-model';
import { checkDepth } from './depth.js';
import { fenceFor, toEntity } from './escape.js';
import {
  hasLoneCheckbox,
  isEmptyContainer,
  isPlainParagraph,
  needsBlankLine,
} from './blank-lines.js';
import { parseInPieces } from './chunks.js';
import { findReferences } from './link-definitions.js';
import { writeParagraph, type Place } from './write-paragraph.js';
import { writeTable } from './write-table.js';

/** Markdown's item numbers have at most nine digits. */
const MAX_NUMBER = 999_999_999;

/** How a paragraph that holds a link definition can start. */
const MAY_DEFINE = /^\s*(?:[[<$%]|$)/;
/** A backslash or `&` that would be read as an escape or an entity. */
const ESCAPE_OR_ENTITY = /\\(?=[!-/:-@[-`{-~]|[\r\n])|&(?=#?\w+;)/g;

/** The labels of link definitions kept as text: `[label]` elsewhere would become a link. */
export function findLabels(doc: Node) {
  const sources: string[] = [];
  function collect(node: Node, depth: number) {
    checkDepth(depth);
    if (!node.isTextblock) return node.forEach((child) => collect(child, depth + 1));
    const mayDefine = isPlainParagraph(node) && MAY_DEFINE.test(node.firstChild?.text ?? '');
    const text = mayDefine ? node.textContent : '';
    if (text.includes(']:')) sources.push(text);
  }
  collect(doc, 0);
  return sources.flatMap((source) => {
    try {
      return findReferences(parseInPieces(source, [])).labels;
    } catch {
      // Too deeply nested to be written unescaped, so it will define nothing.
      return [];
    }
  });
}

/** Puts `first` before the first line and `rest` before the others. A blank line gets no spaces. */
function indent(text: string, first: string, rest: string) {
  if (!text.includes('\n')) return text ? first + text : first.trimEnd();
  return text
    .split('\n')
    .map((line, at) => {
      const prefix = at === 0 ? first : rest;
      return line ? prefix + line : prefix.trimEnd();
    })
    .join('\n');
}

function writeCheckbox({ attrs }: Node) {
  if (attrs.checked === null) return '';
  return attrs.checked ? '[x]' : '[ ]';
}

function writeItem(item: Node, isLoose: boolean, labels: string[]) {
  const box = writeCheckbox(item);
  if (isEmptyContainer(item)) return box;
  const blocks = writeBlocks(item, box ? 'task' : 'item', 'nested', labels);
  let written = box;
  item.children.forEach((block, at, all) => {
    // `---` would underline the line above, or make one rule with the bullet.
    const text = block.type.name === 'horizontal_rule' ? '___' : blocks[at];
    let separator = box ? ' ' : '';
    if (at > 0 || hasLoneCheckbox(item)) {
      separator = isLoose || needsBlankLine(all[at - 1], block) ? '\n\n' : '\n';
    }
    written += `${separator}${text}`;
  });
  return written;
}

/** `hasOtherMarker` picks `+` or `)`, which set a list apart from one just before it. */
function writeList(list: Node, hasOtherMarker: boolean, labels: string[]) {
  const { start, loose } = list.attrs as { start: number | null; loose: true | null };
  const highestStart = MAX_NUMBER + 1 - list.childCount;
  const first = Math.max(0, Math.min(Math.trunc(start ?? 1) || 0, highestStart));
  const bullet = hasOtherMarker ? '+' : '-';
  const afterNumber = hasOtherMarker ? ')' : '.';
  const items = list.children.map((item, at) => {
    const text = writeItem(item, loose === true, labels);
    const marker = start === null ? `${bullet} ` : `${first + at}${afterNumber} `;
    return indent(text, marker, ' '.repeat(marker.length));
  });
  return items.join(loose ? '\n\n' : '\n');
}

export function writeCodeBlock({ attrs, textContent }: Node) {
  const code = textContent.replace(/\r\n?/g, '\n').replaceAll('\0', '\uFFFD');
  const language = ((attrs.language as string | null) ?? '')
    .trim()
    .replace(ESCAPE_OR_ENTITY, '\\$&')
    .replace(/[`\r\n]/g, toEntity);
  const fence = fenceFor(code);
  return `${fence}${language}\n${code ? `${code}\n` : ''}${fence}`;
}

/** Whether a list starts with a bullet alone on its line. Three dashes there would be a rule. */
function opensEmpty({ type, attrs, firstChild: item }: Node): boolean {
  if (type.name !== 'list' || attrs.start !== null || item?.attrs.checked !== null) return false;
  return isEmptyContainer(item) || opensEmpty(item.child(0));
}

function writeBlock(node: Node, place: Place, labels: string[]) {
  switch (node.type.name) {
    case 'blockquote': {
      const blocks = isEmptyContainer(node) ? [] : writeBlocks(node, 'nested', 'nested', labels);
      return indent(blocks.join('\n\n'), '> ', '> ');
    }
    case 'code_block':
      return writeCodeBlock(node);
    case 'table':
      return writeTable(node, labels);
    case 'horizontal_rule':
      return '---';
    default: {
      const level = node.attrs.level as number | null;
      if (!level) return writeParagraph(node, place, labels);
      const text = writeParagraph(node, 'top', labels);
      return '#'.repeat(level) + (text ? ` ${text}` : '');
    }
  }
}

function writeBlocks(parent: Node, first: Place, rest: Place, labels: string[]): string[] {
  let hasOtherMarker = false;
  return parent.children.map((block, at, all) => {
    if (block.type.name !== 'list') return writeBlock(block, at === 0 ? first : rest, labels);
    const previous = all[at - 1];
    const isAfterSameKind =
      previous?.type === block.type &&
      (previous.attrs.start === null) === (block.attrs.start === null);
    if (isAfterSameKind) hasOtherMarker = !hasOtherMarker;
    else hasOtherMarker = at === 0 && first === 'item' && opensEmpty(block);
    return writeList(block, hasOtherMarker, labels);
  });
}

/**
 * Markdown that `parseMarkdown` reads back as the same document. It ends in one newline, or is
 * empty for an empty document. Throws only for nesting beyond `MAX_DEPTH`.
 */
export function toMarkdown(doc: Node, labels = findLabels(doc)): string {
  if (isEmptyContainer(doc)) return '';
  return `${writeBlocks(doc, 'start', 'top', labels).join('\n\n')}\n`;
}
