// Superscript and subscript, which are text between HTML's tags for them.
import { InputRule } from 'prosemirror-inputrules';
import type { ResolvedPos } from 'prosemirror-model';
import { TextSelection, type Command } from 'prosemirror-state';
import { schema } from '../../../shared/richtext/schema.js';
import { isInMaths } from './in-maths.js';

type Tag = 'sup' | 'sub';

/** Both tags have this length, and one more when they close. */
const OPENER_LENGTH = '<sup>'.length;
const CLOSER_LENGTH = '</sup>'.length;

/** Where the text between the pair of tags around a position starts and ends. */
function taggedAt($pos: ResolvedPos, tag: Tag) {
  const { parent, parentOffset } = $pos;
  const text = parent.textBetween(0, parent.content.size, undefined, '\n');
  for (const { 0: source, index } of text.matchAll(new RegExp(`<${tag}>[^<\n]*</${tag}>`, 'g'))) {
    const end = index + source.length;
    if (index <= parentOffset && parentOffset < end) {
      return { from: $pos.start() + index + OPENER_LENGTH, to: $pos.start() + end - CLOSER_LENGTH };
    }
  }
  return undefined;
}

/** Raises or lowers the selection, or puts it back. At the end of such text, it goes on in plain text. */
export const toggleScript =
  (tag: Tag): Command =>
  (state, dispatch) => {
    const { tr, selection } = state;
    const { $from, $to, from, to, empty } = selection;
    if (!$from.sameParent($to) || $from.parent.type !== schema.nodes.paragraph) return false;
    const selected = $from.parent.content.cut($from.parentOffset, $to.parentOffset);
    if (selected.content.some(({ isText }) => !isText)) return false;
    const tagged = taggedAt($from, tag);
    if (!tagged) {
      tr.insertText(`</${tag}>`, to).insertText(`<${tag}>`, from);
      const cursor = empty ? from + OPENER_LENGTH : to + OPENER_LENGTH + CLOSER_LENGTH;
      tr.setSelection(TextSelection.create(tr.doc, cursor));
    } else if (empty && from === tagged.to && tagged.from < tagged.to) {
      tr.setSelection(TextSelection.create(tr.doc, from + CLOSER_LENGTH));
    } else {
      tr.delete(tagged.to, tagged.to + CLOSER_LENGTH).delete(
        tagged.from - OPENER_LENGTH,
        tagged.from,
      );
    }
    dispatch?.(tr.scrollIntoView());
    return true;
  };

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
