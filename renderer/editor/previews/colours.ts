// A highlight's colour is a dot in its text. It holds until the next dot, or the end of the highlight.
import { toggleMark } from 'prosemirror-commands';
import type { Node } from 'prosemirror-model';
import { TextSelection, type Command, type Transaction } from 'prosemirror-state';
import { RemoveMarkStep } from 'prosemirror-transform';
import { schema } from '../../../shared/richtext/schema.js';
import {
  ANY_COLOUR_DOT,
  COLOUR_DOTS,
  colourOfDot,
  type Colour,
} from '../../../shared/richtext/small-marks.js';
import { taggedAround } from './scripts.js';

const { highlight } = schema.marks;

type Range = { from: number; to: number };
/** Offsets in a line. The dot lies from `from` to `dotEnd`. */
type Run = { from: number; dotEnd: number; to: number; colour: Colour };

const isHighlighted = (node: Node | null | undefined) =>
  Boolean(highlight.isInSet(node?.marks ?? []));

export function colouredRuns(block: Node) {
  const runs: Run[] = [];
  let open: Run | undefined;
  block.forEach((child, offset) => {
    if (!isHighlighted(child)) {
      open = undefined;
      return;
    }
    for (const { 0: dot, index } of child.text?.matchAll(ANY_COLOUR_DOT) ?? []) {
      const from = offset + index;
      if (open) open.to = from;
      open = { from, dotEnd: from + dot.length, to: from, colour: colourOfDot(dot) ?? 'yellow' };
      runs.push(open);
    }
    if (open) open.to = offset + child.nodeSize;
  });
  return runs;
}

/** Colours part of the line that starts at `start`, or with `null` takes the highlight off. */
function paintLine(
  tr: Transaction,
  block: Node,
  start: number,
  range: Range,
  colour: Colour | null,
) {
  const runs = colouredRuns(block);
  // A selection that starts at the first letter leaves out the hidden dot before it.
  const from = runs.find(({ dotEnd }) => dotEnd === range.from)?.from ?? range.from;
  const { to } = range;
  const colourAt = (offset: number) =>
    runs.find((run) => run.from <= offset && offset < run.to)?.colour ?? 'yellow';
  function insertDot(offset: number, dotColour: Colour) {
    const marks = highlight.create().addToSet(block.childAfter(offset).node?.marks ?? []);
    tr.insert(start + offset, schema.text(COLOUR_DOTS[dotColour], marks));
  }

  // From the end backwards, so that the offsets stay true.
  const goesOn = isHighlighted(block.childAfter(to).node) && !runs.some((run) => run.from === to);
  if (goesOn && colourAt(to) !== (colour ?? 'yellow')) insertDot(to, colourAt(to));
  if (colour) tr.addMark(start + from, start + to, highlight.create());
  else tr.removeMark(start + from, start + to, highlight);
  for (const run of runs.toReversed()) {
    if (run.from >= from && run.dotEnd <= to) tr.delete(start + run.from, start + run.dotEnd);
  }
  if (colour && colour !== colourAt(from - 1)) insertDot(from, colour);
}

function paintSelection(tr: Transaction, colour: Colour | null) {
  const lines: { block: Node; start: number; range: Range }[] = [];
  for (const { $from, $to } of tr.selection.ranges) {
    // A dot inside a superscript's tags would break them.
    const first = taggedAround($from)?.start ?? $from.pos;
    const last = taggedAround($to)?.end ?? $to.pos;
    tr.doc.nodesBetween(first, last, (block, pos) => {
      if (!block.isTextblock) return true;
      const start = pos + 1;
      const from = Math.max(0, first - start);
      const to = Math.min(block.content.size, last - start);
      if (from < to && !block.type.spec.code) lines.push({ block, start, range: { from, to } });
      return false;
    });
  }
  for (const { block, start, range } of lines.sort((a, b) => b.start - a.start)) {
    paintLine(tr, block, start, range, colour);
  }
  return tr;
}

/** Highlights the selection in a colour. With nothing selected, what is typed next has it. */
export const highlightIn =
  (colour: Colour): Command =>
  (state, dispatch) => {
    const { tr, selection } = state;
    if (!toggleMark(highlight)(state)) return false;
    const isForTyping = selection.empty && !taggedAround(selection.$from);
    if (isForTyping) tr.addStoredMark(highlight.create()).insertText(COLOUR_DOTS[colour]);
    else paintSelection(tr, colour);
    dispatch?.(tr);
    return true;
  };

/** Taking a highlight off takes its dots too. */
export const toggleHighlight: Command = (state, dispatch) =>
  toggleMark(highlight, null, { removeWhenPresent: false })(state, (toggled) => {
    const isRemoving = toggled.steps[0] instanceof RemoveMarkStep;
    dispatch?.(isRemoving ? paintSelection(state.tr, null) : toggled);
  });

/** Before a line is split at the cursor, gives the rest of a coloured highlight a dot of its own. */
export function leaveColour(tr: Transaction) {
  const { $from, empty } = tr.selection;
  const { parent, parentOffset, pos } = $from;
  const run = colouredRuns(parent).find(
    ({ dotEnd, to }) => dotEnd <= parentOffset && parentOffset < to,
  );
  if (!empty || !run) return;
  const isAtStart = parentOffset === run.dotEnd;
  if (!isAtStart) tr.insert(pos, schema.text(COLOUR_DOTS[run.colour], $from.nodeAfter?.marks));
  tr.setSelection(TextSelection.create(tr.doc, isAtStart ? $from.start() + run.from : pos));
}
