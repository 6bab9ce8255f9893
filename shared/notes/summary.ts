import { ANY_COLOUR_DOT, BLOCK_ID, TAGGED_TEXT } from '../richtext/small-marks.js';

const MAX_LENGTH = 160;

export type Summary = { title: string; preview: string };

/** Cuts to at most `length` UTF-16 units, never inside a surrogate pair. */
export const truncate = (text: string, length: number) =>
  text.length <= length ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, '');

/** A callout's marker, a footnote's, or the fence around a block of maths. */
const MARKERS = /^\[![\w-]+\][+-]?|\[\^[^\s[\]]+\]:?|\$\$/g;
/** The group is its label, or else its title. */
const WIKI_LINK = /!?\[\[(?:[^[\]|]*\|)?([^[\]]+)\]\]/g;

/** A line without the syntax that the editor draws over. */
const withoutSyntax = (line: string) =>
  line
    .replace(MARKERS, '')
    .replace(WIKI_LINK, '$1')
    .replace(TAGGED_TEXT, (_all, tag: string, text: string) =>
      /sup/i.test(tag) ? `^${text}` : text,
    )
    .replace(ANY_COLOUR_DOT, '')
    .replace(BLOCK_ID, '')
    .trim();

/** The title is the first non-empty line, and the preview is the text that follows it. */
export function summarize(lines: Iterable<string>): Summary {
  let title = '';
  let preview = '';
  for (const line of lines) {
    const text = truncate(line.trim(), MAX_LENGTH).replace(/[\s\0]+/g, ' ');
    if (!title) title = text;
    else preview = `${preview} ${withoutSyntax(text)}`.trim();
    if (preview.length >= MAX_LENGTH) break;
  }
  return { title, preview: truncate(preview, MAX_LENGTH) };
}

// Chinese and Japanese put no spaces between words, so each character counts as one.
const IDEOGRAPH = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}`;
const WORD = new RegExp(String.raw`[${IDEOGRAPH}]|(?=[\p{L}\p{N}])[^\s—–${IDEOGRAPH}]+`, 'gu');

export const countWords = (text: string) => text.match(WORD)?.length ?? 0;
