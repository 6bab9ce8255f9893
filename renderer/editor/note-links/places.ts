import type { Node } from 'prosemirror-model';
import { noteIdFromUrl } from '../../../shared/richtext/addresses.js';
import { tryDecodeUri } from '../../../shared/richtext/html/links.js';
import { endOfFirst, findPlace } from '../../../shared/richtext/places.js';
import { schema } from '../../../shared/richtext/schema.js';
import type { Place } from './services.js';

/** Where the cursor goes for a place, if the note has it. */
export function positionOf(doc: Node, place: Place) {
  if ('fragment' in place) return findPlace(doc, tryDecodeUri(place.fragment));
  return endOfFirst(doc, ({ attrs, marks }) => {
    const href = schema.marks.link.isInSet(marks)?.attrs.href as string | undefined;
    return (attrs.noteId ?? noteIdFromUrl(href ?? '')) === place.linkTo;
  });
}
