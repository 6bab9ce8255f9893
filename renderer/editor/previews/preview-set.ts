// Turns a note's previews into decorations, and keeps those up to date as the note changes.
import type { Node } from 'prosemirror-model';
import type { Transaction } from 'prosemirror-state';
import { Decoration, DecorationSet } from 'prosemirror-view';
import '../../styles/previews.css';
import type { ChangedRange } from '../changed-blocks.js';
import type { LinkServices } from '../note-links/services.js';
import { findPreviews, type NoteContext } from './find-previews.js';
import { footnoteSources, numberFootnotes } from './footnotes.js';
import type { Preview } from './preview.js';

export type PreviewSet = {
  after: (tr: Transaction, changed: ChangedRange) => PreviewSet;
  /** A preview whose source touches one of the positions is open. */
  decorations: (openAt: readonly number[]) => DecorationSet;
};

type Spec = { role: 'source' | 'drawing' | 'style'; preview: Preview };

/** By a drawing's element, which can pass from one decoration to another. */
const endings = new WeakMap<globalThis.Node, AbortController>();

const specOf = (decoration: Decoration) => decoration.spec as Spec;

/** The source, hidden or open, and its drawing. */
function decorate(preview: Preview, from: number, to: number, isOpen: boolean) {
  const look = isOpen
    ? { class: 'preview-open' }
    : { class: 'preview-source', 'aria-hidden': 'true' };
  const source = { ...look, spellcheck: 'false' };
  // A hidden drawing goes before its source. At the end of a line the cursor could go behind it, where
  // a word that is being composed doubles its first letter.
  const isFirst = isOpen && !preview.isBlock;
  return [
    Decoration.inline(from, to, source, { role: 'source', preview }),
    Decoration.widget(
      isFirst ? from : to,
      (view, sourceEnd) => {
        const ending = new AbortController();
        const element = preview.draw({ view, sourceEnd, isOpen, signal: ending.signal });
        endings.set(element, ending);
        element.classList.add('preview');
        element.toggleAttribute('data-open', isOpen);
        return element;
      },
      // The cursor at the end of an open block's source is before the drawing.
      {
        role: 'drawing',
        preview,
        key: `${isOpen} ${preview.key}`,
        side: isOpen && !isFirst ? 1 : -1,
        marks: [],
        destroy: (element) => endings.get(element)?.abort(),
      },
    ),
  ];
}

function decorateBetween(doc: Node, from: number, to: number, note: NoteContext) {
  const decorations: Decoration[] = [];
  doc.nodesBetween(from, to, (block, pos, parent, index) => {
    if (!block.isTextblock) return true;
    const start = pos + 1;
    const opensQuote = parent?.type.name === 'blockquote' && index === 0;
    for (const preview of findPreviews(block, opensQuote, note)) {
      const end = start + preview.to;
      decorations.push(...decorate(preview, start + preview.from, end, false));
      const { styled } = preview;
      if (!styled || styled.from === styled.to) continue;
      const style = { class: styled.className };
      decorations.push(
        Decoration.inline(start + styled.from, start + styled.to, style, { role: 'style' }),
      );
    }
    return false;
  });
  return decorations;
}

/** Widens a range to the whole lines in it and next to it, since a neighbour may now open a quote. */
function withNeighbours(doc: Node, { from, to }: ChangedRange) {
  const range = { from, to };
  doc.nodesBetween(Math.max(0, from - 2), Math.min(doc.content.size, to + 2), (block, pos) => {
    if (!block.isTextblock) return true;
    range.from = Math.min(range.from, pos + 1);
    range.to = Math.max(range.to, pos + block.nodeSize - 1);
    return false;
  });
  return range;
}

function open(doc: Node, closed: DecorationSet, positions: readonly number[]) {
  let shown = closed;
  for (const pos of positions) {
    for (const source of shown.find(pos, pos, ({ role }: Spec) => role === 'source')) {
      const { from, to } = source;
      const { preview } = specOf(source);
      const parts = shown.find(from, to, (spec: Spec) => spec.preview === preview);
      shown = shown.remove(parts).add(doc, decorate(preview, from, to, true));
    }
  }
  return shown;
}

function toSet(doc: Node, closed: DecorationSet, note: NoteContext): PreviewSet {
  return {
    decorations: (openAt) => open(doc, closed, openAt),
    after(tr, changed) {
      const { from, to } = withNeighbours(tr.doc, changed);
      const oldTo = to - (tr.doc.content.size - doc.content.size);
      const isRenumbered = footnoteSources(doc, from, oldTo) !== footnoteSources(tr.doc, from, to);
      if (isRenumbered) return createPreviewSet(tr.doc, note.links);
      const moved = closed.map(changed.mapping, tr.doc);
      const kept = moved.remove(moved.find(from, to));
      return toSet(tr.doc, kept.add(tr.doc, decorateBetween(tr.doc, from, to, note)), note);
    },
  };
}

export function createPreviewSet(doc: Node, links: LinkServices) {
  const note = { links, footnotes: numberFootnotes(doc) };
  const decorations = decorateBetween(doc, 0, doc.content.size, note);
  return toSet(doc, DecorationSet.create(doc, decorations), note);
}
