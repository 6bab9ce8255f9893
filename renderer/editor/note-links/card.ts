import { Plugin, TextSelection } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { schema } from '../../../shared/richtext/schema.js';
import { linkAround, linkAt, type Link } from '../links.js';
import type { LinkServices } from './services.js';
import { trackPosition, type TrackedPosition } from './track-position.js';

/** How long the pointer rests on a link before its card shows. */
const REST_MS = 450;
/** Time for the pointer to cross from the link to its card. */
const LEAVE_MS = 250;

const NAVIGATION_OR_MODIFIER = /^(Arrow.+|Home|End|Page.+|Shift|Control|Alt|Meta)$/;

function trackLinks(view: EditorView, services: LinkServices) {
  let hovered: TrackedPosition | undefined;
  let timer: number | undefined;
  let isTyping = false;
  /** The link and anchor of the card on show, as JSON, or '' if there is none. */
  let shown = '';

  function linkToShow() {
    const { doc, selection } = view.state;
    const pos = hovered?.();
    if (typeof pos === 'number') return linkAround(doc.resolve(pos));
    const link = !isTyping && selection.empty && view.hasFocus() ? linkAt(view.state) : undefined;
    // At its edge, the cursor is beside the link.
    return link && link.from < selection.from && selection.from < link.to ? link : undefined;
  }

  /** A rectangle that spans the link's lines, unless they are scrolled out of view. */
  function anchorOf({ from, to }: Link) {
    const start = view.coordsAtPos(from, 1);
    const end = view.coordsAtPos(to, -1);
    const pane = view.dom.closest('[data-note-scroller]')?.getBoundingClientRect();
    if (pane && (end.bottom < pane.top || start.top > pane.bottom)) return undefined;
    return new DOMRect(Math.min(start.left, end.left), start.top, 0, end.bottom - start.top);
  }

  function update() {
    const link = linkToShow();
    const anchor = link && anchorOf(link);
    const next = anchor ? JSON.stringify([link, anchor]) : '';
    if (next === shown) return;
    shown = next;
    if (!link || !anchor) return services.showCard(undefined);
    services.showCard({
      href: link.href,
      anchor,
      select() {
        hovered = undefined;
        if (linkAt(view.state)?.from !== link.from) {
          view.dispatch(
            view.state.tr.setSelection(TextSelection.create(view.state.doc, link.from + 1)),
          );
        }
        view.focus();
      },
      remove: () => view.dispatch(view.state.tr.removeMark(link.from, link.to, schema.marks.link)),
    });
  }

  function hover(link: Element | undefined) {
    clearTimeout(timer);
    const isThere = link && view.dom.contains(link);
    hovered = isThere ? trackPosition(view, view.posAtDOM(link, 0) + 1) : undefined;
    update();
  }

  function onPointerOver({ target, buttons }: MouseEvent) {
    clearTimeout(timer);
    if (!(target instanceof Element) || target.closest('[data-link-card]')) return;
    const link = buttons === 0 && view.dom.contains(target) && target.closest('a[href]');
    if (link && link.closest('[contenteditable]') === view.dom) {
      timer = window.setTimeout(() => hover(link), REST_MS);
    } else if (hovered) {
      timer = window.setTimeout(() => hover(undefined), LEAVE_MS);
    }
  }

  function onScroll() {
    if (shown) update();
  }

  function setTyping(next: boolean) {
    isTyping = next;
    clearTimeout(timer);
    if (hovered || shown) hover(undefined);
  }

  const listening = new AbortController();
  const { signal } = listening;
  window.addEventListener('mouseover', onPointerOver, { signal });
  window.addEventListener('scroll', onScroll, { signal, capture: true });
  window.addEventListener('resize', update, { signal });
  view.dom.addEventListener('blur', update, { signal });
  view.dom.addEventListener('focus', update, { signal });
  view.dom.addEventListener('mousedown', () => setTyping(false), { signal });
  view.dom.addEventListener('keydown', ({ key }) => setTyping(!NAVIGATION_OR_MODIFIER.test(key)), {
    signal,
    capture: true,
  });

  return {
    update,
    destroy() {
      clearTimeout(timer);
      listening.abort();
      services.showCard(undefined);
    },
  };
}

/** Tells the app which link to show a card for. It must come after y-prosemirror's own plugin. */
export const linkCard = (services: LinkServices) =>
  new Plugin({ view: (view) => trackLinks(view, services) });
