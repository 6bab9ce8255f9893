import type { Node } from 'prosemirror-model';
import { fold } from '../../../shared/notes/search-text.js';
import { noteIdFromUrl } from '../../../shared/richtext/addresses.js';
import { tryDecodeUri } from '../../../shared/richtext/html/links.js';
import { schema } from '../../../shared/richtext/schema.js';
import type { Place } from './services.js';

/** Letters and digits only, so that `Next steps?`, `Next%20steps` and `next-steps` are alike. */
const slugOf = (text: string) => fold(text).replace(/[^\p{L}\p{N}]/gu, '');

/** The end of the first node that fits, or of its text if it has any. */
function endOfFirst(doc: Node, fits: (node: Node) => boolean) {
  let end: number | undefined;
  doc.descendants((node, pos) => {
    if (end === undefined && fits(node)) {
      const after = pos + node.nodeSize;
      end = node.isTextblock ? after - 1 : after;
    }
    return end === undefined;
  });
  return end;
}

function headingNamed(doc: Node, name: string) {
  const slug = slugOf(name);
  if (slug === '') return undefined;
  return endOfFirst(doc, (node) => Boolean(node.attrs.level) && slugOf(node.textContent) === slug);
}

/** Obsidian names a block by ending it with an id, such as `^a1b2c3`. */
const blockWithId = (doc: Node, id: string) =>
  endOfFirst(doc, (node) => node.isTextblock && node.textContent.trimEnd().endsWith(id));

/** Where the cursor goes for a place, if the note has it. */
export function positionOf(doc: Node, place: Place) {
  if ('fragment' in place) {
    const name = tryDecodeUri(place.fragment);
    if (name.startsWith('^')) return blockWithId(doc, name);
    // `Plans#Spring` is the heading Spring under Plans.
    return headingNamed(doc, name) ?? headingNamed(doc, name.split('#').at(-1) ?? '');
  }
  return endOfFirst(doc, ({ attrs, marks }) => {
    const href = schema.marks.link.isInSet(marks)?.attrs.href as string | undefined;
    return (attrs.noteId ?? noteIdFromUrl(href ?? '')) === place.linkTo;
  });
}
