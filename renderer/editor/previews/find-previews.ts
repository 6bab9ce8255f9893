import { DOMSerializer, type Node } from 'prosemirror-model';
import { schema } from '../../../shared/richtext/schema.js';
import { embedTargetOf } from '../../../shared/richtext/wiki-links.js';
import { languageWord } from '../code/languages.js';
import type { LinkServices } from '../note-links/services.js';
import { findCallout } from './callouts.js';
import { diagramPreview } from './diagrams.js';
import { embedPreview } from './embeds.js';
import { findFootnotes, numberFootnotes, type FootnoteNumbers } from './footnotes.js';
import { mathsBlockPreview, mathsPreview } from './maths.js';
import type { Drawing, Preview } from './preview.js';
import { readParagraph, type Literal } from './read-paragraph.js';
import { findBlockId, findColours, findTaggedText } from './small-marks.js';
import { wikiLinkPreview } from './wiki-links.js';

export type NoteContext = {
  links: LinkServices;
  footnotes: FootnoteNumbers;
  /** The note is itself embedded. Its own embeds are then only named, so that none can hold itself. */
  isEmbedded?: boolean;
};

function previewOfCode({ attrs, textContent }: Node) {
  if (textContent.trim() === '') return undefined;
  switch (languageWord(attrs.language)) {
    case 'math':
      return mathsBlockPreview(textContent);
    case 'mermaid':
      return diagramPreview(textContent);
    default:
      return undefined;
  }
}

function previewOfLiteral(
  { source, from }: Literal,
  block: Node,
  { links, isEmbedded }: NoteContext,
) {
  if (!source.startsWith('![[') || isEmbedded) {
    return mathsPreview(source, from) ?? wikiLinkPreview(source, from, links);
  }
  return embedPreview(source, from, {
    target: embedTargetOf(source, block.nodeAt(from)?.marks ?? []),
    links,
    drawInside: (elements, doc, drawing) => drawEmbedded(elements, doc, drawing, links),
  });
}

/** The previews in a paragraph or a block of code, in order. Of two that overlap, the first is kept. */
export function findPreviews(block: Node, opensQuote: boolean, note: NoteContext): Preview[] {
  if (block.type.spec.code) return [previewOfCode(block) ?? []].flat();
  const { literals, prose } = readParagraph(block);
  const found = [
    opensQuote ? findCallout(prose) : undefined,
    ...literals.map((literal) => previewOfLiteral(literal, block, note)),
    ...findFootnotes(prose, note.footnotes),
    ...findTaggedText(block, prose),
    ...findColours(block, prose),
    findBlockId(prose),
  ].filter((preview) => preview !== undefined);
  const kept: Preview[] = [];
  for (const preview of found.sort((a, b) => a.from - b.from)) {
    if (preview.from >= (kept.at(-1)?.to ?? 0)) kept.push(preview);
  }
  return kept;
}

/** A line's elements, with a drawing in place of each source. */
function drawLine(
  block: Node,
  previews: readonly Preview[],
  pictures: Element[],
  drawing: Drawing,
) {
  const serializer = DOMSerializer.fromSchema(schema);
  const inert = document.implementation.createHTMLDocument();
  const parts: globalThis.Node[] = [];
  function addText(from: number, to: number, className = '') {
    const part = Object.assign(document.createElement('span'), { className });
    const text = serializer.serializeFragment(block.content.cut(from, to), { document: inert });
    for (const copy of text.querySelectorAll('img')) copy.replaceWith(pictures.shift() ?? '');
    part.append(text);
    parts.push(part);
  }

  addText(0, previews[0]?.from ?? 0);
  for (const [at, { to, styled, draw }] of previews.entries()) {
    const next = previews[at + 1]?.from ?? block.content.size;
    const styledEnd = Math.min(styled?.to ?? to, next);
    const element = draw(drawing);
    element.classList.add('preview');
    parts.push(element);
    addText(to, styledEnd, styled?.className);
    addText(styledEnd, next);
  }
  return parts.filter((part, at) => at > 0 || part.hasChildNodes());
}

/** Draws the previews of an embedded note, which has elements and no editor. */
function drawEmbedded(elements: ParentNode, doc: Node, around: Drawing, links: LinkServices) {
  const note = { links, footnotes: numberFootnotes(doc), isEmbedded: true };
  const drawing = { ...around, sourceEnd: () => undefined, isOpen: false };
  const lines = [...elements.querySelectorAll('p, h1, h2, h3, h4, h5, h6, pre > code')];
  doc.descendants((block, _pos, parent, index) => {
    if (!block.isTextblock) return true;
    const line = lines.shift();
    const previews = findPreviews(block, parent?.type.name === 'blockquote' && index === 0, note);
    if (line && previews.length > 0) {
      line.replaceChildren(
        ...drawLine(block, previews, [...line.querySelectorAll('img')], drawing),
      );
    }
    return false;
  });
}
