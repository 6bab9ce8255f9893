import { Mark, type Node } from 'prosemirror-model';
import { LITERAL } from '../../../shared/richtext/markdown/foreign-syntax.js';

/** A longer paragraph is left as text, because each keystroke in it reads all of it again. */
const MAX_PARAGRAPH_LENGTH = 20_000;

const LITERALS = new RegExp(LITERAL, 'gu');
/** Maths that is a whole paragraph may have empty lines. */
const WHOLE_PARAGRAPH_MATHS = /^\$\$(?:(?!\$\$)[^`])+\$\$$/;

export type Literal = { source: string; from: number };

/** Stands in for a character that cannot be part of a source. No source holds a backtick. */
const OPAQUE = '`';

function isOpaque({ marks }: Node) {
  return marks.some(
    ({ type, attrs }) =>
      type.spec.code || type.name === 'link' || String(attrs.as).split(' ').includes('escaped'),
  );
}

/** A paragraph's text, without its code, its links, its pictures and what Markdown had escaped. */
function sourceTextOf(paragraph: Node) {
  function textOf(child: Node) {
    if (child.type.spec.linebreakReplacement) return '\n';
    return child.text && !isOpaque(child) ? child.text : OPAQUE.repeat(child.nodeSize);
  }
  return paragraph.children.map(textOf).join('');
}

/** The stretches of other programs' syntax. They are the ones that Markdown keeps as written. */
function literalsIn(text: string): Literal[] {
  if (WHOLE_PARAGRAPH_MATHS.test(text)) return [{ source: text, from: 0 }];
  return [...text.matchAll(LITERALS)].map(({ 0: source, index }) => ({ source, from: index }));
}

/** As in `$20 to 30$`. */
const PRICES = /^\$[\d.,]+(?: \p{L}{2,})+ [\d.,]+\$$/u;

/** Dollar signs in a word, in a longer row of them, or before two variables of a shell, are no maths. */
function isProse(text: string, { source, from }: Literal) {
  const before = text.charAt(from - 1);
  const after = text.charAt(from + source.length);
  if (PRICES.test(source)) return true;
  return source.startsWith('$') && (/[A-Za-z$]/.test(before) || /[A-Z{$]/.test(after));
}

/** Markdown cannot hold a literal whose marks change along the way. */
function hasMixedMarks(paragraph: Node, { source, from }: Literal) {
  const texts = paragraph.content
    .cut(from, from + source.length)
    .content.filter(({ isText }) => isText);
  return texts.some(({ marks }) => !Mark.sameSet(marks, texts[0]?.marks ?? []));
}

/** A paragraph's literals, and the `prose` around them. That has a character for each position. */
export function readParagraph(paragraph: Node) {
  if (paragraph.content.size > MAX_PARAGRAPH_LENGTH) return { literals: [], prose: '' };
  const text = sourceTextOf(paragraph);
  const literals = literalsIn(text).filter(
    (each) => !isProse(text, each) && !hasMixedMarks(paragraph, each),
  );
  let prose = text;
  for (const { source, from } of literals) {
    prose = prose.slice(0, from) + OPAQUE.repeat(source.length) + prose.slice(from + source.length);
  }
  return { literals, prose };
}

/** The offset at which the row of text that holds an offset ends. */
export function endOfRow(text: string, offset: number) {
  const end = text.indexOf('\n', offset);
  return end < 0 ? text.length : end;
}
