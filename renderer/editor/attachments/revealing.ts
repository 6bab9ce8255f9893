import type { EditorView } from 'prosemirror-view';
import type { FileMatch } from '../../../shared/notes/file-texts.js';

/** The page that a search has found in each attachment, until it has been shown. */
const wantedPages = new WeakMap<Element, number>();

/** Call it again once a PDF's pages are laid out. */
export function showWantedPage(attachment: Element) {
  const wanted = wantedPages.get(attachment);
  if (wanted === undefined) return;
  const page = attachment.querySelector(`[data-page="${wanted}"]`);
  (page ?? attachment).scrollIntoView({ block: 'nearest', inline: 'start' });
  if (page) wantedPages.delete(attachment);
}

/** Scrolls to the attachment, and the page of it, in which a search has found its words. */
export function revealFile(view: EditorView, { hash, page }: FileMatch) {
  let attachment: Element | undefined;
  view.state.doc.descendants(({ attrs }, pos) => {
    if (attrs.hash === hash) attachment ??= view.nodeDOM(pos) as Element;
    return !attachment;
  });
  if (!attachment) return;
  wantedPages.set(attachment, page);
  showWantedPage(attachment);
}
