// Day One writes an entry as Markdown by putting a backslash before most punctuation, even where Markdown
// gives a backslash no meaning: in code, and in a bare address.
import { toEntity } from '../../../../../shared/richtext/markdown/escape.js';
import { outsideCode } from '../../pages/page.js';
import { withTabIndents } from '../../pages/tab-indents.js';

const ESCAPE = /\\([!-/:-@[-`{-~])/g;
const BARE_ADDRESS = /(?<!\]\(|<)\bhttps?:\/\/(?:\\\S|[^\s()<>\\])+/g;
const CODE = /^```[^`\n]*\n[^]*?(?:\n```$|(?![^]))|(?<!\\)`[^`\n]+`/gm;
/** Day One gives each line of a code block a fence of its own. */
const FENCED_LINES = /^```\n.*\n```(?:\n\n?```\n.*\n```)+$/gm;
const BETWEEN_FENCED_LINES = /\n```\n\n?```\n/g;

const unescape = (text: string) => text.replace(ESCAPE, '$1');

/** Older entries have their code as it was typed. Escaped code has no bare backslash, dot or bracket. */
const unescapeCode = (code: string) =>
  /[\\.()]/.test(code.replace(ESCAPE, '')) ? code : unescape(code);

/** To Russet, `\(1\)` is maths. An entity is only a character. */
const bracketToEntity = (escape: string, character: string) =>
  '()[]'.includes(character) ? toEntity(character) : escape;

/** Addresses come first, as an entity in one would stay as it is written. */
const convertProse = (prose: string) =>
  prose.replace(BARE_ADDRESS, unescape).replace(ESCAPE, bracketToEntity).replaceAll('\ufffc', '');

export function toPlainMarkdown(text: string) {
  const withCode = text
    .replace(FENCED_LINES, (lines) => lines.replace(BETWEEN_FENCED_LINES, '\n'))
    .replace(CODE, unescapeCode);
  return withTabIndents(outsideCode(withCode, convertProse));
}
