import { Plugin, type EditorState } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { noteUrl } from '../../../shared/richtext/addresses.js';
import { isFollowableUrl } from '../../../shared/richtext/links.js';
import { schema } from '../../../shared/richtext/schema.js';
import { jumpTo } from '../jump.js';
import { linkAt } from '../links.js';
import { linkCard } from './card.js';
import { noteCompletion } from './completion.js';
import type { LinkServices, Place } from './services.js';
import { noteLinkView } from './link-view.js';
import { addressPasting } from './pasting.js';
import { positionOf } from './places.js';
import { followWikiLink, wikiLinkAtCursor } from './wiki-link.js';

const { note_link: noteLink } = schema.nodes;

/** The address of the link that the cursor is in or beside. */
function hrefAtCursor(state: EditorState) {
  const { $from, empty } = state.selection;
  const beside = [$from.nodeAfter, empty ? $from.nodeBefore : null];
  const noteId = beside.find((node) => node?.type === noteLink)?.attrs.noteId as string | undefined;
  return noteId ? noteUrl(noteId) : linkAt(state)?.href;
}

function followAtCursor(view: EditorView, services: LinkServices) {
  const href = hrefAtCursor(view.state);
  const wikiLink = wikiLinkAtCursor(view);
  if (href) services.follow(href);
  else if (wikiLink) void followWikiLink(view, wikiLink, services);
  return Boolean(href ?? wikiLink);
}

function goTo(view: EditorView, place: Place) {
  const pos = view.isDestroyed ? undefined : positionOf(view.state.doc, place);
  if (pos !== undefined) jumpTo(view, pos);
}

/** These plugins must come after y-prosemirror's own plugin, and before other lists and the keymaps. */
export const noteLinks = (services: LinkServices) => [
  ...noteCompletion(services),
  linkCard(services),
  addressPasting(services),
  new Plugin({
    props: {
      nodeViews: { note_link: noteLinkView(services) },
      // A click follows the link, and must not leave it selected for the next keystroke to replace.
      handleClick: (_view, _pos, { target }) =>
        target instanceof Element && target.matches('[data-note-link]'),
      handleDOMEvents: {
        click(_view, event) {
          const href = (event.target as Element).closest('a')?.getAttribute('href');
          if (!href || !isFollowableUrl(href)) return false;
          event.preventDefault();
          // From the keyboard or a screen reader, which ProseMirror does not count as a click.
          if (event.detail === 0) services.follow(href);
          return false;
        },
      },
    },
    view: (view) => ({
      destroy: services.attach({
        followAtCursor: () => followAtCursor(view, services),
        goTo: (place) => goTo(view, place),
      }),
    }),
  }),
];
