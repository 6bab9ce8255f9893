import { Plugin, TextSelection } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { schema } from '../../../shared/richtext/schema.js';
import { linkAround, linkAt } from '../links.js';
import type { LinkHost } from './host.js';
import { pin } from './pin.js';

const REST_MS = 450;
/** Time for the pointer to cross from the link to its card. */
const LEAVE_MS = 250;

type Link = NonNullable<ReturnType<typeof linkAt>>;

function trackLinks(view: EditorView, host: LinkHost) {
  let hovered: ReturnType<typeof pin> | undefined;
  let timer: number | undefined;
  let isTyping = false;
  let shown = '';

  function linkToShow() {
    const { doc, selection } = view.state;
    const pos = hovered?.();
    if (typeof pos === 'number') return linkAround(doc.resolve(pos));
    const link = !isTyping && selection.empty && view.hasFocus() ? linkAt(view.state) : undefined;
    // At its edge, the cursor is beside the link.
    return link && link.from < selection.from && selection.from < link.to ? link : undefined;
  }

  /** The link's lines, while they are in view. */
  function anchorOf({ from, to }: Link) {
    const [start, end] = [view.coordsAtPos(from, 1), view.coordsAtPos(to, -1)];
    const pane = view.dom.closest('[data-note-scroller]')?.getBoundingClientRect();
    if (pane && (end.bottom < pane.top || start.top > pane.bottom)) return undefined;
    return new DOMRect(Math.min(start.left, end.left), start.top, 0, end.bottom - start.top);
  }

  function update() {
    const link = linkToShow();
    const anchor = link && anchorOf(link);
    if (shown === (shown = anchor ? JSON.stringify([link, anchor]) : '')) return;
    if (!link || !anchor) return host.showCard(undefined);
    host.showCard({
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
    hovered = isThere ? pin(view, view.posAtDOM(link, 0) + 1) : undefined;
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

  function setTyping(is: boolean) {
    isTyping = is;
    clearTimeout(timer);
    if (hovered || shown) hover(undefined);
  }

  const listening = new AbortController();
  const { signal } = listening;
  window.addEventListener('mouseover', onPointerOver, { signal });
  window.addEventListener('scroll', () => shown && update(), { signal, capture: true });
  window.addEventListener('resize', update, { signal });
  view.dom.addEventListener('blur', update, { signal });
  view.dom.addEventListener('focus', update, { signal });
  view.dom.addEventListener('mousedown', () => setTyping(false), { signal });
  view.dom.addEventListener(
    'keydown',
    ({ key }) => setTyping(!/^(Arrow.+|Home|End|Page.+|Shift|Control|Alt|Meta)$/.test(key)),
    { signal, capture: true },
  );

  return {
    update,
    destroy() {
      clearTimeout(timer);
      listening.abort();
      host.showCard(undefined);
    },
  };
}

/** Tells the app which link to show a card for. It must come after y-prosemirror's own plugin. */
export const linkCard = (host: LinkHost) => new Plugin({ view: (view) => trackLinks(view, host) });
