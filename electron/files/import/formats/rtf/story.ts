// A story is one flow of text: the body, a footnote or a text box. RTF has no tags around a paragraph,
// a cell or a row, only a word at the end of each. A story gathers what comes before, and writes HTML.
import { indentStyle, itemStyle, MARKER_STYLE } from '../document.js';
import { escapeHtml } from '../../../../../shared/richtext/html/escape.js';

/** Lengths are in twips, of which a point has 20. */
export type ParagraphFormat = {
  heading?: number;
  isInTable?: boolean;
  listLevel?: number;
  indent?: number;
  /** Negative if the first line hangs out, as a list item's does. */
  firstIndent?: number;
};

type Run = { text: string; css: string; href?: string };
/** `edges` are where its cells end. */
type Row = { cells: string[]; edges: number[] };

const LIST_INDENT = 360;
const EDGE_TOLERANCE = 30;
/**
 * Some programs write a list as paragraphs that start with a marker and a tab. Letters stay as text, as
 * they may be a word, such as `Q.` in an interview.
 */
const TYPED_MARKER = /^([•◦▪·–-]|\(?\d{1,4}[.)]) ?\t */;

function runToHtml({ text, css, href }: Run, inner = escapeHtml(text)) {
  const styled = css ? `<span style="${css}">${inner}</span>` : inner;
  return href ? `<a href="${escapeHtml(href)}">${styled}</a>` : styled;
}

function tableToHtml(rows: readonly Row[]) {
  const columns = rows.reduce((most, row) => (row.cells.length > most.cells.length ? row : most));
  const columnsUpTo = (edge = -Infinity) =>
    columns.edges.findLastIndex((each) => each <= edge + EDGE_TOLERANCE);
  const html = rows.map(({ cells, edges }) => {
    const isShort = cells.length < columns.cells.length;
    const spanAt = (at: number) =>
      isShort ? columnsUpTo(edges[at]) - columnsUpTo(edges[at - 1]) : 1;
    const each = cells.map((cell, at) => `<td colspan="${Math.max(spanAt(at), 1)}">${cell}</td>`);
    return `<tr>${each.join('')}</tr>`;
  });
  return `<table>${html.join('')}</table>`;
}

export function createStory() {
  let html = '';
  let line = '';
  /** The text that is not yet in `line`, as more in the same format may follow. */
  let run: Run | undefined;
  let marker: string | undefined;
  /** Blocks that are anchored in this paragraph, and follow it. */
  let after = '';
  let cell = '';
  let cells: string[] = [];
  let edges: number[] = [];
  let rows: Row[] = [];

  function endRun() {
    if (run) line += runToHtml(run);
    run = undefined;
  }

  function takeParagraph({ heading, listLevel, indent = 0, firstIndent = 0 }: ParagraphFormat) {
    endRun();
    const typed = firstIndent < 0 ? TYPED_MARKER.exec(line) : null;
    const label = marker ?? typed?.[1];
    const content = marker === undefined ? line.slice(typed?.[0].length) : line.trimStart();
    const tag = heading ? `h${heading}` : 'p';
    const level = listLevel ?? Math.max(Math.round(indent / LIST_INDENT), 0);
    const start = label
      ? `<${tag} style="${itemStyle(level)}"><span style="${MARKER_STYLE}">${escapeHtml(label)} </span>`
      : `<${tag} style="${indentStyle(indent + Math.max(firstIndent, 0))}">`;
    const paragraph = `${start}${content || '<br>'}</${tag}>${after}`;
    line = '';
    after = '';
    marker = undefined;
    return paragraph;
  }

  function endRow() {
    if (cells.length > 0) rows.push({ cells, edges });
    cells = [];
  }

  function endTable() {
    endRow();
    if (rows.length > 0) html += tableToHtml(rows);
    html += cell;
    rows = [];
    cell = '';
  }

  const hasLine = () => Boolean(line || run || after);

  function endParagraph(format: ParagraphFormat) {
    if (format.isInTable) {
      cell += takeParagraph(format);
      return;
    }
    endTable();
    html += takeParagraph(format);
  }

  return {
    addText(text: string, css: string, href?: string) {
      if (run?.css !== css || run.href !== href) endRun();
      run ??= { text: '', css, href };
      run.text += text;
    },
    addHtml(inline: string, href?: string) {
      endRun();
      line += runToHtml({ text: '', css: '', href }, inline);
    },
    addAfterParagraph(blocks: string) {
      after += blocks;
    },
    /** Makes this paragraph a list item. */
    setMarker(text: string) {
      marker = text;
    },
    startRowFormat() {
      edges = [];
    },
    addCellEdge: (edge: number) => edges.push(edge),
    endParagraph,
    endCell(format: ParagraphFormat) {
      cells.push(cell + (hasLine() ? takeParagraph({ ...format, indent: 0 }) : ''));
      cell = '';
    },
    endRow,
    finish(format: ParagraphFormat = {}) {
      if (hasLine()) endParagraph(format);
      endTable();
      return html;
    },
  };
}

export type Story = ReturnType<typeof createStory>;
