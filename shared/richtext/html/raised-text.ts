// Text that is raised or lowered. 10³ must not become 103, and the schema has no mark for it.
import type { AnyNode, Element } from 'domhandler';
import { toPixels } from './indents.js';
import type { Style } from './styles.js';
import { extractText, isUnseen } from './tree.js';

type Tag = 'sup' | 'sub';

/** How an element's text is written: in Unicode's own small digits, or between tags. */
export type Shift = { tag: Tag; isDigits: boolean };

const TAGS = new Map(Object.entries<Tag>({ sup: 'sup', super: 'sup', sub: 'sub' }));
const SMALL_DIGITS = { sup: '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻', sub: '₀₁₂₃₄₅₆₇₈₉₊₋' };
const SIGNS = { sup: '^', sub: '_' };
const DIGITS = /^[\d+−-]+$/;
/** A citation such as `[1]`, or a mark such as `®`, reads as well on the line. */
const STANDS_APART = /^(\[.*\]|[®™©†‡*]*)$/;
const ORDINAL_ENDING = /^(st|nd|rd|th)$/;
/** Text that is moved less has only been nudged into line. */
const MIN_RISE_PIXELS = 3;
const MAX_NESTING = 8;

function shiftByLength({ 'vertical-align': raised, position, top, bottom }: Style) {
  const isOffset = position === 'relative';
  const rise = toPixels(raised) || (isOffset ? toPixels(bottom) || -toPixels(top) : 0);
  if (Math.abs(rise) < MIN_RISE_PIXELS) return undefined;
  return rise > 0 ? 'sup' : 'sub';
}

export const shiftTagOf = ({ name }: Element, style: Style = {}) =>
  TAGS.get(name) ??
  TAGS.get(style['vertical-align'] ?? style['font-variant-position'] ?? '') ??
  (name === 'span' || name === 'font' ? shiftByLength(style) : undefined);

/** An exponent or index where there can be no tags, as `^2` or `_(n+1)`. */
export const withCaret = (text: string, tag: Tag) =>
  text && SIGNS[tag] + (/^(\d+|.)$/u.test(text) ? text : `(${text})`);

/** As `withCaret`, for an element that is raised or lowered. Any other gives `undefined`. */
export function toCaretNotation(element: Element, depth = 0): string | undefined {
  const tag = shiftTagOf(element);
  if (!tag || depth > MAX_NESTING) return undefined;
  return withCaret(textWithCarets(element.children, depth + 1).trim(), tag);
}

export const textWithCarets = (nodes: readonly AnyNode[], depth = 0) =>
  extractText(nodes, (element) => toCaretNotation(element, depth) ?? isUnseen(element));

export function shiftOf(element: Element, style: Style): Shift | undefined {
  const tag = shiftTagOf(element, style);
  const isAtTop =
    style['vertical-align'] === 'text-top' && /font-size/.test(element.attribs.style ?? '');
  if (!tag && !isAtTop) return undefined;
  const text = textWithCarets(element.children).trim();
  // Shops raise a price's cents like this, in smaller type. With any other text, it only lines things up.
  if (!tag) return DIGITS.test(text) ? { tag: 'sup', isDigits: true } : undefined;
  return STANDS_APART.test(text) ? undefined : { tag, isDigits: DIGITS.test(text) };
}

/** @param before the text that precedes it in its line */
export function shiftText(text: string, { tag, isDigits }: Shift, before = '') {
  if (ORDINAL_ENDING.test(text.trim()) && /\d$/.test(before)) return text;
  if (!isDigits) return text.replace(/\S(.*\S)?/, `<${tag}>$&</${tag}>`);
  // Unicode's digits show in a title, and in any program. Either minus sign has the index -1, which
  // picks the last of them.
  return text.replace(/\S/g, (each) => SMALL_DIGITS[tag].at('0123456789+'.indexOf(each)) ?? each);
}
