/**
 * Asked before each precaution, such as escaping `*`, with that precaution's name.
 * Taking them all is always right, and often more than is needed.
 */
export type ShouldTake = (precaution: string) => boolean;

/** Whatever could be syntax anywhere in a line. */
const INLINE_SYNTAX = new RegExp(
  [
    /[\\*`~[\]<|$]/u,
    /_(?:(?<![\p{L}\p{N}]_)|(?![\p{L}\p{N}]))/u, // unless it is inside a word
    /&(?=#?\w+;)/u, // an entity
    /=(?:(?==)|(?<===)|$|(?<=^=))/u, // beside another `=`, or at an end, where one may come
    /%(?=%)/u, // a comment
    /\{(?=[{%])/u, // a template
    /:(?:(?=\/\/)|(?<=mailto:|xmpp:))/u, // these three make bare addresses into links
    /\.(?<=www\.)/u,
    /@(?<=[\w+.-]@)/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'giu',
);
/** A quicker search, which finds at least what `escapeText` would change. */
export const MAY_BE_SYNTAX = /[\\*`~[\]<|$_&=%{@\r\uFEFF]|:\/\/|[wW]\.|[oOpP]:/;
/** What would make a line a list item, a quote, a heading, an underline or a table's rule. */
const LINE_START = /^(?:[-+>=]|:(?=-)|#(?=#*(?:\s|$)))|(?<=^\d+)[.)](?=\s|$)/;
/** The `#`s that may close a heading, which a reader drops. */
const HEADING_END = /(?<=^|[ \t])#(?=#*$)/;
/** An address that needs no `<` and `>`: it has no space, and at most one pair of parentheses. */
const PLAIN_ADDRESS = /^[^\p{Cc} ()]+(?:\([^\p{Cc} ()]*\)[^\p{Cc} ()]*)?$/u;

export const toEntity = (text: string) => `&#${text.charCodeAt(0)};`;

/**
 * Whether to escape with an entity in place of a backslash. The reader would record a backslash
 * before these characters as the author's own, or take it to close maths. The label of a picture,
 * file or note link records no backslashes, and so needs no entities.
 */
const needsEntity = (found: string, next = '[') => '$%{]'.includes(found) || found + next === '[[';

function precautionFor(found: string, text: string, at: number, within: Within) {
  // Brackets in a link's text have a precaution of their own. That text may hold an image's
  // Markdown, which must be written unescaped.
  if (within !== 'text' && '[]'.includes(found)) return 'label';
  // The `[` of a callout, a footnote or a task's state has a precaution of its own, `marker`.
  // Escaping that bracket would take away its meaning in other programs.
  if (found !== '[') return found;
  const isCalloutOrFootnote = /[!^]/.test(text[at + 1] ?? '');
  const isTaskState = at === 0 && text[2] === ']';
  return isCalloutOrFootnote || isTaskState ? 'marker' : found;
}

type Within = 'text' | 'link' | 'atom';

export function escapeText(text: string, shouldTake: ShouldTake, within: Within) {
  if (!MAY_BE_SYNTAX.test(text)) return text;
  return text
    .replace(INLINE_SYNTAX, (found, at: number) => {
      if (found === ']' && within === 'text') return found;
      if (!shouldTake(precautionFor(found, text, at, within))) return found;
      return within !== 'atom' && needsEntity(found, text[at + 1]) ? toEntity(found) : `\\${found}`;
    })
    .replace(/[\r\uFEFF]/g, toEntity);
}

/** Protects the ends of a line of finished Markdown. */
export function escapeLine(line: string, shouldTake: ShouldTake, isHeading: boolean) {
  const escaped = line.replace(isHeading ? HEADING_END : LINE_START, (found) =>
    shouldTake(`line ${found}`) ? `\\${found}` : found,
  );
  return escaped.replace(/^[ \t]|[ \t]$/g, (space) =>
    shouldTake('space') ? toEntity(space) : space,
  );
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
  const isPlain = PLAIN_ADDRESS.test(href);
  const url = escapeLiteral(href, /[\\<>`]/g);
  return (isPlain ? url : `<${url}>`) + (title ? ` "${escapeLiteral(title, /[\\"`]/g)}"` : '');
}

/** The backticks for a block that holds this code. */
export function fenceFor(code: string) {
  const runs = code.match(/`{3,}/g) ?? [];
  const longest = runs.reduce((most, { length }) => Math.max(most, length), 2);
  return '`'.repeat(longest + 1);
}

export function writeCode(code: string) {
  const runs = new Set(code.match(/`+/g));
  let fence = '`';
  while (runs.has(fence)) fence += '`';
  const isPadded = code.startsWith(' ') && code.endsWith(' ') && /[^ ]/.test(code);
  const padding = isPadded || /^`|`$/.test(code) ? ' ' : '';
  return fence + padding + code + padding + fence;
}
