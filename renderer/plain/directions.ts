// As in rich text, a line takes the direction of its first letter. A line with no letter stays on
// the same side as the line before it. CodeMirror uses a line's `dir` to move the cursor.
import { RangeSetBuilder, type Text } from '@codemirror/state';
import { Decoration, EditorView, ViewPlugin } from '@codemirror/view';
import { detectDirection } from '../../shared/text-direction.js';

/** How far above the screen to look for a letter. */
const MAX_LINES_BACK = 500;
const RIGHT_TO_LEFT = Decoration.line({ attributes: { dir: 'rtl' } });
/**
 * Aligns a line with no letters to the right, but leaves its direction left-to-right, so that a
 * phone number keeps its order.
 */
const ON_THE_RIGHT = Decoration.line({ class: 'on-the-right' });

function directionAbove(doc: Text, number: number) {
  for (let at = number - 1; at >= Math.max(1, number - MAX_LINES_BACK); at -= 1) {
    const direction = detectDirection(doc.line(at).text);
    if (direction) return direction;
  }
  return 'ltr';
}

function markLines({ state: { doc }, viewport }: EditorView) {
  const builder = new RangeSetBuilder<Decoration>();
  const first = doc.lineAt(viewport.from).number;
  const last = doc.lineAt(viewport.to).number;
  let direction = directionAbove(doc, first);
  for (let number = first; number <= last; number += 1) {
    const { from, text } = doc.line(number);
    const own = detectDirection(text);
    direction = own ?? direction;
    if (direction === 'rtl') builder.add(from, from, own || !text ? RIGHT_TO_LEFT : ON_THE_RIGHT);
  }
  return builder.finish();
}

export const lineDirections = [
  EditorView.perLineTextDirection.of(true),
  ViewPlugin.define(
    (view) => ({
      decorations: markLines(view),
      update({ docChanged, viewportChanged }) {
        if (docChanged || viewportChanged) this.decorations = markLines(view);
      },
    }),
    { decorations: ({ decorations }) => decorations },
  ),
];
