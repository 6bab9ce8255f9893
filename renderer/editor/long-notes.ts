// In a long note the browser lays out only the blocks near the screen, and guesses the height of
// the rest. So a distance in pixels can change when the blocks that it spans are laid out.
import { keydownHandler } from 'prosemirror-keymap';
import {
  Plugin,
  Selection,
  TextSelection,
  type Command,
  type EditorState,
} from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import type { Scroll } from '../find/finder.js';
import { HIDDEN } from './folding/hiding.js';
import { createMarker, type Marker } from './marker.js';

const LONG_FROM_BLOCKS = 80;
const CHARACTERS_PER_LINE = 90;
/** How many blocks lie, at most, within a line or a screen of the caret. */
const REACH = { line: 2, screen: 50 };

const isLong = ({ doc }: EditorState) => doc.childCount >= LONG_FROM_BLOCKS;

/** The top-level block around a DOM node, and `reach` unfolded blocks on each side of it. */
function blocksAround({ dom }: EditorView, inside: Node | null | undefined, reach: number) {
  const blocks = new Set<Element>();
  let node = inside;
  while (node && node.parentNode !== dom) node = node.parentNode;
  if (!(node instanceof Element)) return blocks;
  for (const side of ['previousElementSibling', 'nextElementSibling'] as const) {
    let remaining = reach;
    for (let block: Element | null = node; block && remaining >= 0; block = block[side]) {
      if (block.hasAttribute(HIDDEN)) continue;
      blocks.add(block);
      remaining -= 1;
    }
  }
  return blocks;
}

/** The browser moves the caret wrongly among blocks that it has not laid out. */
function layOutAroundCaret(view: EditorView) {
  const mark = createMarker(view, 'data-near-caret');
  function onKey({ key }: KeyboardEvent) {
    if (!isLong(view.state)) return;
    const reach = key.startsWith('Page') ? REACH.screen : REACH.line;
    mark(blocksAround(view, getSelection()?.focusNode, reach));
  }
  view.dom.addEventListener('keydown', onKey, true);
  return {
    destroy() {
      view.dom.removeEventListener('keydown', onKey, true);
      mark(new Set());
    },
  };
}

/** The browser's own jump can fail across blocks that it has not laid out. */
const goTo =
  (edge: 'atStart' | 'atEnd', { isExtending = false } = {}): Command =>
  (state, dispatch) => {
    if (!isLong(state)) return false;
    const there = Selection[edge](state.doc);
    const next = isExtending ? TextSelection.between(state.selection.$anchor, there.$head) : there;
    dispatch?.(state.tr.setSelection(next).scrollIntoView());
    return true;
  };

const edgeKeys = {
  'Mod-Home': goTo('atStart'),
  'Shift-Mod-Home': goTo('atStart', { isExtending: true }),
  'Meta-ArrowUp': goTo('atStart'),
  'Shift-Meta-ArrowUp': goTo('atStart', { isExtending: true }),
  'Mod-End': goTo('atEnd'),
  'Shift-Mod-End': goTo('atEnd', { isExtending: true }),
  'Meta-ArrowDown': goTo('atEnd'),
  'Shift-Meta-ArrowDown': goTo('atEnd', { isExtending: true }),
};

/** Marks a long note for the stylesheet, with a guess at the height of its blocks. */
export function longNoteMarks() {
  // Guessed once, since a new value would restyle every block.
  let lines: number | undefined;
  return new Plugin({
    view: layOutAroundCaret,
    props: {
      handleKeyDown: keydownHandler(edgeKeys),
      attributes(state): Record<string, string> {
        if (!isLong(state)) return {};
        lines ??= Math.ceil(state.doc.content.size / state.doc.childCount / CHARACTERS_PER_LINE);
        return { class: 'long-note', style: `--block-lines: ${lines}` };
      },
    },
  });
}

export const scrollerOf = (view: EditorView) => view.dom.closest('[data-note-scroller]');

const markers = new WeakMap<EditorView, Marker>();

function layOutAround(view: EditorView, node: Node) {
  const mark = markers.get(view) ?? createMarker(view, 'data-near-target');
  markers.set(view, mark);
  mark(blocksAround(view, node, REACH.screen));
}

/** Gives the blocks within a screen of a position their true heights. Call it before going there. */
export function prepareToShow(view: EditorView, pos: number) {
  if (!isLong(view.state)) return;
  const $pos = view.state.doc.resolve(pos);
  const block = view.nodeDOM($pos.depth > 0 ? $pos.before(1) : pos);
  if (block) layOutAround(view, block);
}

/**
 * Where a note is scrolled to, as a number that means the same when it is opened again. A positive
 * number is in pixels. A negative one, used in long notes, is in blocks: -12.5 means that twelve
 * blocks and half of the next are above the pane's top.
 */
export const scrollPlace = (view: EditorView): Scroll => ({
  get() {
    const scroller = scrollerOf(view);
    if (!scroller || !isLong(view.state)) return scroller?.scrollTop ?? 0;
    const edge = scroller.getBoundingClientRect().top;
    let index = 0;
    for (const block of view.dom.children) {
      const { top, bottom, height } = block.getBoundingClientRect();
      if (height > 0 && bottom > edge) {
        if (index === 0) return scroller.scrollTop;
        const fractionAbove = Math.max(0, edge - top) / height;
        return -(index + fractionAbove);
      }
      index += 1;
    }
    return scroller.scrollTop;
  },
  set(place) {
    const scroller = scrollerOf(view);
    const block = place < 0 ? view.dom.children[Math.floor(-place)] : undefined;
    if (!scroller || !block) return scroller?.scrollTo(0, Math.max(place, 0));
    layOutAround(view, block);
    const { top, height } = block.getBoundingClientRect();
    const fractionAbove = -place % 1;
    scroller.scrollBy(0, top + fractionAbove * height - scroller.getBoundingClientRect().top);
  },
});
