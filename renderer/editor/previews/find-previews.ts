import type { Node } from 'prosemirror-model';
import { languageWord } from '../code/languages.js';
import type { LinkServices } from '../note-links/services.js';
import { findCallout } from './callouts.js';
import { diagramPreview } from './diagrams.js';
import { findFootnotes, type FootnoteNumbers } from './footnotes.js';
import { mathsBlockPreview, mathsPreview } from './maths.js';
import type { Preview } from './preview.js';
import { readParagraph } from './read-paragraph.js';
import { wikiLinkPreview } from './wiki-links.js';

export type NoteContext = { links: LinkServices; footnotes: FootnoteNumbers };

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

/** The previews in a paragraph or a block of code. */
export function findPreviews(block: Node, opensQuote: boolean, note: NoteContext): Preview[] {
  if (block.type.spec.code) return [previewOfCode(block) ?? []].flat();
  const { literals, prose } = readParagraph(block);
  const callout = opensQuote ? findCallout(prose) : undefined;
  return [
    callout,
    ...literals.map(
      ({ source, from }) => mathsPreview(source, from) ?? wikiLinkPreview(source, from, note.links),
    ),
    ...findFootnotes(prose, note.footnotes),
  ].filter((preview) => preview !== undefined);
}
