// Everyday inline Markdown, many times quicker than micromark and with the same result.
// At anything that takes a finer rule to decide, it gives up.
import type { PhrasingContent } from 'mdast';
import { literalAt } from './foreign-syntax.js';
import { toLiteral, withWritten } from './source-info.js';

const SPECIAL = /[\\`*_~=[\]<&$%{@\n]|!\[|:\/\/|[wW]{3}\./g;
const LINK = /(!?)\[([^[\]\\`<\n]*)\]\(([^\p{Cc} ()<>\\]*)(?: "([^"\\&\n]+)")?\)/uy;
const ANGLED = /<(https?:\/\/[^\p{Cc} <>]*)>|<\/?[a-z]+>/uy;
const BARE =
  /https?:\/\/[a-z\d]+(?:[.-][a-z\d]+)*(?:\/(?:[\w/.?=&%#+-]*[a-zA-Z\d/])?)?(?=[.,:!?)]*(?:[ \n]|$))/y;
const ENTITY = /&#?\w+;/y;
const CODE = /`([^`\n]+)`(?!`)/y;
const RUN = /\*+|_+|~+|=+/y;
const MAX_NESTING = 8;

function matchAt(pattern: RegExp, text: string, offset: number) {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

const classify = (character: string) =>
  /\s/.test(character) ? 'space' : /[\p{P}\p{S}]/u.test(character) ? 'punctuation' : 'word';

function sidesOf(run: string, before: string, after: string) {
  const [left, right] = [classify(before), classify(after)];
  const opens = right === 'word' || (right === 'punctuation' && left !== 'word');
  const closes = left === 'word' || (left === 'punctuation' && right !== 'word');
  if (!run.startsWith('_')) return { opens, closes };
  return { opens: opens && left !== 'word', closes: closes && right !== 'word' };
}

/** The content from one offset to another, which is a link's text unless it starts at 0. */
function parse(text: string, from: number, to: number): PhrasingContent[] | undefined {
  const nodes: PhrasingContent[] = [];
  const openers: { run: string; index: number }[] = [];
  /** Where the text starts that is in no node yet. */
  let rest = from;
  let openBrackets = 0;

  function add(start: number, end: number, node?: PhrasingContent) {
    if (start > rest) nodes.push({ type: 'text', value: text.slice(rest, start) });
    if (node) nodes.push(node);
    return (rest = end);
  }

  function readDelimiter(at: number) {
    const run = matchAt(RUN, text, at)?.[0] ?? '';
    const end = at + run.length;
    const [before = ' ', after = ' '] = [text[at - 1], text[end]];
    if (run.startsWith('=')) {
      if (before === '=') return undefined;
      if (run !== '==') return end;
      return add(at, end, withWritten({ type: 'html', value: run }, { before, after }));
    }
    if (/[*_~]/.test(before + after)) return undefined;
    if (run.startsWith('~') && run !== '~~') return end;
    const { opens, closes } = sidesOf(run, before, after);
    const opener = openers.at(-1);
    if (closes && openers.some((each) => each.run[0] === run[0])) {
      if (opener?.run !== run || run.length > 2) return undefined;
      add(at, end);
      const type = run === '~~' ? 'delete' : run.length === 2 ? 'strong' : 'emphasis';
      const children = nodes.splice(opener.index).slice(1);
      nodes.push({ type, children });
      openers.pop();
    } else if (opens) {
      add(at, end, { type: 'text', value: run });
      if (openers.push({ run, index: nodes.length - 1 }) > MAX_NESTING) return undefined;
    }
    return end;
  }

  function readLink(at: number) {
    const [source, bang, label = '', url = '', title = null] = matchAt(LINK, text, at) ?? [];
    if (!source) {
      openBrackets += 1;
      return at + (text[at] === '!' ? 2 : 1);
    }
    if (/&#?\w+;/.test(url) || label.startsWith('^')) return undefined;
    const start = at + (bang ? 2 : 1);
    const children = parse(text, start, start + label.length);
    if (!children || (bang && children.some(({ type }) => type !== 'text'))) return undefined;
    const node: PhrasingContent = bang
      ? { type: 'image', url, title, alt: label }
      : { type: 'link', url, title, children };
    return add(at, at + source.length, withWritten(node, { source }));
  }

  const linkTo = (url: string, isAngled: boolean): PhrasingContent =>
    withWritten({ type: 'link', url, children: [{ type: 'text', value: url }] }, { isAngled });

  /** Returns the offset to go on from. */
  function read(found: string, at: number) {
    const literal = '$%{<![\\'.includes(found) && literalAt(text, at);
    if (literal) {
      return literal.includes('\n') ? undefined : add(at, at + literal.length, toLiteral(literal));
    }
    const next = text[at + 1] ?? '';
    switch (found) {
      case '\\':
        if (next === '\n') return add(at, at + 2, { type: 'break' });
        return /[!-/:-@[-`{-~]/.test(next) ? add(at, at + 1) + 1 : at + 1;
      case '\n': {
        let start = at;
        while (start > rest && text[start - 1] === ' ') start -= 1;
        if (text[start - 1] === '\t') return undefined;
        if (at - start > 1) return add(start, at + 1, { type: 'break' });
        return start < at ? add(start, at) + 1 : at + 1;
      }
      case '`': {
        const [source, value = ''] = matchAt(CODE, text, at) ?? [];
        if (!source || (value.startsWith(' ') && value.endsWith(' '))) return undefined;
        return add(at, at + source.length, { type: 'inlineCode', value });
      }
      case '[':
      case '![':
        return readLink(at);
      case ']':
        // A bracket that was taken for text may open a link after all.
        if (openBrackets > 0 && next === '(') return undefined;
        openBrackets = Math.max(0, openBrackets - 1);
        return at + 1;
      case '<': {
        const [source, url] = matchAt(ANGLED, text, at) ?? [];
        if (!source) return next === ' ' ? at + 1 : undefined;
        const node: PhrasingContent = url ? linkTo(url, true) : { type: 'html', value: source };
        return add(at, at + source.length, node);
      }
      case '://': {
        if (from > 0) return at + 1;
        const start = at - (text[at - 1] === 's' ? 5 : 4);
        const isApart = start >= rest && /[ \n(]/.test(text[start - 1] ?? ' ');
        const url = isApart && openBrackets === 0 && matchAt(BARE, text, start)?.[0];
        return url ? add(start, start + url.length, linkTo(url, false)) : undefined;
      }
      case '&':
        return matchAt(ENTITY, text, at) ? undefined : at + 1;
      case '@':
        return /[\w+.-]/.test(text[at - 1] ?? '') ? undefined : at + 1;
      case '$':
      case '%':
      case '{':
        return at + 1;
      default:
        return found.length === 1 ? readDelimiter(at) : from > 0 ? at + 1 : undefined;
    }
  }

  for (let at: number | undefined = from; ;) {
    const match = matchAt(SPECIAL, text, at);
    if (!match || match.index >= to) break;
    at = read(match[0], match.index);
    if (at === undefined || at > to) return undefined;
  }
  add(to, to);
  return nodes;
}

/** For text with no space at its end or the start of a line, where no link has a definition. */
export const parseQuickInline = (text: string) => parse(text, 0, text.length);
