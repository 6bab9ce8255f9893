const MAX_LENGTH = 160;

export type Summary = { title: string; preview: string };

/** Cuts to at most `length` UTF-16 units, never inside a surrogate pair. */
export const truncate = (text: string, length: number) =>
  text.length <= length ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, '');

/** The title is the first non-empty line, and the preview is the text that follows it. */
export function summarize(lines: Iterable<string>): Summary {
  let title = '';
  let preview = '';
  for (const line of lines) {
    const text = truncate(line.trim(), MAX_LENGTH).replace(/[\s\0]+/g, ' ');
    if (!title) title = text;
    else if (text) preview = preview ? `${preview} ${text}` : text;
    if (preview.length >= MAX_LENGTH) break;
  }
  return { title, preview: truncate(preview, MAX_LENGTH) };
}

// Chinese and Japanese put no spaces between words, so each character counts as one.
const IDEOGRAPH = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}`;
const WORD = new RegExp(String.raw`[${IDEOGRAPH}]|(?=[\p{L}\p{N}])[^\s—–${IDEOGRAPH}]+`, 'gu');

export const countWords = (text: string) => text.match(WORD)?.length ?? 0;
