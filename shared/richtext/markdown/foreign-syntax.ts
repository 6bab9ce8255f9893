// Other programs' syntax, inside which Markdown's does not apply. A stretch of it is a "literal",
// and is read and written as text.

/** Maths by Obsidian's and Pandoc's rule, so not `$5 or $6`. It holds no backtick or `](`. */
const MATHS = /\$(?![\s$])(?:\\.|(?!\]\()[^$\\`\n])+(?<!\s)\$(?!\d)/;
const FENCED = /\$\$(?!\$)(?:(?!\n\n)[^`])+?\$\$|%%(?:(?!\n\n)[^])+?%%/;
const TEMPLATE = /\{\{.{1,500}?\}\}|\{%.{1,500}?%\}|<%.{1,500}?%>/;
const WIKI_LINK = /!?\[\[[^[\]\n`]+\]\](?![(]|\[(?!\[))/;

// LaTeX's `\(…\)` and `\[…\]` are also how some programs escape brackets in prose, so they are
// maths only with a formula inside. It holds no code, link or address.
const FORMULA_SIGN = String.raw`(?:\\[a-zA-Z]|[_=+{]|(?<!\[)\^)`;
const within = (ends: string) => String.raw`(?:\\[^${ends}]|(?!\n\n|\]\(|://)[^\\\x60])`;
/** One character inside `\(…\)`, and one inside `\[…\]`. */
const ROUND = within('()');
const SQUARE = within(String.raw`[\]`);
const HAS_NO_WORD = String.raw`(?!${ROUND}*?\p{L}{3})`;
const NOT_IN_LABEL = String.raw`(?!(?:\\.|[^[\]\\\n]){0,1000}\]\()`;
const LATEX = [
  String.raw`\\\((?:(?=${ROUND}*?${FORMULA_SIGN})|${HAS_NO_WORD})${ROUND}+\\\)`,
  String.raw`(?<!\\\[)\\\[(?!\[)(?=${SQUARE}*?${FORMULA_SIGN})${SQUARE}+\\\]${NOT_IN_LABEL}`,
];

export const LITERAL = [FENCED, MATHS, TEMPLATE, WIKI_LINK]
  .map(({ source }) => source)
  .concat(LATEX)
  .join('|');

/** A character whose backslash keeps it from opening a literal or a tag, and so has to stay. */
export const KEEPS_ESCAPE = /[$%{]|#(?=[\p{N}_/-]*\p{L})|\[(?=\\?\[[^[\]\n]+\]\\?\])/u;

const LITERAL_OR_ESCAPE = new RegExp(`${LITERAL}|\\\\(?:${KEEPS_ESCAPE.source})`, 'uy');

/** The literal, or the escape that has to stay, which starts at an offset. */
export function literalAt(text: string, offset: number) {
  LITERAL_OR_ESCAPE.lastIndex = offset;
  return LITERAL_OR_ESCAPE.exec(text)?.[0];
}

/** What closes a block of maths or a comment, on a later line than it opened. */
export const FENCES = ['$$', '%%', '\\]'];
