// What the stylesheet needs to know of a block's text: its direction, its indentation and whether it is
// prose. They are derived, never stored, and set straight in the DOM. With a decoration on each block,
// the cost of a keystroke would grow with the square of their number.
//
// A block takes the direction of its first letter. A block with no letter yet takes the direction
// of the block before it, so that a new line or item starts on the side where the user is writing.
// `dir="auto"` cannot do that. A block gets a `dir` only if its direction differs from its
// parent's.
import { Plugin } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { detectDirection } from '../../shared/text-direction.js';
import { changeUnobserved } from './marker.js';

const BLOCKS =
  'p, h1, h2, h3, h4, h5, h6, ul, ol, li, blockquote, hr, pre, .code-block, .tableWrapper, table';
/** Code and file names are in Latin letters, whatever language is written around them. */
const WITHOUT_DIRECTION = 'code, .attachment';
/** About a full line. Shorter paragraphs are easy to tell apart without a gap. */
const PROSE_FROM_LENGTH = 80;
/** The stylesheet knows this many levels. */
const LEADING_TABS = /^\t{1,5}/;

/** The direction that an element is shown in. */
export const directionAt = (element: Element | null) =>
  element?.closest('[dir]')?.getAttribute('dir') === 'rtl' ? 'rtl' : 'ltr';

function ownDirection(node: Node): string | undefined {
  if (node instanceof Text) return detectDirection(node.data);
  if (node instanceof Element && node.matches(WITHOUT_DIRECTION)) return undefined;
  for (let child = node.firstChild; child; child = child.nextSibling) {
    const direction = ownDirection(child);
    if (direction) return direction;
  }
  return undefined;
}

/** The next block on one side, past any cursors and handles. */
function blockBeside(node: Element, side: 'previousElementSibling' | 'nextElementSibling') {
  let sibling = node[side];
  while (sibling && !sibling.matches(BLOCKS)) sibling = sibling[side];
  return sibling;
}

function markParagraph(paragraph: Element) {
  const text = paragraph.textContent;
  paragraph.toggleAttribute('data-prose', text.length >= PROSE_FROM_LENGTH);
  const tabs = LEADING_TABS.exec(text)?.[0].length;
  if (tabs) paragraph.setAttribute('data-indent', String(tabs));
  else paragraph.removeAttribute('data-indent');
}

/** Returns whether the block has changed direction. */
function markBlock(block: Element) {
  if (block.localName === 'p') markParagraph(block);
  const direction =
    ownDirection(block) ??
    directionAt(blockBeside(block, 'previousElementSibling') ?? block.parentElement);
  const attribute = direction === directionAt(block.parentElement) ? null : direction;
  if (block.getAttribute('dir') === attribute) return false;
  if (attribute) block.setAttribute('dir', attribute);
  else block.removeAttribute('dir');
  return true;
}

/** Marks every block inside an element. */
export function markBlocksIn(root: Element) {
  for (const block of root.querySelectorAll(BLOCKS)) markBlock(block);
}

/** Marks a block and, if its direction has changed, the blocks that take their direction from it. */
function markWithFollowers(first: Element) {
  let block: Element | null = first;
  while (block && markBlock(block)) {
    markBlocksIn(block);
    block = blockBeside(block, 'nextElementSibling');
  }
}

/** The blocks whose text or whose neighbour a change to the page has touched, outermost first. */
function touchedBlocks(root: Element, { target, addedNodes, nextSibling }: MutationRecord) {
  const nodes: (Node | null)[] = [];
  for (let node: Node | null = target; node && node !== root; node = node.parentNode) {
    nodes.unshift(node);
  }
  for (const added of addedNodes) {
    if (added instanceof Element) nodes.push(added, ...added.querySelectorAll(BLOCKS));
  }
  nodes.push(nextSibling);
  return nodes.filter((node): node is Element => node instanceof Element && node.matches(BLOCKS));
}

function watchBlocks(view: EditorView) {
  function markChanged(records: MutationRecord[]) {
    if (records.length === 0) return;
    const blocks = new Set(records.flatMap((record) => touchedBlocks(view.dom, record)));
    changeUnobserved(view, () => {
      for (const block of blocks) if (view.dom.contains(block)) markWithFollowers(block);
    });
  }

  // ProseMirror also redraws blocks that have not changed, so this watches the DOM, not the document.
  const observer = new MutationObserver(markChanged);
  observer.observe(view.dom, { subtree: true, childList: true, characterData: true });
  changeUnobserved(view, () => markBlocksIn(view.dom));
  return {
    // Blocks are marked now, without waiting for the observer. Scrolling to the cursor comes next,
    // and must find the cursor on its new side if its block has changed direction.
    update: () => markChanged(observer.takeRecords()),
    destroy: () => observer.disconnect(),
  };
}

/** Keeps the blocks of an editor marked. Only those that changed are read again. */
export const blockAttributes = () => new Plugin({ view: watchBlocks });
