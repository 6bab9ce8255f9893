// Tab and Shift+Tab. Neither ever moves the focus, as the next words typed would be lost.
import type { Command, EditorState } from 'prosemirror-state';
import { indent, itemAt, outdent } from './lists.js';

const isInCode = ({ selection }: EditorState) => Boolean(selection.$from.parent.type.spec.code);

/** Where each selected line starts, last first. A block of code has a line for each newline. */
function selectedLines({ doc, selection: { from, to } }: EditorState) {
  const starts: number[] = [];
  doc.nodesBetween(from, to, (node, pos) => {
    if (!node.isTextblock) return true;
    const lines = node.type.spec.code ? node.textContent.split('\n') : [undefined];
    let start = pos + 1;
    for (const line of lines) {
      const end = start + (line?.length ?? node.content.size);
      // A selection that only reaches the start of a line leaves that line out.
      if (end >= from && (start < to || start === from)) starts.unshift(start);
      start = end + 1;
    }
    return false;
  });
  return starts;
}

export const tab: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  if (itemAt($from) && !isInCode(state)) {
    indent(state, dispatch);
    return true;
  }
  const { tr } = state;
  if (empty) tr.insertText('\t');
  else for (const start of selectedLines(state)) tr.insertText('\t', start);
  dispatch?.(tr.scrollIntoView());
  return true;
};

export const shiftTab: Command = (state, dispatch) => {
  if (!isInCode(state) && outdent(state, dispatch)) return true;
  const { tr } = state;
  for (const start of selectedLines(state)) {
    const text = state.doc.resolve(start).nodeAfter?.text ?? '';
    const [indentation = ''] = /^(\t| {1,4})/.exec(text) ?? [];
    tr.delete(start, start + indentation.length);
  }
  if (tr.docChanged) dispatch?.(tr.scrollIntoView());
  return true;
};
