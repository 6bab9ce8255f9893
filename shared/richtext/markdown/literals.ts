// Other programs' syntax, inside which Markdown's does not apply. It is read and written as text.

/** Maths by Obsidian's and Pandoc's rule, by which `$5 or $6` is none. It ends no code or link. */
const MATHS = /\$(?![\s$])(?:\\.|(?!\]\()[^$\\`\n])+(?<!\s)\$(?!\d)/;
const FENCED = /\$\$(?!\$)(?:(?!\n\n)[^`])+?\$\$|%%(?:(?!\n\n)[^])+?%%/;
const TEMPLATE = /\{\{.{1,500}?\}\}|\{%.{1,500}?%\}|<%.{1,500}?%>/;
const WIKI_LINK = /!?\[\[[^[\]\n`]+\]\](?![(]|\[(?!\[))/;
export const LITERAL = [FENCED, MATHS, TEMPLATE, WIKI_LINK].map(({ source }) => source).join('|');

/** A character whose backslash keeps it from opening a literal or a tag, and so has to stay. */
export const KEEPS_ESCAPE = /[$%{]|#(?=\p{L})|\[(?=\\?\[[^[\]\n]+\]\\?\])/u;

const AT = new RegExp(`${LITERAL}|\\\\(?:${KEEPS_ESCAPE.source})`, 'uy');

/** The literal, or the escape that has to stay, which starts at an offset. */
export function literalAt(text: string, offset: number) {
  AT.lastIndex = offset;
  return AT.exec(text)?.[0];
}

/** What opens a block of maths or a comment, and closes it on a later line. */
export const FENCES = ['$$', '%%'];
