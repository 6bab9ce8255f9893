// Marks are bits while reading, which makes inheriting and masking them free.
import type { Mark } from 'prosemirror-model';
import { schema } from '../schema.js';
import type { Style } from './styles.js';

/** In the schema's order, in which a link comes before them all. */
const NAMES = ['bold', 'italic', 'underline', 'strike', 'highlight', 'code'] as const;
export const BOLD = 1;
const ITALIC = 2;
const UNDERLINE = 4;
export const STRIKE = 8;
const HIGHLIGHT = 16;
const CODE = 32;

const MARKS_BY_BITS = Array.from({ length: 2 ** NAMES.length }, (_, bits) =>
  NAMES.filter((_name, at) => bits & (1 << at)).map((name) => schema.mark(name)),
);

export function toMarks(bits: number, link: Mark | undefined): readonly Mark[] {
  return link ? [link, ...(MARKS_BY_BITS[bits & ~UNDERLINE] ?? [])] : (MARKS_BY_BITS[bits] ?? []);
}

export const TAG_MARKS = new Map(
  Object.entries({
    'b strong dt summary': BOLD,
    'i em cite dfn var': ITALIC,
    'u ins': UNDERLINE,
    's del strike': STRIKE,
    mark: HIGHLIGHT,
    'code kbd samp tt': CODE,
  }).flatMap(([tags, bit]) => tags.split(' ').map((tag) => [tag, bit] as const)),
);

function channelsOf(colour: string) {
  const hex = /#([\da-f]{6}|[\da-f]{3})\b/.exec(colour)?.[1];
  if (!hex) {
    return /rgba?\(([^()]*)\)/
      .exec(colour)?.[1]
      ?.match(/[\d.]+/g)
      ?.map(Number);
  }
  const bytes = hex.length === 3 ? [...hex].map((digit) => digit + digit) : hex.match(/../g);
  return bytes?.map((byte) => Number.parseInt(byte, 16));
}

/**
 * Whether a background colour looks like a highlighter pen's: bright, and with a hue. A browser
 * also copies the page's own white, grey or black background, which must not become a highlight.
 */
function isPenColour(colour: string) {
  if (/^(yellow|lime|aqua|cyan|fuchsia|magenta|pink|orange|gold|red)\b/.test(colour)) return true;
  const [red = 0, green = 0, blue = 0, alpha = 1] = channelsOf(colour) ?? [];
  const brightness = Math.max(red, green, blue);
  const chroma = brightness - Math.min(red, green, blue);
  return alpha > 0.2 && brightness > 200 && chroma > 30;
}

/** The marks inside an element, given the marks that it inherits and its own style. */
export function applyStyle(inherited: number, style: Style, isInline: boolean) {
  let bits = inherited;
  function set(bit: number, isOn: boolean) {
    bits = isOn ? bits | bit : bits & ~bit;
  }
  const { font, 'font-weight': weight, 'font-style': slant } = style;
  if (font && /\bbold\b|^(italic )?[6-9]00 /.test(font)) bits |= BOLD;
  if (font && /\b(italic|oblique)\b/.test(font)) bits |= ITALIC;
  if (weight && weight !== 'inherit') set(BOLD, weight.startsWith('bold') || Number(weight) >= 600);
  if (slant && slant !== 'inherit') set(ITALIC, /^(italic|oblique)/.test(slant));
  const lines = style['text-decoration-line'] ?? style['text-decoration'];
  if (lines?.includes('underline')) bits |= UNDERLINE;
  if (lines?.includes('line-through')) bits |= STRIKE;
  const colour = style['background-color'] ?? style.background;
  if (isInline && colour && !(bits & CODE) && isPenColour(colour)) bits |= HIGHLIGHT;
  if (style['--en-highlight'] ?? style['-evernote-highlight']) bits |= HIGHLIGHT;
  return bits;
}
