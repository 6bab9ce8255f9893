// Superscript and subscript, which are text between HTML's tags for them.
import { InputRule } from 'prosemirror-inputrules';
import type { ResolvedPos } from 'prosemirror-model';
import { TextSelection, type Command, type Transaction } from 'prosemirror-state';
import { schema } from '../../../shared/richtext/schema.js';
import { detectDirection } from '../../../shared/text-direction.js';
import { isInMaths } from './in-maths.js';

type Tag = 'sup' | 'sub';

const PAIRS = /<(su[pb])>[^<\n]*<\/\1>/g;
/** Both tags have this length, and one more when they close. */
const OPENER_LENGTH = '<sup>'.length;
const CLOSER_LENGTH = '</sup>'.length;

/** A pair of tags. Their text lies from `from` to `to`, and they themselves from `start` to `end`. */
type Tagged = { tag: string; start: number; from: number; to: number; end: number };

/** The pairs of tags that a position is in or beside. */
function taggedAt($pos: ResolvedPos): Tagged[] {
  const { parent, pos } = $pos;
  if (parent.type !== schema.nodes.paragraph || !parent.textContent.includes('</su')) return [];
  const text = parent.textBetween(0, parent.content.size, undefined, (leaf) =>
    '\n'.repeat(leaf.nodeSize),
  );
  return [...text.matchAll(PAIRS)].flatMap(({ 0: source, 1: tag = '', index }) => {
    const start = $pos.start() + index;
    const end = start + source.length;
    const isCode = schema.marks.code.isInSet(parent.nodeAt(index)?.marks ?? []);
    if (isCode || pos < start || pos > end) return [];
    return { tag, start, from: start + OPENER_LENGTH, to: end - CLOSER_LENGTH, end };
  });
}

export const taggedAround = ($pos: ResolvedPos) =>
  taggedAt($pos).find(({ start, end }) => start < $pos.pos && $pos.pos < end);

const select = (tr: Transaction, from: number, to = from) =>
  tr.setSelection(TextSelection.create(tr.doc, from, to));

/** Raises or lowers the selection, or puts it back. At the end of such text, it goes on in plain text. */
export const toggleScript =
  (tag: Tag): Command =>
  (state, dispatch) => {
    const { tr, selection } = state;
    const { $from, $to, from, to, empty } = selection;
    if (!$from.sameParent($to) || $from.parent.type !== schema.nodes.paragraph) return false;
    const selected = $from.parent.content.cut($from.parentOffset, $to.parentOffset);
    if (selected.content.some(({ isText }) => !isText)) return false;
    const { code } = schema.marks;
    if (code.isInSet($from.marks()) || state.doc.rangeHasMark(from, to, code)) return false;
    const tagged =
      taggedAround($from) ?? taggedAt($from).find(({ start, end }) => start === from && end === to);
    if (!tagged) {
      // Tags cannot hold other tags, or parts of them.
      if (state.doc.textBetween(from, to).includes('<')) return false;
      tr.insertText(`</${tag}>`, to).insertText(`<${tag}>`, from);
      select(tr, from + OPENER_LENGTH, to + OPENER_LENGTH);
    } else if (tagged.tag !== tag) {
      tr.insertText(`</${tag}>`, tagged.to, tagged.end).insertText(
        `<${tag}>`,
        tagged.start,
        tagged.from,
      );
      select(tr, from, to);
    } else if (empty && from === tagged.to && tagged.from < tagged.to) {
      select(tr, tagged.end);
    } else {
      tr.delete(tagged.to, tagged.end).delete(tagged.start, tagged.from);
    }
    dispatch?.(tr.scrollIntoView());
    return true;
  };

/** An arrow key passes a whole tag at once. */
export const passTag =
  (side: 'left' | 'right'): Command =>
  (state, dispatch) => {
    const { $from, empty, from: cursor } = state.selection;
    const pairs = empty ? taggedAt($from) : [];
    const tags = pairs.flatMap(({ start, from, to, end }) => [
      { start, end: from },
      { start: to, end },
    ]);
    if (tags.length === 0) return false;
    const isForward = (side === 'right') !== (detectDirection($from.parent.textContent) === 'rtl');
    const next = tags.find(({ start, end }) => cursor === (isForward ? start : end));
    if (next) dispatch?.(select(state.tr, isForward ? next.end : next.start));
    return next !== undefined;
  };

/** Deleting towards a tag takes a character of its text, or from inside, just the tags. None is left broken. */
export const deleteAtTag =
  (direction: 'backward' | 'forward'): Command =>
  (state, dispatch) => {
    const { $from, empty, from: cursor } = state.selection;
    const isBackward = direction === 'backward';
    const isOutside = ({ start, end }: Tagged) => cursor === (isBackward ? end : start);
    const isInside = ({ from, to }: Tagged) => cursor === (isBackward ? from : to);
    const tagged = empty && taggedAt($from).find((each) => isOutside(each) || isInside(each));
    if (!tagged) return false;
    const { start, from, to, end } = tagged;
    const { tr } = state;
    const characters = [...state.doc.textBetween(from, to)];
    if (isInside(tagged)) tr.delete(to, end).delete(start, from);
    else if (characters.length <= 1) tr.delete(start, end);
    else if (isBackward) tr.delete(to - (characters.at(-1)?.length ?? 0), to);
    else tr.delete(from, from + (characters[0]?.length ?? 0));
    dispatch?.(tr.scrollIntoView());
    return true;
  };

/** Before a line is split at the cursor, takes that out of any tags. In their middle, it makes two pairs. */
export function leaveTags(tr: Transaction) {
  const { $from, empty, from: cursor } = tr.selection;
  const tagged = empty && taggedAround($from);
  if (!tagged) return;
  const { tag, start, from, to, end } = tagged;
  if (from === to) tr.delete(start, end);
  else if (cursor >= to) select(tr, end);
  else if (cursor <= from) select(tr, start);
  else select(tr.insertText(`</${tag}><${tag}>`), cursor + CLOSER_LENGTH);
}

const scriptRule = (delimiter: string, tag: Tag) =>
  new InputRule(
    new RegExp(
      `(?<=[\\p{L}\\p{N})])(?<!\`[^\`]*|://\\S*)${delimiter}([\\p{L}\\p{N}+−-]{1,8})${delimiter}$`,
      'u',
    ),
    (state, [, text], start, end) =>
      isInMaths(state.doc.resolve(start))
        ? null
        : state.tr.insertText(`<${tag}>${text}</${tag}>`, start, end),
    { inCodeMark: false },
  );

/** `x^2^` and `H~2~O`, as Pandoc has them. */
export const scriptRules = [scriptRule('\\^', 'sup'), scriptRule('~', 'sub')];
