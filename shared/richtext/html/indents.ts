// The schema has no indent for a paragraph, so an indented one starts with em spaces. Unlike plain
// spaces, those do not make it a code block in Markdown.
import { isTag, type Element } from 'domhandler';
import type { Style } from './styles.js';
import { BLOCK_TAGS } from './tree.js';

export const INDENT = '\u2003';
const PIXELS_PER_INDENT = 20;
/** A wider margin is part of a page's layout. */
const MAX_PIXELS = 480;
const PIXELS_PER_UNIT = new Map(
  Object.entries({ px: 1, pt: 4 / 3, em: 16, rem: 16, in: 96, cm: 37.8, mm: 3.78 }),
);
const INDENTABLE = /^(div|p|li)$/;

export function toPixels(length = '') {
  const [, number, unit = ''] = /^(-?\d*\.?\d+)([a-z]+)$/.exec(length) ?? [];
  return Number(number) * (PIXELS_PER_UNIT.get(unit) ?? 0) || 0;
}

/** The space on the left, unless the right has the same, which frames a box and indents nothing. */
function leftOf(style: Style, property: 'margin' | 'padding') {
  const [top, right = top, , left = right] = style[property]?.split(/\s+/) ?? [];
  const start = toPixels(style[`${property}-inline-start`] ?? style[`${property}-left`] ?? left);
  return start === toPixels(style[`${property}-right`] ?? right) ? 0 : start;
}

/** It is 0 for a space that is too small or too wide to be an indent. */
function pixelsOf(style: Style) {
  const pixels =
    leftOf(style, 'margin') + leftOf(style, 'padding') + toPixels(style['text-indent']);
  return pixels < PIXELS_PER_INDENT - 2 || pixels > MAX_PIXELS ? 0 : pixels;
}

/** A heading takes no `INDENT`, which would become part of a title or of a link to the heading. */
export const isIndentedHeading = ({ name }: Element, style: Style) =>
  /^h[1-6]$/.test(name) && pixelsOf(style) > 0;

/** Quill, the editor of many apps, indents by a class. */
export const quillLevelOf = ({ attribs }: Element) =>
  Number(/(?:^|\s)ql-indent-(\d)/.exec(attribs.class ?? '')?.[1] ?? 0);

/** How many `INDENT`s an element adds to the lines in it. */
export function indentOf(element: Element, style: Style) {
  const { name, children } = element;
  if (!INDENTABLE.test(name)) return 0;
  const quillLevel = quillLevelOf(element);
  if (quillLevel > 0) return quillLevel * 2;
  const pixels = pixelsOf(style);
  if (pixels === 0) return 0;
  // A `div` around other blocks is taken for layout, unless all that its style does is to indent.
  const hasBlocks = children.some((child) => isTag(child) && BLOCK_TAGS.has(child.name));
  const isLayout = name === 'div' && hasBlocks && Object.keys(style).length > 1;
  return isLayout ? 0 : Math.round(pixels / PIXELS_PER_INDENT);
}
