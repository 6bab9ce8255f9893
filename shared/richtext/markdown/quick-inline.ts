// Everyday inline Markdown, many times quicker than micromark and with the same result.
// At anything that takes a finer rule to decide, it gives up.
//
// It jumps from one special character to the next. The `read` functions return the offset to go on
// from, or `undefined` to give up. A "run" is a row of one delimiter, such as `**`.
import type { PhrasingContent } from 'mdast';
import { literalAt } from './foreign-syntax.js';
import { toLiteral, withWritten } from './source-info.js';

const SPECIAL = /[\\`*_~=[\]<&$%{@\n]|!\[|:\/\/|[wW]{3}\./g;
const LINK = /(!?)\[([^[\]\\`<\n]*)\]\(([^\p{Cc} ()<>\\]*)(?: "([^"\\&\n]+)")?\)/uy;
const ANGLED_LINK_OR_TAG = /<(https?:\/\/[^\p{Cc} <>]*)>|<\/?[a-z]+>/uy;
const BARE_LINK =
  /https?:\/\/[a-z\d]+(?:[.-][a-z\d]+)*(?:\/(?:[\w/.?=&%#+-]*[a-zA-Z\d/])?)?(?=[.,:!?)]*(?:[ \n]|$))/y;
const ENTITY = /&#?\w+;/y;
const CODE = /`([^`\n]+)`(?!`)/y;
const DELIMITER_RUN = /\*+|_+|~+|=+/y;
const ASCII_PUNCTUATION = /[!-/:-@[-`{-~]/;
const MAX_NESTING = 8;

function matchAt(pattern: RegExp, text: string, offset: number) {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

function classify(character: string) {
  if (/\s/.test(character)) return 'space';
  return /[\p{P}\p{S}]/u.test(character) ? 'punctuation' : 'word';
}

function nodeTypeOf(run: string) {
  if (run === '~~') return 'delete';
  return run.length === 2 ? 'strong' : 'emphasis';
}

/** Whether a run can open or close emphasis, by CommonMark's rules of flanking. */
function sidesOf(run: string, before: string, after: string) {
  const left = classify(before);
  const right = classify(after);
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
  const isLinkText = from > 0;
  let openBrackets = 0;

  /** Puts `node`, or nothing, in place of the text from `start` to `end`. Returns `end`. */
  function add(start: number, end: number, node?: PhrasingContent) {
    if (start > rest) nodes.push({ type: 'text', value: text.slice(rest, start) });
    if (node) nodes.push(node);
    rest = end;
    return end;
  }

  function readDelimiter(at: number) {
    const run = matchAt(DELIMITER_RUN, text, at)?.[0] ?? '';
    const end = at + run.length;
    const before = text[at - 1] ?? ' ';
    const after = text[end] ?? ' ';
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
      // The first of these nodes is the opening run itself.
      const children = nodes.splice(opener.index).slice(1);
      nodes.push({ type: nodeTypeOf(run), children });
      openers.pop();
    } else if (opens) {
      add(at, end, { type: 'text', value: run });
      openers.push({ run, index: nodes.length - 1 });
      if (openers.length > MAX_NESTING) return undefined;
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

  function read(found: string, at: number) {
    const literal = '$%{<![\\'.includes(found) && literalAt(text, at);
    if (literal) {
      return literal.includes('\n') ? undefined : add(at, at + literal.length, toLiteral(literal));
    }
    const next = text[at + 1] ?? '';
    switch (found) {
      case '\\':
        if (next === '\n') return add(at, at + 2, { type: 'break' });
        if (!ASCII_PUNCTUATION.test(next)) return at + 1;
        // Drop the backslash, and pass over the character that it escapes.
        add(at, at + 1);
        return at + 2;
      case '\n': {
        let start = at;
        while (start > rest && text[start - 1] === ' ') start -= 1;
        if (text[start - 1] === '\t') return undefined;
        if (at - start > 1) return add(start, at + 1, { type: 'break' });
        // A single space at the end of a line is dropped.
        if (start < at) add(start, at);
        return at + 1;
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
        const [source, url] = matchAt(ANGLED_LINK_OR_TAG, text, at) ?? [];
        if (!source) return next === ' ' ? at + 1 : undefined;
        const node: PhrasingContent = url ? linkTo(url, true) : { type: 'html', value: source };
        return add(at, at + source.length, node);
      }
      case '://': {
        if (isLinkText) return at + 1;
        const start = at - (text[at - 1] === 's' ? 'https' : 'http').length;
        const isApart = start >= rest && /[ \n(]/.test(text[start - 1] ?? ' ');
        const url = isApart && openBrackets === 0 && matchAt(BARE_LINK, text, start)?.[0];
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
        if (found.length === 1) return readDelimiter(at);
        // This is `www.`, which may start a link anywhere but in another link's text.
        return isLinkText ? at + 1 : undefined;
    }
  }

  let match = matchAt(SPECIAL, text, from);
  while (match && match.index < to) {
    const next = read(match[0], match.index);
    if (next === undefined || next > to) return undefined;
    match = matchAt(SPECIAL, text, next);
  }
  add(to, to);
  return nodes;
}

/**
 * Inline content, or `undefined` if it is not that simple. The text must have no space at its end
 * or at the start of a line, and there must be no link definitions.
 */
export const parseQuickInline = (text: string) => parse(text, 0, text.length);
