import type { EmbeddedNote } from '../../../shared/notes/embed-actions.js';
import type { LinkSuggestion, LinkTarget } from '../../../shared/notes/links.js';
import type { EmbedTarget } from '../../../shared/richtext/wiki-links.js';
import type { Unsubscribe } from '../../../shared/workspace/index.js';

/** A place in a note: the heading that an address's fragment names, or its link to another note. */
export type Place = { fragment: string } | { linkTo: string };

export type LinkControls = {
  /** Follows the link that the cursor is in or beside. Returns whether there is one. */
  followAtCursor: () => boolean;
  goTo: (place: Place) => void;
};

/** The link that the cursor is in or the pointer rests on. */
export type LinkCard = {
  href: string;
  anchor: DOMRect;
  /** Puts the cursor in the link. */
  select: () => void;
  remove: () => void;
};

/** What links need of the app, for one note. */
export type LinkServices = {
  suggest: (typed: string) => Promise<(LinkSuggestion & { folder: string })[]>;
  /** Makes a note beside this one, and returns its id. */
  create: (title: string) => Promise<string>;
  /** The id of a note that has a title, this note first. No title at all names this note. */
  findByTitle: (title: string) => Promise<string | undefined>;
  /** Tells the user that no note has a title. */
  reportMissing: (title: string) => void;
  /** Calls back with a note as it is, `null` if there is none, and again whenever that changes. */
  watch: (noteId: string, show: (target: LinkTarget | null) => void) => Unsubscribe;
  titleOf: (noteId: string) => Promise<string | undefined>;
  follow: (href: string) => void;
  readEmbed: (target: EmbedTarget) => Promise<EmbeddedNote>;
  /** Calls back when any note may have changed. */
  onNotesChanged: (listener: () => void) => Unsubscribe;
  /** As `showPicture` in host/pictures.ts. */
  showPicture: (image: HTMLImageElement, address: string) => () => void;
  /** Lists the notes that have a tag, which is given without its `#`. */
  showTag: (name: string) => void;
  showCard: (card: LinkCard | undefined) => void;
  attach: (controls: LinkControls) => Unsubscribe;
};
