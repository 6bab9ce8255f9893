// Other programs' syntax, inside which Markdown's does not apply. It is read and written as text.

/** Maths by Obsidian's and Pandoc's rule, by which `$5 or $6` is none. It ends no code or link. */
const MATHS = /\$(?![\s$])(?:\\.|(?!\]\()[^$\\`\n])+(?<!\s)\$(?!\d)/;
const FENCED = /\$\$(?!\$)(?:(?!\n\n)[^`])+?\$\$|%%(?:(?!\n\n)[^])+?%%/;
const TEMPLATE = /\{\{.{1,500}?\}\}|\{%.{1,500}?%\}|<%.{1,500}?%>/;
const WIKI_LINK = /!?\[\[[^[\]\n`]+\]\](?![(]|\[(?!\[))/;

// LaTeX's `\(…\)` and `\[…\]` are also how some programs escape brackets in prose, so they are
// maths only with a formula inside. It holds no code, link or address.
const SIGN = String.raw`(?:\\[a-zA-Z]|[_=+{]|(?<!\[)\^)`;
const within = (ends: string) => String.raw`(?:\\[^${ends}]|(?!\n\n|\]\(|://)[^\\\x60])`;
const [ROUND, SQUARE] = [within('()'), within(String.raw`[\]`)];
const HAS_NO_WORD = String.raw`(?!${ROUND}*?\p{L}{3})`;
const NOT_IN_LABEL = String.raw`(?!(?:\\.|[^[\]\\\n]){0,1000}\]\()`;
const LATEX = [
  String.raw`\\\((?:(?=${ROUND}*?${SIGN})|${HAS_NO_WORD})${ROUND}+\\\)`,
  String.raw`(?<!\\\[)\\\[(?!\[)(?=${SQUARE}*?${SIGN})${SQUARE}+\\\]${NOT_IN_LABEL}`,
];

export const LITERAL = [FENCED, MATHS, TEMPLATE, WIKI_LINK]
  .map(({ source }) => source)
  .concat(LATEX)
  .join('|');

/** A character whose backslash keeps it from opening a literal or a tag, and so has to stay. */
export const KEEPS_ESCAPE = /[$%{]|#(?=[\p{N}_/-]*\p{L})|\[(?=\\?\[[^[\]\n]+\]\\?\])/u;

const AT = new RegExp(`${LITERAL}|\\\\(?:${KEEPS_ESCAPE.source})`, 'uy');

/** The literal, or the escape that has to stay, which starts at an offset. */
export function literalAt(text: string, offset: number) {
  AT.lastIndex = offset;
  return AT.exec(text)?.[0];
}

/** What closes a block of maths or a comment, on a later line than it opened. */
export const FENCES = ['$$', '%%', '\\]'];
