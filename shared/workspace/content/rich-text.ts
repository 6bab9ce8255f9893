// Reads and writes rich text as lines. It uses no schema, so that content from a newer version
// reads safely too. It assumes only three things: a `paragraph` may stand wherever a text block
// does, a `hard_break` ends a line, and the text of an inline element with a `label` is that label.
import * as Y from 'yjs';
import { elementIn } from '../yjs/item-content.js';
import { firstItemOf, rightOf } from '../yjs/items.js';
import { diffText } from './diff/characters.js';
import { alignLines } from './diff/align.js';
import { rewrite } from './moves/rewrite.js';
import { readBlocks } from './moves/tree.js';
import { plainTextOf, writeText } from './text.js';

type Inline = Y.XmlElement | Y.XmlText | Y.XmlHook;

const isTextBlock = (element: Y.XmlElement) =>
  element.nodeName === 'paragraph' || element.toArray().some((child) => child instanceof Y.XmlText);

export function* textBlocks(fragment: Y.XmlFragment): Generator<Y.XmlElement> {
  // A stack, as recursion would overflow on deeply nested content.
  // It holds the next item of each level, so that reading a title does not list every block.
  const stack = [firstItemOf(fragment)];
  while (stack.length > 0) {
    const item = stack.pop();
    if (!item) continue;
    stack.push(rightOf(item));
    const element = item.deleted ? undefined : elementIn(item);
    if (!element) continue;
    if (isTextBlock(element)) yield element;
    else stack.push(firstItemOf(element));
  }
}

function inlineText(node: Inline): string {
  if (node instanceof Y.XmlText) return plainTextOf(node);
  if (!(node instanceof Y.XmlElement)) return '';
  if (node.nodeName === 'hard_break') return '\n';
  const label: unknown = node.getAttribute('label');
  return typeof label === 'string' ? label : blockText(node);
}

export const blockText = (block: Y.XmlElement) => block.toArray().map(inlineText).join('');

/** The lines one at a time, so that a caller who needs only the first few pays for no more. */
export function* richTextLines(fragment: Y.XmlFragment) {
  for (const block of textBlocks(fragment)) yield* blockText(block).split('\n');
}

export const readRichText = (fragment: Y.XmlFragment) => [...richTextLines(fragment)].join('\n');

/** A line that is kept or rewritten stays in its block, with its formatting. */
export function writeRichText(fragment: Y.XmlFragment, text: string) {
  if (fragment.length === 0) return writeLines(fragment, text);
  // The lines are edited in a draft, so that what has moved can be found and recorded.
  const draft = new Y.Doc().getMap<Y.XmlFragment>().set('draft', fragment.clone());
  writeLines(draft, text);
  rewrite(fragment, readBlocks(draft));
}

function writeLines(fragment: Y.XmlFragment, text: string) {
  const blocks = [...textBlocks(fragment)].map((element) => ({
    element,
    lines: [] as string[],
    /** New lines that follow the block, each to be a paragraph. */
    following: [] as string[],
  }));
  if (blocks.length === 0 && text === '') return;
  const oldLines = blocks.flatMap((block) =>
    blockText(block.element)
      .split('\n')
      .map((line) => ({ block, line })),
  );
  const newLines = text.split(/\r\n|\r|\n/);
  const sources = alignLines(
    oldLines.map(({ line }) => line),
    newLines,
  );

  const leading: string[] = [];
  let previous: (typeof blocks)[number] | undefined;
  newLines.forEach((line, at) => {
    const block = oldLines[sources[at] ?? -1]?.block;
    if (!block) {
      (previous?.following ?? leading).push(line);
    } else {
      // New lines between two lines of one block belong inside it.
      block.lines = block.lines.concat(block.following.splice(0), line);
      previous = block;
    }
  });

  fragment.insert(0, leading.map(createParagraph));
  for (const { element, lines, following } of blocks) {
    if (lines.length === 0) remove(element, fragment);
    else writeBlock(element, lines.join('\n'));
    if (following.length > 0) {
      parentOf(element).insertAfter(element, following.map(createParagraph));
    }
  }
}

const parentOf = (element: Y.XmlElement) => element.parent as Y.XmlFragment;

function createParagraph(line: string) {
  const paragraph = new Y.XmlElement('paragraph');
  if (line) paragraph.insert(0, [new Y.XmlText(line)]);
  return paragraph;
}

/** Removes an element, and each container that this leaves empty. */
function remove(element: Y.XmlElement, root: Y.XmlFragment) {
  const parent = parentOf(element);
  parent.delete(parent.toArray().indexOf(element));
  if (parent !== root && parent.length === 0) remove(parent as Y.XmlElement, root);
}

function writeBlock(block: Y.XmlElement, text: string) {
  const children = block.toArray();
  const [only] = children;
  if (children.length === 1 && only instanceof Y.XmlText) {
    writeText(only, text);
  } else {
    for (const { index, removed, inserted } of diffText(blockText(block), text).reverse()) {
      insertInline(block, index + removed, inserted);
      deleteInline(block, index, index + removed);
    }
  }
}

/** The block's children, each with the stretch of the block's text that it holds. */
function spansOf(block: Y.XmlElement) {
  let end = 0;
  return block.toArray().map((node, position) => {
    const start = end;
    end += inlineText(node).length;
    return { node, position, start, end };
  });
}

function insertInline(block: Y.XmlElement, at: number, text: string) {
  if (!text) return;
  const spans = spansOf(block);
  for (const { node, start, end } of spans) {
    if (node instanceof Y.XmlText && start <= at && at <= end) {
      node.insert(at - start, text);
      return;
    }
  }
  block.insert(spans.filter(({ end }) => end <= at).length, [new Y.XmlText(text)]);
}

function deleteInline(block: Y.XmlElement, from: number, to: number) {
  for (const { node, position, start, end } of spansOf(block).reverse()) {
    const first = Math.max(from, start);
    const last = Math.min(to, end);
    if (first >= last) continue;
    if (node instanceof Y.XmlText) node.delete(first - start, last - first);
    else block.delete(position);
  }
}
