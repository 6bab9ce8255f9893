// What an element hands down to those inside it.
import type { Element } from 'domhandler';
import type { Mark } from 'prosemirror-model';
import { indentOf } from './indents.js';
import { applyStyle, BOLD, TAG_MARKS } from './marks.js';
import { shiftOf, type Shift } from './raised-text.js';
import { isPlain, type Style } from './styles.js';

/** Which white space is kept: none, line ends, or all. */
export type Spacing = 'collapse' | 'lines' | 'keep';

export type List = {
  /** The next item's number, in a numbered list. */
  next: number | null;
  /** -1 in a list that counts down. */
  step: number;
  /** How many lists lie around this one with no item between. */
  level: number;
  /** For an item that does not say. It is `null` in a list without checkboxes. */
  checked: boolean | null;
};

export type Context = {
  /** Bits, as in marks.ts. */
  marks: number;
  /** Marks that only repeat what a block says: bold in a heading, struck in a ticked item. */
  muted: number;
  link?: Mark;
  heading: number | null;
  spacing: Spacing;
  shift?: Shift;
  /** How far lines are indented within their container, in em spaces. */
  indent: number;
  list?: List;
};

// Every field is present, so that all copies have one shape, which engines copy fast.
export const ROOT_CONTEXT: Context = {
  marks: 0,
  muted: 0,
  link: undefined,
  heading: null,
  spacing: 'collapse',
  shift: undefined,
  indent: 0,
  list: undefined,
};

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
  const shift = isBlock ? undefined : shiftOf(element, style);
  const indent = indentOf(element, style);
  if (!bit && !heading && !shift && !indent && isPlain(style)) return outer;
  const spacing = SPACINGS.get(style['white-space-collapse'] ?? style['white-space'] ?? '');
  return {
    ...outer,
    marks: applyStyle(outer.marks | bit, style, !isBlock && element.name !== 'a'),
    muted: heading ? outer.muted | BOLD : outer.muted,
    heading: heading ?? outer.heading,
    spacing: spacing ?? outer.spacing,
    shift: shift ?? outer.shift,
    indent: outer.indent + indent,
  };
}
