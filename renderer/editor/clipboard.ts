import { Fragment, Slice, type Node } from 'prosemirror-model';
import type { EditorProps } from 'prosemirror-view';
import { MAX_DEPTH } from '../../shared/richtext/compatibility.js';
import { isOpenableUrl } from '../../shared/richtext/links.js';
import { schema } from '../../shared/richtext/schema.js';
import { setLink } from './links.js';
import { textOf, tidyTables } from './tables/clipboard.js';

function depthOf(content: Fragment): number {
  return content.content.reduce((deepest, node) => Math.max(deepest, 1 + depthOf(node.content)), 0);
}

function flatten({ content }: Slice) {
  const blocks: Node[] = [];
  content.descendants((node) => {
    if (node.isTextblock) blocks.push(node);
  });
  return Slice.maxOpen(Fragment.from(blocks));
}

/** Whether nothing on the clipboard survived parsing. Empty lines that were copied as such count. */
function isLost({ content }: Slice, clipboard: DataTransfer | null) {
  const html = clipboard?.getData('text/html');
  const isText = html ? html.includes('data-pm-slice') : Boolean(clipboard?.getData('text/plain'));
  const leafText = ({ isBlock }: Node) => (isBlock ? '-' : ' ');
  return !isText && content.textBetween(0, content.size, '', leafText).trim() === '';
}

export const clipboardProps = (onRefuse: () => void): EditorProps => ({
  // ProseMirror's own would drop empty lines on the way in, and add them on the way out.
  clipboardTextParser: (text, $context) => {
    const toParagraph = (line: string) =>
      schema.nodes.paragraph.create(null, line ? schema.text(line, $context.marks()) : null);
    return new Slice(Fragment.from(text.split(/\r\n|\r|\n/).map(toParagraph)), 1, 1);
  },
  clipboardTextSerializer: ({ content }) => textOf(content),

  transformPastedHTML: tidyTables,
  transformPasted: (slice, { state }) =>
    state.selection.$from.depth + depthOf(slice.content) > MAX_DEPTH ? flatten(slice) : slice,

  handlePaste({ state, dispatch }, { clipboardData }, slice) {
    const text = clipboardData?.getData('text/plain').trim() ?? '';
    const { $from, $to, empty } = state.selection;
    if (!isOpenableUrl(text) && isLost(slice, clipboardData)) {
      onRefuse();
      return true;
    }
    if (!isOpenableUrl(text) || !$from.sameParent($to) || !$from.parent.isTextblock) return false;
    // An address pasted over words links them. Over another address, it replaces it.
    const selected = state.doc.textBetween($from.pos, $to.pos);
    if (!empty && !isOpenableUrl(selected)) return setLink(text)(state, dispatch);
    if ($from.parent.type.spec.code) return false;
    dispatch(
      state.tr
        .replaceSelectionWith(schema.text(text, [schema.mark('link', { href: text })]), false)
        .setMeta('uiEvent', 'paste'),
    );
    return true;
  },
});
