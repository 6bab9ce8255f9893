// Day One writes an entry as Markdown by putting a backslash before most punctuation, even where Markdown
// gives a backslash no meaning.
import { outsideCode } from '../../pages/page.js';

const ESCAPE = /\\([!-/:-@[-`{-~])/g;
const BARE_ADDRESS = /(?<![(<])\bhttps?:\/\/[^\s()<>]+/g;
const CODE = /^```.*\n[^]*?(?:\n```$|(?![^]))|`[^`\n]+`/gm;
/** It fences each line of a code block by itself. */
const BETWEEN_CODE_LINES = /\n```\n\n?```\n/g;

/** Markdown would drop such tabs, or take their line for code. */
const INDENT = /(?<=\n)\t+(?![\t\n]|[-*+] |\d+[.)] )/g;

const unescape = (text: string) => text.replace(ESCAPE, '$1');

/** Older entries have their code as it was typed. Escaped code has no bare backslash, dot or bracket. */
const unescapeCode = (code: string) =>
  /[\\.()]/.test(code.replace(ESCAPE, '')) ? code : unescape(code);

/** To Russet, `\(1\)` is maths. An entity is only a character. */
const toEntity = (escape: string, character: string) =>
  '()[]'.includes(character) ? `&#${character.charCodeAt(0)};` : escape;

export function toPlainMarkdown(text: string) {
  const withCode = text.replace(BETWEEN_CODE_LINES, '\n').replace(CODE, unescapeCode);
  return outsideCode(withCode, (prose) =>
    prose
      .replace(ESCAPE, toEntity)
      .replace(BARE_ADDRESS, unescape)
      .replace(INDENT, (tabs) => '&#9;'.repeat(tabs.length))
      .replaceAll('\ufffc', ''),
  );
}
