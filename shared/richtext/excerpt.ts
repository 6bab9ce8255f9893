import type { ContentHandle } from '../workspace/index.js';
import { entryAsDocument } from './content.js';
import { blocksAt } from './places.js';
import { schema } from './schema.js';

/** In ProseMirror's positions, which are about a character each. */
const MAX_SIZE = 20_000;

/** What an embed shows, as JSON: a note below its title, or one of its places if it has that. */
export function excerptOf(body: ContentHandle, place: string) {
  const doc = entryAsDocument(body.timeline.current);
  const belowTitle = doc.children.slice(
    doc.firstChild?.isTextblock && doc.firstChild.textContent ? 1 : 0,
  );
  const blocks = place ? blocksAt(doc, place) : belowTitle;
  if (!blocks) return undefined;
  const whole = schema.nodes.doc.create(null, blocks);
  const isCut = whole.content.size > MAX_SIZE;
  return { doc: (isCut ? whole.cut(0, MAX_SIZE) : whole).toJSON() as unknown, isCut };
}
