// Documents before and after, with no DOM. In a builder's text, <a> and <b> mark the selection.
import { EditorState, TextSelection } from 'prosemirror-state';
import { builders } from 'prosemirror-test-builder';
import { schema } from '../../shared/richtext/schema.js';

export const {
  doc,
  p,
  h1,
  h2,
  h5,
  picture,
  underline,
  ul,
  ol,
  li,
  todo,
  done,
  blockquote,
  pre,
  hr,
  br,
  soft,
  table,
  tr,
  td,
  bold,
  italic,
  strike,
  highlight,
  code,
  link,
} = builders(schema, {
  p: { nodeType: 'paragraph' },
  h1: { nodeType: 'paragraph', level: 1 },
  h2: { nodeType: 'paragraph', level: 2 },
  h5: { nodeType: 'paragraph', level: 5 },
  picture: { nodeType: 'image', hash: 'a'.repeat(64), name: 'a.png' },
  ul: { nodeType: 'list' },
  ol: { nodeType: 'list', start: 1 },
  li: { nodeType: 'list_item' },
  todo: { nodeType: 'list_item', checked: false },
  done: { nodeType: 'list_item', checked: true },
  pre: { nodeType: 'code_block' },
  hr: { nodeType: 'horizontal_rule' },
  tr: { nodeType: 'table_row' },
  td: { nodeType: 'table_cell' },
  br: { nodeType: 'hard_break' },
  soft: { nodeType: 'hard_break', soft: true },
  link: { markType: 'link', href: 'https://example.com' },
});

/** Just enough of a view for commands and input rules. */
export function createView(start, plugins = []) {
  const { a = 1, b = a } = start.tag;
  const view = {
    state: EditorState.create({
      doc: start,
      selection: TextSelection.create(start, a, b),
      plugins,
    }),
    dispatch: (tr) => (view.state = view.state.apply(tr)),
    nodeDOM: () => null,
    endOfTextblock: (direction) =>
      view.state.selection.$from.parentOffset ===
      (['backward', 'left'].includes(direction)
        ? 0
        : view.state.selection.$from.parent.content.size),
  };
  return view;
}

/** These commands write Markdown of their own, such as `[!note]`. */
export const WRITING_COMMANDS = ['callout', 'maths', 'diagram', 'footnote', 'embed'];

/** A text without the dots and tags that stand for its formats. */
export const withoutMarkup = (text) =>
  text.replace(/[🟡🟢🔵🔴🟣]/gu, '').replace(/<\/?su[pb]>/g, '');

/** Whether a text has all the characters of another, in order, and perhaps more between them. */
export function keepsAllOf(before, after) {
  let kept = 0;
  for (const character of after) if (character === before[kept]) kept += 1;
  return kept === before.length;
}
