import type { Mark, ResolvedPos } from 'prosemirror-model';
import type { Command, EditorState } from 'prosemirror-state';
import { noteIdFromUrl } from '../../shared/richtext/addresses.js';
import { schema } from '../../shared/richtext/schema.js';

const { link } = schema.marks;

/**
 * An address as a link mark stores it. A note's address gains a `#`, since Markdown would read the
 * bare address back as a link that shows the note's title.
 */
export const markAddress = (href: string) =>
  noteIdFromUrl(href) && !href.includes('#') ? `${href}#` : href;

export type Link = { from: number; to: number; href: string };

/** The whole link that a range lies in, if it lies in one. */
export function linkAround($from: ResolvedPos, to = $from.pos): Link | undefined {
  const runs: { from: number; to: number; mark: Mark }[] = [];
  $from.parent.forEach((node, offset) => {
    const mark = link.isInSet(node.marks);
    if (!mark) return;
    const from = $from.start() + offset;
    const last = runs.at(-1);
    if (last?.to === from && last.mark.eq(mark)) last.to += node.nodeSize;
    else runs.push({ from, to: from + node.nodeSize, mark });
  });
  const run = runs.find((each) => each.from <= $from.pos && to <= each.to);
  return run && { from: run.from, to: run.to, href: run.mark.attrs.href as string };
}

export const linkAt = ({ selection }: EditorState) => linkAround(selection.$from, selection.to);

/** Links the selection, or changes the link it is in. With no address, removes the link. */
export const setLink =
  (href: string): Command =>
  (state, dispatch) => {
    const { $from } = state.selection;
    if ($from.depth > 0 && !$from.parent.type.allowsMarkType(link)) return false;
    const { from, to } = linkAt(state) ?? state.selection;
    const { tr } = state;
    const mark = link.create({ href: markAddress(href) });
    if (!href) tr.removeMark(from, to, link);
    else if (from < to) tr.addMark(from, to, mark);
    else tr.replaceSelectionWith(schema.text(href.replace(/^mailto:/, ''), [mark]), false);
    dispatch?.(tr);
    return true;
  };

/** The web address that `text` ends in, less the sentence's punctuation after it. */
export function trailingUrl(text: string) {
  const match = /(?:^|[\s(\ufffc])((?:https?:\/\/|www\.)[^\s\ufffc]+)$/i.exec(text)?.[1];
  if (!match) return undefined;
  // A closing bracket is part of the address only if an opening one is.
  const punctuation = match.includes('(') ? /[.,;:!?'"]+$/ : /[.,;:!?'")]+$/;
  const url = match.replace(punctuation, '');
  const from = text.length - match.length;
  return { from, to: from + url.length, href: /^www/i.test(url) ? `https://${url}` : url };
}

const TRAILING_EMAIL =
  /(?<=^|[\s(<\ufffc])([\p{L}\d][\p{L}\d._%+'-]*@(?:[\p{L}\d-]+\.)+\p{L}{2,})[.,;:!?'")>]*$/u;

/** The email address that `text` ends in, less the sentence's punctuation after it. */
function trailingEmail(text: string) {
  const match = TRAILING_EMAIL.exec(text);
  const address = match?.[1];
  if (!address) return undefined;
  return { from: match.index, to: match.index + address.length, href: `mailto:${address}` };
}

/** Links a web or email address that ends at the cursor. */
export const linkTypedUrl: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  if (!empty || !$from.parent.type.allowsMarkType(link)) return false;
  const before = $from.parent.textBetween(0, $from.parentOffset, undefined, '\ufffc');
  const url = trailingUrl(before) ?? trailingEmail(before);
  if (!url) return false;
  const from = $from.start() + url.from;
  const to = $from.start() + url.to;
  if ([link, schema.marks.code].some((mark) => state.doc.rangeHasMark(from, to, mark))) {
    return false;
  }
  dispatch?.(state.tr.addMark(from, to, link.create({ href: url.href })));
  return true;
};

/** For a keystroke that ends a word, as a space does: links an address just typed, then runs. */
export const afterLinking =
  (command: Command): Command =>
  (state, dispatch, view) => {
    if (view) linkTypedUrl(state, dispatch);
    return command(view?.state ?? state, dispatch, view);
  };
