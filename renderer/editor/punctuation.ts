import { InputRule } from 'prosemirror-inputrules';

// Two hyphens at the start of a line may be the beginning of a rule.
const REPLACEMENTS: [RegExp, string][] = [
  [/(?<=^|[\s([{‘“—])"$/, '“'],
  [/"$/, '”'],
  [/(?<=^|[\s([{‘“—])'$/, '‘'],
  [/'$/, '’'],
  [/(?<=[^\s-] ?)--$/, '—'],
  [/\.\.\.$/, '…'],
];

/** In a web address, or after a backtick that is still open, characters mean themselves. */
const LITERAL = /:\/\/\S*$|`[^`]*$/;

export const punctuationRules = (isOn: () => boolean) =>
  REPLACEMENTS.map(
    ([pattern, replacement]) =>
      new InputRule(
        pattern,
        (state, { input = '' }, start, end) =>
          isOn() && !LITERAL.test(input) ? state.tr.insertText(replacement, start, end) : null,
        { inCodeMark: false },
      ),
  );
