import { InputRule, textblockTypeInputRule, wrappingInputRule } from 'prosemirror-inputrules';
import type { Attrs } from 'prosemirror-model';
import type { Command, EditorState } from 'prosemirror-state';
import { completeUrl, isFollowableUrl } from '../../shared/richtext/links.js';
import { schema, type MarkName } from '../../shared/richtext/schema.js';
import { addRule } from './blocks.js';
import { linkTypedUrl, markAddress } from './links.js';
import { makeList, type ListKind } from './lists.js';

const { paragraph, blockquote, code_block: codeBlock } = schema.nodes;

const listRule = (
  pattern: RegExp,
  kind: ListKind,
  optionsOf?: (match: RegExpMatchArray) => Parameters<typeof makeList>[2],
) =>
  new InputRule(pattern, (state, match, start, end) => {
    const tr = state.tr.delete(start, end);
    makeList(tr, kind, optionsOf?.(match));
    return tr;
  });

/** Replaces `open`, the text and what closed it by the text alone, marked. */
function wrapInMark(
  state: EditorState,
  { start, end, open, text }: { start: number; end: number; open: string; text: string },
  name: MarkName,
  attrs?: Attrs,
) {
  const mark = schema.marks[name].create(attrs);
  const textEnd = start + open.length + text.length;
  // Text that arrives in one piece, as from an input method, is not in the document yet.
  if (textEnd > end) return null;
  return state.tr
    .delete(textEnd, end)
    .delete(start, start + open.length)
    .addMark(start, start + text.length, mark)
    .removeStoredMark(mark);
}

function markRule(fence: string, name: MarkName) {
  const [char = '', escaped] = [fence[0], fence.replaceAll('*', '\\*')];
  // Not inside a word, so that snake_case and 2*3*4 stay as typed; nor in code or an address.
  const before = `(?<![A-Za-z0-9${char}])` + (name === 'code' ? '' : '(?<!`[^`]*|://\\S*)');
  const pattern = new RegExp(
    `${before}${escaped}([^\\s${char}](?:[^${char}]*[^\\s${char}])?)${escaped}$`,
  );
  return new InputRule(
    pattern,
    (state, [, text = ''], start, end) =>
      wrapInMark(state, { start, end, open: fence, text }, name),
    { inCodeMark: false },
  );
}

const linkRule = new InputRule(
  /\[([^[\]]+)\]\(([^\s()]+)\)$/,
  (state, [, text = '', address = ''], start, end) => {
    const href = markAddress(completeUrl(address));
    const isAddress = /[.:]/.test(address) && isFollowableUrl(href);
    return isAddress ? wrapInMark(state, { start, end, open: '[', text }, 'link', { href }) : null;
  },
  { inCodeMark: false },
);

const urlRule = new InputRule(/ $/, (state) => {
  let linked = null;
  linkTypedUrl(state, (tr) => (linked = tr.insertText(' ')));
  return linked;
});

const FENCE = /^```([\w+#-]*)$/;

/** Enter after an opening fence, with or without a language. */
export const fenceToCodeBlock: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  const match = empty && $from.parent.type === paragraph && FENCE.exec($from.parent.textContent);
  if (!match) return false;
  const attrs = { language: match[1] || null };
  dispatch?.(
    state.tr
      .delete($from.start(), $from.end())
      .setBlockType($from.start(), $from.start(), codeBlock, attrs),
  );
  return true;
};

/** Markdown, as it is typed. Backspace straight afterwards takes a rule back. */
export const markdownRules = [
  textblockTypeInputRule(/^(#{1,3}) $/, paragraph, ([, hashes = '']) => ({ level: hashes.length })),
  textblockTypeInputRule(/^```([\w+#-]*) $/, codeBlock, ([, language]) => ({
    language: language || null,
  })),
  wrappingInputRule(/^> $/, blockquote),
  listRule(/^[-*+] $/, 'bulletList'),
  listRule(/^(\d{1,3})[.)] $/, 'numberedList', ([, start]) => ({ start: Number(start) })),
  listRule(/^\[([ xX]?)\] $/, 'checklist', ([, tick]) => ({
    isChecked: tick?.toLowerCase() === 'x',
  })),
  new InputRule(/^---$/, (state, _match, start, end) => addRule(state.tr.delete(start, end))),
  markRule('**', 'bold'),
  markRule('__', 'bold'),
  markRule('*', 'italic'),
  markRule('_', 'italic'),
  markRule('~~', 'strike'),
  markRule('==', 'highlight'),
  markRule('`', 'code'),
  linkRule,
  urlRule,
];
