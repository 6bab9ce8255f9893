import type { Element } from 'domhandler';
import type { Node } from 'prosemirror-model';

export type Picture = {
  src: string;
  alt: string;
  title: string | null;
  /** In pixels, if the page gives one. */
  width: number | null;
  /** Where the link around the picture leads. */
  href: string | null;
};

/** A hook that returns `undefined` leaves the reader to do as it would without it. */
export type HtmlOptions = {
  /** Whether `<tag/>` closes itself, as in Evernote's notes. */
  isXhtml?: boolean;
  /** Whether to add the address of a link that has no words, or that is in a code block. */
  keepsEveryAddress?: boolean;
  /** Told of a change in meaning, once for each kind. */
  warn?: (message: string) => void;
  /** The inline node for a picture. It is not asked about tracking pixels, icons or emoji. */
  image?: (picture: Picture) => Node | undefined;
  /** Another address for a link, '' for none, or an inline node to stand in place of all that it holds. */
  link?: (href: string, text: string) => string | Node | undefined;
  /**
   * Inline nodes or blocks to stand in place of an element and all that it holds. It is asked about
   * hidden elements too, but not about a table's rows and cells.
   */
  element?: (element: Element) => Node | readonly Node[] | undefined;
};
