// Tab and Shift+Tab. Neither ever moves the focus, as the next words typed would be lost.
import type { Command, EditorState, Transaction } from 'prosemirror-state';
import { appendCommand } from './append-command.js';
import { indent, itemAt, outdent } from './lists.js';

const isInCode = ({ selection }: EditorState) => Boolean(selection.$from.parent.type.spec.code);

/**
 * Where each selected line starts, last first. The lines of list items are left out, since they are
 * indented by nesting and not by tabs. A block of code has a line for each newline.
 */
function selectedLines({ doc, selection: { from, to } }: EditorState) {
  const starts: number[] = [];
  doc.nodesBetween(from, to, (node, pos) => {
    if (!node.isTextblock) return true;
    if (!node.type.spec.code && itemAt(doc.resolve(pos + 1))) return false;
    const lineLengths = node.type.spec.code
      ? node.textContent.split('\n').map((line) => line.length)
      : [node.content.size];
    let start = pos + 1;
    for (const length of lineLengths) {
      const end = start + length;
      // A selection that only reaches the start of a line leaves that line out.
      if (end >= from && (start < to || start === from)) starts.unshift(start);
      start = end + 1;
    }
    return false;
  });
  return starts;
}

/**
 * Indents or outdents the selected list items with `command`. It does nothing if the selection
 * starts in code, where Tab changes only the code's indentation.
 */
function moveItems(state: EditorState, tr: Transaction, command: Command) {
  if (!isInCode(state)) appendCommand(tr, command);
}

export const tab: Command = (state, dispatch) => {
  const { tr } = state;
  const { $from, empty } = state.selection;
  if (!empty) {
    for (const start of selectedLines(state)) tr.insertText('\t', start);
  } else if (isInCode(state) || !itemAt($from)) {
    tr.insertText('\t');
  }
  moveItems(state, tr, indent);
  if (tr.docChanged) dispatch?.(tr.scrollIntoView());
  return true;
};

function removeIndentation(state: EditorState) {
  const { tr } = state;
  for (const start of selectedLines(state)) {
    const text = state.doc.resolve(start).nodeAfter?.text ?? '';
    const [indentation = ''] = /^(\t| {1,4})/.exec(text) ?? [];
    tr.delete(start, start + indentation.length);
  }
  return tr;
}

export const shiftTab: Command = (state, dispatch) => {
  const tr = removeIndentation(state);
  moveItems(state, tr, outdent);
  if (tr.docChanged) dispatch?.(tr.scrollIntoView());
  return true;
};

/** A paragraph is indented by the tabs that it starts with. All its rows line up with the first. */
export const indentParagraphs: Command = (state, dispatch) => {
  const { tr } = state;
  for (const start of selectedLines(state)) tr.insert(start, state.schema.text('\t'));
  if (tr.docChanged) dispatch?.(tr.scrollIntoView());
  return tr.docChanged;
};

export const outdentParagraphs: Command = (state, dispatch) => {
  const tr = removeIndentation(state);
  if (tr.docChanged) dispatch?.(tr.scrollIntoView());
  return tr.docChanged;
};

/** Enter in an indented paragraph starts another. In one with no words, it ends the indentation. */
export const nextIndentedParagraph: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  const { parent, parentOffset, pos } = $from;
  const tabs = /^\t+/.exec(parent.firstChild?.text ?? '')?.[0];
  if (!empty || !tabs || parentOffset < tabs.length || parent.attrs.level !== null) return false;
  const { tr } = state;
  if (parent.content.size === tabs.length) tr.delete($from.start(), pos);
  else tr.split(pos).insert(pos + 2, state.schema.text(tabs));
  dispatch?.(tr.scrollIntoView());
  return true;
};
