import type { MarkName } from '../schema.js';

/** The HTML for a mark that Markdown has no delimiter for, or none that works in some place. */
export const HTML_TAG_BY_MARK: Partial<Record<string, string>> = {
  bold: 'strong',
  italic: 'em',
  strike: 'del',
  underline: 'u',
  highlight: 'mark',
} satisfies Partial<Record<MarkName, string>>;

/** A line break where a newline cannot be. Alone in a block, it is an empty paragraph. */
export const BREAK = '<br>';
export const isBreak = (html: string) => /^<br ?\/?>$/i.test(html);
