// What an element hands down to those inside it.
import type { Element } from 'domhandler';
import type { Mark } from 'prosemirror-model';
import { applyStyle, BOLD, TAG_MARKS } from './marks.js';
import { isPlain, type Style } from './styles.js';

/** Which white space is kept: none, line ends, or all. */
export type Spacing = 'collapse' | 'lines' | 'keep';

export type List = {
  /** The next item's number, in a numbered list. */
  next: number | null;
  /** How many lists lie around this one with no item between. */
  level: number;
  hasBoxes: boolean;
};

export type Context = {
  /** Bits, as in marks.ts. */
  marks: number;
  /** Marks that only repeat what a block says: bold in a heading, struck in a ticked item. */
  muted: number;
  link?: Mark;
  heading: number | null;
  spacing: Spacing;
  /** The characters that stand for `0123456789+-`, when raised or lowered. */
  digits?: string;
  list?: List;
};

// Every field is present, so that all copies have one shape, which engines copy fast.
export const ROOT_CONTEXT: Context = {
  marks: 0,
  muted: 0,
  link: undefined,
  heading: null,
  spacing: 'collapse',
  digits: undefined,
  list: undefined,
};

const RAISED = '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻';
const LOWERED = '₀₁₂₃₄₅₆₇₈₉₊₋';
const DIGITS = new Map(Object.entries({ sup: RAISED, super: RAISED, sub: LOWERED }));
/** An exponent or index with a letter in it, which needs tags. The end of `1st` reads as well without. */
const SHORT_TERM = /^(?!(?:st|nd|rd|th)$)(?=.*\p{L})[\p{L}\d+−=-]{1,8}$/u;
const SPACINGS = new Map(
  Object.entries<Spacing>({
    normal: 'collapse',
    nowrap: 'collapse',
    collapse: 'collapse',
    'pre-line': 'lines',
    'preserve-breaks': 'lines',
    pre: 'keep',
    'pre-wrap': 'keep',
    preserve: 'keep',
    'break-spaces': 'keep',
  }),
);

function headingLevel({ name, attribs }: Element) {
  if (/^h[1-6]$/.test(name)) return Number(name[1]);
  if (attribs.class === 'MsoTitle') return 1;
  if (attribs.role !== 'heading') return undefined;
  return /^[1-6]$/.test(attribs['aria-level'] ?? '') ? Number(attribs['aria-level']) : 2;
}

export function contextInside(
  outer: Context,
  element: Element,
  style: Style,
  isBlock: boolean,
): Context {
  const bit = TAG_MARKS.get(element.name) ?? 0;
  const heading = isBlock ? headingLevel(element) : undefined;
  const digits = DIGITS.get(element.name) ?? DIGITS.get(style['vertical-align'] ?? '');
  if (!bit && !heading && !digits && isPlain(style)) return outer;
  const spacing = SPACINGS.get(style['white-space-collapse'] ?? style['white-space'] ?? '');
  return {
    ...outer,
    marks: applyStyle(outer.marks | bit, style, !isBlock && element.name !== 'a'),
    muted: heading ? outer.muted | BOLD : outer.muted,
    heading: heading ?? outer.heading,
    spacing: spacing ?? outer.spacing,
    digits: digits ?? outer.digits,
  };
}

/** 10³ must not become 103. Unicode's own raised digits show in a title, and in any program. */
export function shiftDigits(text: string, digits: string) {
  const tag = digits === RAISED ? 'sup' : 'sub';
  if (SHORT_TERM.test(text)) return `<${tag}>${text}</${tag}>`;
  if (!/^ ?[\d+−-]+ ?$/.test(text)) return text;
  // Either minus sign has the index -1, which picks the last of `digits`.
  return text.replace(/\S/g, (each) => digits.at('0123456789+'.indexOf(each)) ?? each);
}
