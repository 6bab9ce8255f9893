import { Fragment, Slice, type Node } from 'prosemirror-model';
import { Plugin, Selection, TextSelection, type Command } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import type { NamedFile } from '../../../shared/richtext/attached-files.js';
import { attachmentNode } from '../../../shared/richtext/attachment-nodes.js';
import { schema } from '../../../shared/richtext/schema.js';
import { cursorNear } from '../selection.js';
import { anchorAt, bindingOf, positionOf } from '../yjs/anchors.js';
import type { FileServices } from './services.js';

const line = (content?: Node) => schema.node('paragraph', null, content);

/**
 * Puts each attachment on a line of its own, below the line that `pos` is in. If that line is
 * empty, the first attachment goes into it. If `pos` is at the start of the line, they go above it,
 * unless it is the note's first line. With `movesCursor`, the cursor ends up below them.
 */
export const insertAttachments =
  (nodes: readonly Node[], pos: number, { movesCursor }: { movesCursor: boolean }): Command =>
  (state, dispatch) => {
    const { $from } = cursorNear(state.doc, pos);
    const { tr } = state;
    const isInLine = $from.parent.isTextblock;
    const isEmpty = $from.parent.type === schema.nodes.paragraph && $from.parent.content.size === 0;
    const goesAbove = isInLine && !isEmpty && $from.parentOffset === 0 && $from.before() > 0;
    const lines = (isEmpty ? nodes.slice(1) : nodes).map((node) => line(node));
    if (isEmpty) tr.insert($from.pos, nodes.slice(0, 1));

    let gap = $from.pos;
    if (isInLine) gap = goesAbove ? $from.before() : $from.after();
    const at = tr.mapping.map(gap);
    // Typing goes on below the attachments, on an empty line.
    const needsEmptyLine = movesCursor && !goesAbove && !tr.doc.resolve(at).nodeAfter?.eq(line());
    const content = Fragment.from(lines);
    tr.replace(at, at, new Slice(needsEmptyLine ? content.addToEnd(line()) : content, 0, 0));
    if (movesCursor) {
      tr.setSelection(Selection.near(tr.doc.resolve(at + content.size))).scrollIntoView();
    }
    dispatch?.(tr.setMeta('uiEvent', 'paste'));
    return true;
  };

/** Puts files at `pos` once they are stored, wherever edits have moved that place meanwhile. */
export async function attachAt(
  view: EditorView,
  pos: number,
  storing: Promise<NamedFile[]>,
  services: FileServices,
) {
  const binding = bindingOf(view.state);
  const anchor = binding && anchorAt(binding.type, view.state.doc, pos);
  const files = await storing;
  if (files.length === 0) return;
  const bindingNow = !view.isDestroyed && view.editable && bindingOf(view.state);
  if (!bindingNow || !binding) return services.append(files);
  // A note with no blocks yet has nothing to anchor to.
  const at = (anchor ? positionOf(bindingNow, anchor) : pos) ?? Infinity;
  const movesCursor = view.state.selection.to === at;
  insertAttachments(files.map(attachmentNode), at, { movesCursor })(view.state, view.dispatch);
}

/** Takes files that are pasted or dropped. */
export const fileIntake = (services: FileServices) =>
  new Plugin({
    props: {
      handlePaste(view, { clipboardData }) {
        const files = [...(clipboardData?.files ?? [])];
        if (files.length > 0) {
          void attachAt(view, view.state.selection.to, services.add(files), services);
        }
        return files.length > 0;
      },
      handleDrop(view, { dataTransfer, clientX: left, clientY: top }) {
        const files = view.dragging ? [] : [...(dataTransfer?.files ?? [])];
        if (files.length === 0) return false;
        const { doc, tr } = view.state;
        const { from } = cursorNear(doc, view.posAtCoords({ left, top })?.pos ?? Infinity);
        view.dispatch(tr.setSelection(TextSelection.near(doc.resolve(from))));
        view.focus();
        void attachAt(view, from, services.add(files), services);
        return true;
      },
    },
  });
