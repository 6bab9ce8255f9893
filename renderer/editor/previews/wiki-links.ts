import { parseWikiLink } from '../../../shared/richtext/wiki-links.js';
import type { LinkServices } from '../note-links/services.js';
import { followWikiLink } from '../note-links/wiki-link.js';
import { createSpan, onClick, type Preview } from './preview.js';

/** The preview of a literal, if that is a wiki link. An embed is shown as one too. */
export function wikiLinkPreview(source: string, from: number, links: LinkServices) {
  const inside = /^!?\[\[(.*)\]\]$/.exec(source)?.[1];
  if (inside === undefined) return undefined;
  const { title, section, alias } = parseWikiLink(inside);
  const label = alias || [title, section].filter(Boolean).join(' › ');
  if (label === '') return undefined;
  return {
    from,
    to: from + source.length,
    key: `wiki ${source}`,
    draw({ view, sourceEnd }) {
      const element = createSpan('wiki-link', label);
      element.role = 'link';
      if (title) element.title = `Open or create “${title}”`;
      onClick(element, () => {
        const end = sourceEnd();
        if (end !== undefined) void followWikiLink(view, { source, end }, links);
      });
      return element;
    },
  } satisfies Preview;
}
