import { InputRule, textblockTypeInputRule, wrappingInputRule } from 'prosemirror-inputrules';
import type { Mark } from 'prosemirror-model';
import type { Command, EditorState, Transaction } from 'prosemirror-state';
import { completeUrl, isFollowableUrl } from '../../shared/richtext/links.js';
import { HTML_TAG_BY_MARK } from '../../shared/richtext/markdown/html-tags.js';
import { schema, type MarkName } from '../../shared/richtext/schema.js';
import { addRule, holdsMoreThanText } from './blocks.js';
import { linkTypedUrl, markAddress } from './links.js';
import { makeList, type ListKind } from './lists.js';
import { isInMaths } from './previews/in-maths.js';
import { scriptRules } from './previews/scripts.js';
import { isTyping } from './undo-steps.js';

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

/** Deletes the delimiters around `text`, of which `open` is the first, and marks the text. */
function wrapInMark(
  state: EditorState,
  { start, end, open, text }: { start: number; end: number; open: string; text: string },
  marks: Mark[],
) {
  const textEnd = start + open.length + text.length;
  // Text that arrives in one piece, as from an input method, is not in the document yet.
  if (textEnd > end) return null;
  // A star in maths opens nothing, even if the one that is typed now is outside.
  if (isInMaths(state.doc.resolve(start))) return null;
  const tr = state.tr.delete(textEnd, end).delete(start, start + open.length);
  for (const mark of marks) tr.addMark(start, start + text.length, mark);
  for (const mark of marks) tr.removeStoredMark(mark);
  return tr;
}

/** A rule for text between two delimiters, as in `**bold**`. */
function markRule(delimiter: string, ...names: MarkName[]) {
  const marks = names.map((name) => schema.mark(name));
  const char = delimiter.charAt(0);
  const escaped = delimiter.replaceAll('*', '\\*');
  // So that snake_case and 2*3*4 stay as typed.
  const notInWord = `(?<![A-Za-z0-9${char}])`;
  const notInCodeOrAddress = names.includes('code') ? '' : '(?<!`[^`]*|://\\S*)';
  // The text holds no delimiter, and neither starts nor ends with a space.
  const inner = `[^\\s${char}](?:[^${char}]*[^\\s${char}])?`;
  return new InputRule(
    new RegExp(`${notInWord}${notInCodeOrAddress}${escaped}(${inner})${escaped}$`),
    (state, [, text = ''], start, end) =>
      wrapInMark(state, { start, end, open: delimiter, text }, marks),
    { inCodeMark: false },
  );
}

const linkRule = new InputRule(
  /\[([^[\]]+)\]\(([^\s()]+)\)$/,
  (state, [, text = '', address = ''], start, end) => {
    const href = markAddress(completeUrl(address));
    const isAddress = /[.:]/.test(address) && isFollowableUrl(href);
    if (!isAddress) return null;
    return wrapInMark(state, { start, end, open: '[', text }, [schema.mark('link', { href })]);
  },
  { inCodeMark: false },
);

/** For the formats that Markdown writes as HTML, such as `<u>`. */
const tagRules = Object.entries(HTML_TAG_BY_MARK).map(
  ([name, tag]) =>
    new InputRule(
      new RegExp(`(?<!\`[^\`]*)<${tag}>([^<]+)</${tag}>$`),
      (state, [, text = ''], start, end) =>
        wrapInMark(state, { start, end, open: `<${tag}>`, text }, [schema.mark(name)]),
      { inCodeMark: false },
    ),
);

const bracketedAddressRule = new InputRule(
  /(?<!`[^`]*)<(https?:\/\/[^\s<>]+|[^\s<>@]+@[^\s<>@]+\.\w+)>$/,
  (state, [, text = ''], start, end) => {
    const href = completeUrl(text);
    if (!isFollowableUrl(href)) return null;
    return wrapInMark(state, { start, end, open: '<', text }, [schema.mark('link', { href })]);
  },
  { inCodeMark: false },
);

const urlRule = new InputRule(/ $/, (state) => {
  let linked = null;
  linkTypedUrl(state, (tr) => {
    linked = tr.insertText(' ');
  });
  return linked;
});

const fenceRule = new InputRule(/^(?:```|~~~)([\w+#-]*) $/, (state, [, language], start, end) => {
  if (holdsMoreThanText(state.doc.resolve(start).parent)) return null;
  const attrs = { language: language || null };
  return state.tr.delete(start, end).setBlockType(start, start, codeBlock, attrs);
});

/** Markdown, as it is typed. Backspace straight afterwards takes a rule back. */
export const markdownRules = [
  textblockTypeInputRule(/^(#{1,6}) $/, paragraph, ([, hashes = '']) => ({ level: hashes.length })),
  fenceRule,
  wrappingInputRule(/^> $/, blockquote),
  listRule(/^[-*+] $/, 'bulletList'),
  listRule(/^(\d{1,3})[.)] $/, 'numberedList', ([, start]) => ({ start: Number(start) })),
  listRule(/^\[([ xX]?)\] $/, 'checklist', ([, tick]) => ({
    isChecked: tick?.toLowerCase() === 'x',
  })),
  // Three stars or underscores may yet begin bold italics, so they wait for a space.
  new InputRule(/^(---|\*\*\* |___ )$/, (state, _match, start, end) =>
    addRule(state.tr.delete(start, end)),
  ),
  markRule('***', 'bold', 'italic'),
  markRule('___', 'bold', 'italic'),
  markRule('**', 'bold'),
  markRule('__', 'bold'),
  markRule('*', 'italic'),
  markRule('_', 'italic'),
  markRule('~~', 'strike'),
  markRule('==', 'highlight'),
  markRule('`', 'code'),
  ...tagRules,
  ...scriptRules,
  linkRule,
  bracketedAddressRule,
  urlRule,
];

/** What prosemirror-inputrules keeps of the rule that has just run. */
type LastRule = { transform: Transaction; text: string } | null | undefined;

/** Undoing a rule leaves all that was typed, including the character that set the rule off. */
export const keepingTypedKey =
  (undo: Command): Command =>
  (state, dispatch, view) => {
    const plugin = state.plugins.find(({ spec }) => spec.isInputRules);
    const rule = plugin?.getState(state) as LastRule;
    if (!undo(state, dispatch, view)) return false;
    // A rule that only changes punctuation is undone with the typing around it.
    if (dispatch && view && rule?.text && !isTyping(rule.transform)) {
      dispatch(view.state.tr.insertText(rule.text));
    }
    return true;
  };
