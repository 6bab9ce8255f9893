// Several pasted lines of body text take the form of the line that they land in.
import { Fragment, Slice, type Node } from 'prosemirror-model';
import type { Transaction } from 'prosemirror-state';
import { schema } from '../../../shared/richtext/schema.js';
import { attrsAfter, itemAt, type Item } from '../lists.js';
import { isBody, pasteBlocksAboveItem, pasteItems, withoutOwnQuote } from './items.js';

const { paragraph, list_item: listItem, hard_break: hardBreak } = schema.nodes;

export function splitAtBreaks(line: Node) {
  const lines: Node[][] = [[]];
  for (const node of line.children) {
    if (node.type === hardBreak) lines.push([]);
    else lines.at(-1)?.push(node);
  }
  return lines.map((nodes) => paragraph.create(null, nodes));
}

/**
 * Inserts `above` before the cursor's block, and joins the `last` line to the text at the cursor.
 * That text stays in its own block, and so keeps its tick or style.
 */
function insertInFront(tr: Transaction, blockPos: number, above: Node[], last: Node) {
  return tr.replaceSelection(new Slice(last.content, 0, 0)).insert(blockPos, above);
}

/** Plain text from a PDF or a word processor has its bullets as characters. */
function withoutBullet(line: Node) {
  const [bullet = ''] = /^\s*[•◦▪‣]\s+/.exec(line.firstChild?.text ?? '') ?? [];
  return line.cut(bullet.length);
}

function pasteAsItems(tr: Transaction, all: readonly Node[], item: Item, isInFront: boolean) {
  const lines = all.filter((line) => line.content.size > 0).map(withoutBullet);
  const last = lines.at(-1) ?? paragraph.create();
  const items = lines.map((line) => listItem.create(attrsAfter(item), line));
  const endsInNewline = all.at(-1)?.content.size === 0;
  if (isInFront && endsInNewline) return tr.insert(item.pos, items);
  if (isInFront || lines.length < 2) return insertInFront(tr, item.pos, items.slice(0, -1), last);
  // Open through the item and its paragraph, so that both ends join the text around the cursor.
  return tr.replaceSelection(new Slice(Fragment.from(items), 2, 2));
}

/**
 * Pastes several lines of body text. In a list, each line that is not empty becomes an item. At the
 * start of a heading, the lines go in front, and the heading stays a heading. Returns `undefined`,
 * having changed nothing, for any other content or place.
 */
export function pasteLines(tr: Transaction, { content, openStart, openEnd }: Slice) {
  const { $from, $to } = tr.selection;
  const lines = content.content;
  const last = content.lastChild;
  const areLines = lines.length > 1 && lines.every(isBody) && openStart === 1 && openEnd === 1;
  if (!areLines || !last || $from.parent.type !== paragraph) return undefined;

  const item = itemAt($from);
  const isInFront = $from.parentOffset === 0 && $from.sameParent($to) && $to.pos < $to.end();
  if (item) return pasteAsItems(tr, lines, item, isInFront && $from.index(-1) === 0);
  if (!isInFront || !$from.parent.attrs.level) return undefined;
  return insertInFront(tr, $from.before(), lines.slice(0, -1), last);
}

/**
 * If the slice was copied from within one line, returns that line, but only if it is a code block
 * or lies in a list, a quote or a table.
 */
function sourceLine({ content, openStart, openEnd }: Slice) {
  const onlyChildOf = (parent: Fragment | Node) =>
    parent.childCount === 1 ? parent.firstChild : null;
  let line = onlyChildOf(content);
  let depth = 1;
  while (line && !line.isTextblock) {
    line = onlyChildOf(line);
    depth += 1;
  }
  const isOpen = openStart === depth && openEnd === depth;
  return isOpen && (depth > 1 || line?.type.spec.code) ? line : null;
}

/**
 * Pastes words that were copied from a `sourceLine`. The code block, list, quote or table around
 * them is pasted too only on an empty line. A line that already has text keeps its own kind of
 * block.
 */
function pasteWords(tr: Transaction, slice: Slice) {
  const line = sourceLine(slice);
  const { $from, $to } = tr.selection;
  if (!line || $from.parent.type !== paragraph) return undefined;
  const replacesWholeLine = $from.parentOffset === 0 && $to.pos === $to.end();
  if (replacesWholeLine && !itemAt($from)) return undefined;
  if (!line.textContent.includes('\n')) return tr.replaceSelection(new Slice(line.content, 0, 0));
  // Several lines of code are a block of their own.
  return replacesWholeLine ? undefined : tr.replaceSelectionWith(line, false);
}

/** Puts a slice in place of the selection, in the form that suits the line there. */
export function pasteSlice(tr: Transaction, slice: Slice) {
  // Each of these returns `undefined`, having changed nothing, if it does not apply.
  if (pasteWords(tr, slice)) return tr;
  const fitted = withoutOwnQuote(slice, tr);
  return (
    pasteItems(tr, fitted) ??
    pasteLines(tr, fitted) ??
    pasteBlocksAboveItem(tr, fitted) ??
    tr.replaceSelection(fitted)
  );
}
