import type { Node } from 'prosemirror-model';
import type { EditorView } from 'prosemirror-view';
import { jumpTo } from './jump.js';
import { trackPosition } from './note-links/track-position.js';

/** With fewer headings, a note is soon scrolled through. */
const FEWEST_HEADINGS = 3;

export type Heading = { text: string; level: number; show: () => void };

/** The headings that have words, but for the title and those in lists, quotes and tables. */
function headingsIn(doc: Node) {
  const headings: { node: Node; end: number }[] = [];
  doc.forEach((node, pos, index) => {
    const isHeading = index > 0 && node.attrs.level && node.textContent.trim() !== '';
    if (isHeading) headings.push({ node, end: pos + node.nodeSize - 1 });
  });
  return headings;
}

export const hasOutline = (doc: Node) => headingsIn(doc).length >= FEWEST_HEADINGS;

/** A heading's `show` finds it even if someone has edited the note since. */
export const outlineOf = (view: EditorView): Heading[] =>
  headingsIn(view.state.doc).map(({ node, end }) => {
    const locate = trackPosition(view, end);
    return {
      text: node.textContent,
      level: node.attrs.level as number,
      show() {
        const pos = locate();
        if (pos === null) return;
        view.focus();
        jumpTo(view, pos);
      },
    };
  });
