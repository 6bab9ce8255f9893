/**
 * Asked before each precaution, such as escaping `*`, with that precaution's name.
 * Taking them all is always right, and often more than is needed.
 */
export type Takes = (precaution: string) => boolean;

/** Whatever could be syntax anywhere in a line. */
const INLINE =
  /[\\*`~[\]<|]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|&(?=#?\w+;)|=(?==)|(?<==)=|:(?=\/\/)|(?<=www)\.|(?<=[\w+.-])@|(?<=mailto|xmpp):/giu;
const LINE_START = /^(?:[-+>=]|:(?=-)|#(?=#*(?:\s|$)))|(?<=^\d+)[.)](?=\s|$)/;

export const toEntity = (text: string) => `&#${text.charCodeAt(0)};`;

/** In a link's text a bracket is another precaution, since an image there is written as it is. */
export const escapeText = (text: string, takes: Takes, isInLink: boolean) =>
  text
    .replace(INLINE, (found) => {
      if (found === ']' && !isInLink) return found;
      const name = isInLink && '[]'.includes(found) ? 'label' : found;
      return takes(name) ? `\\${found}` : found;
    })
    .replace(/[\r\uFEFF]/g, toEntity);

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

export function writeCode(code: string) {
  const runs = new Set(code.match(/`+/g));
  let fence = '`';
  while (runs.has(fence)) fence += '`';
  const isPadded = code.startsWith(' ') && code.endsWith(' ') && /[^ ]/.test(code);
  const padding = isPadded || /^`|`$/.test(code) ? ' ' : '';
  return fence + padding + code + padding + fence;
}
