/**
 * Asked before each precaution, such as escaping `*`, with that precaution's name.
 * Taking them all is always right, and often more than is needed.
 */
export type Takes = (precaution: string) => boolean;

/** Whatever could be syntax anywhere in a line. */
const INLINE =
  /[\\*`~[\]<|$]|_(?:(?<![\p{L}\p{N}]_)|(?![\p{L}\p{N}]))|&(?=#?\w+;)|=(?:(?==)|(?<===)|$|(?<=^=))|%(?=%)|\{(?=[{%])|:(?:(?=\/\/)|(?<=mailto:|xmpp:))|\.(?<=www\.)|@(?<=[\w+.-]@)/giu;
/** A quicker search, which finds at least what `escapeText` would change. */
export const MAY_BE_SYNTAX = /[\\*`~[\]<|$_&=%{@\r\uFEFF]|:\/\/|[wW]\.|[oOpP]:/;
const LINE_START = /^(?:[-+>=]|:(?=-)|#(?=#*(?:\s|$)))|(?<=^\d+)[.)](?=\s|$)/;

export const toEntity = (text: string) => `&#${text.charCodeAt(0)};`;

/**
 * A backslash that the reader would record as the author's own is not for the writer to add.
 * Nor is one that could close maths. A label of a picture, file or note records none.
 */
const needsEntity = (found: string, next = '[') => '$%{]'.includes(found) || found + next === '[[';

function precautionFor(found: string, text: string, at: number, within: Within) {
  // An image in a link's text is written as it is.
  if (within !== 'text' && '[]'.includes(found)) return 'label';
  // A callout, a footnote or a task's state means nothing once it is escaped.
  return found === '[' && (/[!^]/.test(text[at + 1] ?? '') || (at === 0 && text[2] === ']'))
    ? 'marker'
    : found;
}

type Within = 'text' | 'link' | 'atom';

export function escapeText(text: string, takes: Takes, within: Within) {
  if (!MAY_BE_SYNTAX.test(text)) return text;
  return text
    .replace(INLINE, (found, at: number) => {
      if (found === ']' && within === 'text') return found;
      if (!takes(precautionFor(found, text, at, within))) return found;
      return within !== 'atom' && needsEntity(found, text[at + 1]) ? toEntity(found) : `\\${found}`;
    })
    .replace(/[\r\uFEFF]/g, toEntity);
}

/** Protects the ends of a line of finished Markdown. */
export function escapeLine(line: string, takes: Takes, isHeading: boolean) {
  const escaped = line.replace(isHeading ? /(?<=^|[ \t])#(?=#*$)/ : LINE_START, (found) =>
    takes(`line ${found}`) ? `\\${found}` : found,
  );
  return escaped.replace(/^[ \t]|[ \t]$/g, (space) => (takes('space') ? toEntity(space) : space));
}

/** In a table a bare `|` ends the cell, even inside code or an address. */
export const escapePipes = (markdown: string) =>
  markdown.replace(/\\[\\|]|\|/g, (found) => (found === '|' ? '\\|' : found));

const escapeLiteral = (text: string, special: RegExp) =>
  text
    .replace(special, '\\$&')
    .replace(/&(?=#?\w+;)/g, '\\&')
    .replace(/[\r\n]/g, toEntity);

/** What goes in a link's parentheses. */
export function writeTarget(href: string, title: string | null) {
  const isPlain = /^[^\p{Cc} ()]+(?:\([^\p{Cc} ()]*\)[^\p{Cc} ()]*)?$/u.test(href);
  const url = escapeLiteral(href, /[\\<>`]/g);
  return (isPlain ? url : `<${url}>`) + (title ? ` "${escapeLiteral(title, /[\\"`]/g)}"` : '');
}

/** The backticks for a block that holds this code. */
export function fenceFor(code: string) {
  const runs = code.match(/`{3,}/g) ?? [];
  return '`'.repeat(runs.reduce((most, { length }) => Math.max(most, length), 2) + 1);
}

export function writeCode(code: string) {
  const runs = new Set(code.match(/`+/g));
  let fence = '`';
  while (runs.has(fence)) fence += '`';
  const isPadded = code.startsWith(' ') && code.endsWith(' ') && /[^ ]/.test(code);
  const padding = isPadded || /^`|`$/.test(code) ? ' ' : '';
  return fence + padding + code + padding + fence;
}
