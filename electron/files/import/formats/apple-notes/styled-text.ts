// The text of a note or of a table's cell: one string, and runs that each style the next so many
// UTF-16 units of it. A line has the paragraph style of the run that it ends in. An attachment is
// the character U+FFFC, in a run that names it.
import type { Mark, Node } from 'prosemirror-model';
import { withCaret } from '../../../../../shared/richtext/html/raised-text.js';
import { schema, type MarkName } from '../../../../../shared/richtext/schema.js';
import { COLOUR_DOTS, type Colour } from '../../../../../shared/richtext/small-marks.js';
import type { Line } from './lines.js';
import type { Message } from './protobuf.js';

export const PLACEHOLDER = '\ufffc';
/** Shift+Return makes this. */
export const LINE_SEPARATOR = '\u2028';
export const LINE_END = /\r\n|[\n\r\u2029]/;

const TEXT = { string: 2, runs: 5 };
const RUN = {
  length: 1,
  paragraph: 2,
  font: 3,
  traits: 5,
  underline: 6,
  strike: 7,
  baseline: 8,
  link: 9,
  attachment: 12,
  highlight: 14,
};
const PARAGRAPH = { style: 1, indent: 4, checkbox: 5, start: 7, quoteLevel: 8 };
const CHECKBOX = { isChecked: 2 };
const FONT = { name: 1, traits: 3 };
const ATTACHMENT = { identifier: 1, type: 2 };
const TRAITS = { bold: 1, italic: 2 };

const CHECKLIST_STYLE = 103;
const STYLES: Partial<Record<number, Partial<Line>>> = {
  0: { headingLevel: 1 },
  1: { headingLevel: 2 },
  2: { headingLevel: 3 },
  4: { kind: 'code' },
  100: { kind: 'bullet' },
  101: { kind: 'bullet' },
  102: { kind: 'number' },
  [CHECKLIST_STYLE]: { kind: 'bullet' },
};
/** The nearest to Apple's purple, pink, orange, mint and blue, which it numbers from 1. */
const HIGHLIGHTS: Colour[] = ['purple', 'red', 'yellow', 'green', 'blue'];

/** What the text refers to, outside itself. */
export type References = {
  attachment: (identifier: string, type: string) => Node[];
  /** Makes a link of these nodes. */
  link: (url: string, content: Node[]) => Node[];
};

type Style = {
  marks: MarkName[];
  link: string;
  shift?: 'sup' | 'sub';
  colour?: Colour;
  attachment?: { identifier: string; type: string };
};
type Span = Style & { text: string };

function readStyle(run: Message): Style {
  const font = run.message(RUN.font);
  const fontName = font.text(FONT.name);
  const traits = (run.number(RUN.traits) ?? 0) | (font.number(FONT.traits) ?? 0);
  const baseline = run.number(RUN.baseline);
  const highlight = run.number(RUN.highlight);
  const attachment = run.message(RUN.attachment);

  const style: Style = { marks: [], link: run.text(RUN.link).trim() };
  if (traits & TRAITS.bold || /-Bold/.test(fontName)) style.marks.push('bold');
  if (traits & TRAITS.italic || /Italic|Oblique/.test(fontName)) style.marks.push('italic');
  if (run.number(RUN.underline) && !style.link) style.marks.push('underline');
  if (run.number(RUN.strike)) style.marks.push('strike');
  // The number is 32 bits, and may be stored with or without its sign extended.
  if (baseline) style.shift = (baseline | 0) > 0 ? 'sup' : 'sub';
  if (highlight) {
    style.marks.push('highlight');
    style.colour = HIGHLIGHTS[highlight - 1] ?? 'yellow';
  }
  if (run.has(RUN.attachment)) {
    const identifier = attachment.text(ATTACHMENT.identifier);
    style.attachment = { identifier, type: attachment.text(ATTACHMENT.type) };
  }
  return style;
}

function readParagraphStyle(paragraph: Message | undefined): Omit<Line, 'content'> {
  const style = paragraph?.number(PARAGRAPH.style) ?? -1;
  const isChecked = Boolean(paragraph?.message(PARAGRAPH.checkbox).number(CHECKBOX.isChecked));
  return {
    kind: 'text',
    indent: paragraph?.number(PARAGRAPH.indent) ?? 0,
    quoteLevel: paragraph?.number(PARAGRAPH.quoteLevel) ?? 0,
    start: paragraph?.number(PARAGRAPH.start) || undefined,
    isChecked: style === CHECKLIST_STYLE ? isChecked : undefined,
    ...STYLES[style],
  };
}

/** Splits items into stretches that have the same key. */
function stretchesOf<TItem>(items: readonly TItem[], keyOf: (item: TItem) => unknown) {
  const stretches: [TItem, ...TItem[]][] = [];
  for (const item of items) {
    const last = stretches.at(-1);
    if (last && keyOf(last[0]) === keyOf(item)) last.push(item);
    else stretches.push([item]);
  }
  return stretches;
}

/** Notes splits runs as they are typed. This joins those that look alike. */
const joinAlike = (spans: readonly Span[]) =>
  stretchesOf(spans, (span) => JSON.stringify({ ...span, text: '' })).map((alike) => ({
    ...alike[0],
    text: alike.map(({ text }) => text).join(''),
  }));

/** Puts in the text by which Russet stores a raised or lowered span, and a highlight's colour. */
function spellOut(span: Span, before: Span | undefined): Span {
  const { shift, colour } = span;
  let { text } = span;
  if (shift) text = text.replace(/[^<\u2028\ufffc]+/g, `<${shift}>$&</${shift}>`);
  if (colour && colour !== (before?.colour ?? 'yellow')) text = COLOUR_DOTS[colour] + text;
  return { ...span, text };
}

/** In Notes a tag is an object, which other text may touch. In Russet it would run on into that text. */
function setTagApart(span: Span, at: number, spans: readonly Span[]): Span {
  if (!span.attachment?.type.endsWith('.hashtag')) return span;
  const before = /[^\s([{"'“‘\u2028\ufffc]$/.test(spans[at - 1]?.text ?? '') ? ' ' : '';
  const after = /^[\p{L}\p{N}_/\ufffc-]/u.test(spans[at + 1]?.text ?? '') ? ' ' : '';
  return { ...span, text: before + span.text + after };
}

/** Only text takes marks. */
export const withMark = (nodes: readonly Node[], mark: Mark) =>
  nodes.map((node) => (node.isText ? node.mark(mark.addToSet(node.marks)) : node));

function nodesOf({ text, marks: names, attachment }: Span, references: References) {
  const marks = names.map((name) => schema.mark(name));
  return text.split(/([\u2028\ufffc])/).flatMap((part) => {
    if (part === LINE_SEPARATOR) return schema.node('hard_break');
    if (part !== PLACEHOLDER) return part ? schema.text(part, marks) : [];
    const nodes = attachment ? references.attachment(attachment.identifier, attachment.type) : [];
    return marks.reduce(withMark, nodes);
  });
}

function toLine(spans: Span[], paragraph: Message | undefined, references: References): Line {
  const line = readParagraphStyle(paragraph);
  // A code block holds only text, so a monospaced line that has more is a paragraph of code.
  const hasMore = (span: Span) =>
    span.attachment || span.marks.includes('strike') || (span.link && span.link !== span.text);
  const code = line.kind === 'code' ? joinAlike(spans) : undefined;
  if (code && !code.some(hasMore)) {
    const text = code
      .map((span) => (span.shift ? withCaret(span.text, span.shift) : span.text))
      .join('')
      .replaceAll(LINE_SEPARATOR, '\n');
    return { ...line, content: text ? [schema.text(text)] : [] };
  }
  const marksIn = ({ marks }: Span): MarkName[] => {
    if (line.kind === 'code') return [...marks, 'code'];
    return line.headingLevel ? marks.filter((name) => name !== 'bold') : marks;
  };
  const joined = joinAlike(spans.map((span) => ({ ...span, marks: marksIn(span) })));
  const spelled = joined.map((span, at) => spellOut(span, joined[at - 1])).map(setTagApart);
  const content = stretchesOf(spelled, ({ link }) => link).flatMap((stretch) => {
    const nodes = stretch.flatMap((span) => nodesOf(span, references));
    return stretch[0].link ? references.link(stretch[0].link, nodes) : nodes;
  });
  return { ...line, kind: line.kind === 'code' ? 'text' : line.kind, content };
}

export const plainTextOf = (styledText: Message) => styledText.text(TEXT.string);

export function readLines(styledText: Message, references: References) {
  const text = plainTextOf(styledText);
  const lines: Line[] = [];
  let spans: Span[] = [];
  let paragraph: Message | undefined;

  function add(piece: string, style: Style) {
    for (const [index, part] of piece.split(LINE_END).entries()) {
      if (index > 0) endLine();
      if (part) spans.push({ ...style, text: part });
    }
  }

  function endLine() {
    lines.push(toLine(spans, paragraph, references));
    spans = [];
  }

  let at = 0;
  let runEnd = 0;
  for (const run of styledText.messages(TEXT.runs)) {
    const length = run.number(RUN.length) ?? 0;
    if (length <= 0) continue;
    paragraph = run.message(RUN.paragraph);
    runEnd += length;
    // A run may end between the two halves of an emoji.
    const end = /[\udc00-\udfff]/.test(text.charAt(runEnd)) ? runEnd + 1 : runEnd;
    add(text.slice(at, end), readStyle(run));
    at = end;
  }
  // Text that no run covers is kept too.
  if (at < text.length) paragraph = undefined;
  add(text.slice(at), { marks: [], link: '' });
  if (spans.length > 0) endLine();
  return lines;
}
