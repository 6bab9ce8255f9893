// A footnote has *references*, such as `[^1]`, and a *definition*, a row that starts with `[^1]:`.
import type { Node } from 'prosemirror-model';
import type { EditorView } from 'prosemirror-view';
import { createSpan, moveCursorTo, onClick, type Drawing, type Preview } from './preview.js';
import { endOfRow, readParagraph } from './read-paragraph.js';

/** Each footnote's number, by its label in lower case. A label with no definition has none. */
export type FootnoteNumbers = ReadonlyMap<string, number>;

/** A reference, or the start of a definition. */
type Marker = { label: string; isDefinition: boolean; from: number; to: number; rowEnd: number };

const MARKER = /^\[\^([^\s[\]`]+)\]:|\[\^([^\s[\]`]+)\]/gm;

function markersIn(text: string, start = 0): Marker[] {
  return [...text.matchAll(MARKER)].map(({ 0: source, 1: defined, 2: referred = '', index }) => ({
    label: (defined ?? referred).toLowerCase(),
    isDefinition: defined !== undefined,
    from: start + index,
    to: start + index + source.length,
    rowEnd: start + endOfRow(text, index),
  }));
}

function markersBetween(doc: Node, from = 0, to = doc.content.size) {
  const markers: Marker[] = [];
  doc.nodesBetween(from, to, (block, pos) => {
    if (!block.isTextblock) return true;
    if (block.type.spec.code || !block.textContent.includes('[^')) return false;
    markers.push(...markersIn(readParagraph(block).prose, pos + 1));
    return false;
  });
  return markers;
}

/** Describes the markers in a range. While this stays the same, so do the footnotes' numbers. */
export const footnoteSources = (doc: Node, from: number, to: number) =>
  markersBetween(doc, from, to)
    .map(({ label, isDefinition }) => `${isDefinition} ${label}`)
    .join(' ');

/** Numbers them in the order of their first references. Those that have none come last. */
export function numberFootnotes(doc: Node): FootnoteNumbers {
  const markers = markersBetween(doc);
  const defined = new Set(markers.filter((each) => each.isDefinition).map(({ label }) => label));
  const referred = markers.filter((each) => !each.isDefinition && defined.has(each.label));
  const labels = new Set([...referred.map(({ label }) => label), ...defined]);
  return new Map([...labels].map((label, index) => [label, index + 1]));
}

/** A reference's definition, or a definition's first reference. */
const counterpartOf = ({ state }: EditorView, { label, isDefinition }: Marker) =>
  markersBetween(state.doc).find(
    (each) => each.label === label && each.isDefinition !== isDefinition,
  );

function draw(marker: Marker, number: number, { view }: Drawing) {
  const element = marker.isDefinition
    ? createSpan('footnote-number', `${number}.`)
    : createSpan('footnote-reference', String(number));
  element.role = marker.isDefinition ? 'doc-backlink' : 'doc-noteref';
  onClick(element, () => {
    const other = counterpartOf(view, marker);
    if (other) moveCursorTo(view, other.isDefinition ? other.rowEnd : other.to);
  });
  element.addEventListener('pointerenter', () => {
    const other = counterpartOf(view, marker);
    if (other?.isDefinition) {
      element.title = view.state.doc.textBetween(other.to, other.rowEnd).trim();
    }
  });
  return element;
}

export function findFootnotes(text: string, numbers: FootnoteNumbers): Preview[] {
  return markersIn(text).flatMap((marker) => {
    const { label, isDefinition, from, to, rowEnd } = marker;
    const number = numbers.get(label);
    if (number === undefined) return [];
    return {
      from,
      to,
      key: `footnote ${isDefinition} ${number} ${label}`,
      styled: isDefinition ? { from: to, to: rowEnd, className: 'footnote-text' } : undefined,
      draw: (drawing: Drawing) => draw(marker, number, drawing),
    };
  });
}
