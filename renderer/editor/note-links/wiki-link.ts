// A wiki link is the text `[[Title#Heading|label]]`. It names a note by its title, so it can lead to one
// that is yet to be made. Following it makes it a link by id, which outlasts a change of title.
import type { EditorView } from 'prosemirror-view';
import { noteUrl } from '../../../shared/richtext/addresses.js';
import {
  embedTargetOf,
  parseWikiLink,
  WIKI_LINKS,
  wikiLinkNode,
} from '../../../shared/richtext/wiki-links.js';
import { shareRun } from '../../../shared/workspace/share-run.js';
import type { LinkServices } from './services.js';
import { trackPosition } from './track-position.js';

/** Where a wiki link ends, and its text with the brackets. */
export type WrittenLink = { end: number; source: string };

/** The wiki link or embed that the cursor is in or beside. */
export function wikiLinkAtCursor({ state }: EditorView): WrittenLink | undefined {
  const { $from } = state.selection;
  const { parent, parentOffset } = $from;
  if (!parent.isTextblock || parent.type.spec.code) return undefined;
  const text = parent.textBetween(0, parent.content.size, undefined, '\n');
  for (const { 0: source, index } of text.matchAll(WIKI_LINKS)) {
    const end = index + source.length;
    if (index <= parentOffset && parentOffset <= end) return { source, end: $from.start() + end };
  }
  return undefined;
}

async function follow(view: EditorView, written: WrittenLink, links: LinkServices) {
  const { source } = written;
  const isEmbed = source.startsWith('!');
  const link = parseWikiLink(source.slice(source.indexOf('[[') + '[['.length, -']]'.length));
  const goTo = (id: string) => links.follow(`${noteUrl(id)}#${encodeURIComponent(link.section)}`);
  if (isEmbed) {
    const marks = view.state.doc.nodeAt(written.end - 1)?.marks ?? [];
    const note = await links.readEmbed(embedTargetOf(source, marks));
    return note.state === 'missing' ? links.reportMissing(link.title) : goTo(note.id);
  }
  const locateEnd = trackPosition(view, written.end);
  const found = await links.findByTitle(link.title);
  if (!found && !view.editable) return links.reportMissing(link.title);
  const id = found ?? (await links.create(link.title));

  const end = locateEnd() ?? 0;
  const from = end - source.length;
  const { doc, tr } = view.state;
  const isStillThere = from >= 0 && doc.textBetween(from, end, '\n', '\n') === source;
  // A link to a heading in this same note needs no id.
  if (view.editable && isStillThere && link.title !== '') {
    const marks = doc.nodeAt(from)?.marks ?? [];
    view.dispatch(tr.replaceWith(from, end, wikiLinkNode(link, id, marks)));
  }
  goTo(id);
}

/**
 * Opens the note that a wiki link names. If there is none, and this note can be edited, makes it. A
 * second call meanwhile, as from a double click, does nothing more.
 */
export const followWikiLink = shareRun(follow);
