// Commands that write the source of a preview.
import { wrapIn } from 'prosemirror-commands';
import type { Node } from 'prosemirror-model';
import { TextSelection, type Command, type Transaction } from 'prosemirror-state';
import { schema } from '../../../shared/richtext/schema.js';
import { appendCommand } from '../append-command.js';
import { gridAt } from '../tables/grid.js';
import { newline } from './in-maths.js';

const { paragraph, blockquote, code_block: codeBlock } = schema.nodes;

const CALLOUT_MARKER = '[!note]';
const FIRST_DIAGRAM = 'flowchart LR\n  Start --> Finish';

const putCursor = (tr: Transaction, pos: number) =>
  tr.setSelection(TextSelection.create(tr.doc, pos)).scrollIntoView();

/** Puts a block in place of the cursor's line if that is empty, or else below it. Returns its start. */
function addBlock(tr: Transaction, block: Node) {
  const { $to } = tr.selection;
  const isEmpty = $to.parent.content.size === 0;
  const pos = isEmpty ? $to.before() : $to.after();
  tr.replaceWith(pos, $to.after(), block);
  return pos + 1;
}

/** A command for when the selection ends in a paragraph. */
const inParagraph =
  (change: (tr: Transaction) => Transaction): Command =>
  (state, dispatch) => {
    if (state.selection.$to.parent.type !== paragraph) return false;
    dispatch?.(change(state.tr));
    return true;
  };

/** Adds a block of maths, with the cursor between its fences. */
export function addMathsBlock(tr: Transaction) {
  const fence = schema.text('$$');
  const start = addBlock(tr, paragraph.create(null, [fence, newline(), newline(), fence]));
  return putCursor(tr, start + '$$\n'.length);
}

/** A table's cell is one line in Markdown, so there it adds maths in the line, ready to type over. */
function addMaths(tr: Transaction) {
  if (!gridAt(tr.selection)) return addMathsBlock(tr);
  const { to } = tr.selection;
  tr.insert(to, schema.text('$x$'));
  return tr.setSelection(TextSelection.create(tr.doc, to + 1, to + 2));
}

/** Selected words become maths in their line. With none, it adds a block. */
export const insertMaths = inParagraph((tr) => {
  const { empty, $from, $to, from, to } = tr.selection;
  if (empty || !$from.sameParent($to)) return addMaths(tr);
  const selected = tr.doc.textBetween(from, to, undefined, ' ');
  // Maths cannot start or end with a space.
  const start = to - selected.trimStart().length;
  const end = from + selected.trimEnd().length;
  if (start >= end) return addMaths(tr);
  return putCursor(tr.insertText('$', end).insertText('$', start), end + 1);
});

export const insertDiagram = inParagraph((tr) => {
  const start = addBlock(tr, codeBlock.create({ language: 'mermaid' }, schema.text(FIRST_DIAGRAM)));
  return putCursor(tr, start + FIRST_DIAGRAM.length);
});

/** Starts an embed on a line of its own, which opens the list of notes. */
export const insertEmbed = inParagraph((tr) => {
  const opener = '![[';
  return putCursor(tr, addBlock(tr, paragraph.create(null, schema.text(opener))) + opener.length);
});

/** Puts the selected lines in a callout. */
export const insertCallout: Command = (state, dispatch) => {
  const { tr, selection } = state;
  const { $from } = selection;
  const isMarker = $from.parent.textContent.startsWith('[!');
  if (isMarker || $from.parent.type !== paragraph) return false;
  if (!appendCommand(tr, wrapIn(blockquote))) return false;
  const marker = schema.text(CALLOUT_MARKER);
  const { $from: $first } = tr.selection;
  const opensQuote = $first.node(-1).type === blockquote && $first.index(-1) === 0;
  if (opensQuote && !$first.parent.attrs.level) {
    tr.insert($first.start(), [marker, newline()]);
  } else {
    const quoteStart = tr.mapping.map($from.blockRange(selection.$to)?.start ?? 0);
    tr.insert(quoteStart, paragraph.create(null, marker));
  }
  dispatch?.(tr.scrollIntoView());
  return true;
};

/** Adds a reference at the cursor, and takes the cursor to its definition at the end of the note. */
export const insertFootnote = inParagraph((tr) => {
  const text = tr.doc.textContent;
  let number = 1;
  while (text.includes(`[^${number}]`)) number += 1;
  tr.insert(tr.selection.to, schema.text(`[^${number}]`));
  tr.insert(tr.doc.content.size, paragraph.create(null, schema.text(`[^${number}]: `)));
  return putCursor(tr, tr.doc.content.size - 1);
});
