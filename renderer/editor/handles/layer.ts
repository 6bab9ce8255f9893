// What handles have in common: a place over the note, and dragging with a line that shows the drop.
import type { EditorView } from 'prosemirror-view';
import { scrollerOf } from '../long-notes.js';

/** A pointer that has moved no further than this has clicked. */
const CLICK_DISTANCE = 4;
/** Within this distance of the pane's top or bottom, a drag scrolls it. */
const SCROLL_MARGIN = 40;
const SCROLL_SPEED = 0.3;

export type Point = { x: number; y: number };

export type Drag = {
  /** Where a drop at this point would go, as a line on the screen. */
  lineAt: (point: Point) => DOMRect | undefined;
  drop: (point: Point) => void;
  click?: () => void;
};

export type Handle = {
  element: HTMLElement;
  /** Puts it at a rectangle of the screen, or hides it. */
  place: (rect: DOMRect | undefined) => void;
};

export type Layer = {
  /** `start` is called as the handle is pressed. */
  addHandle: (className: string, title: string, start: () => Drag | undefined) => Handle;
  isDragging: () => boolean;
};

export function createLayer(view: EditorView, signal: AbortSignal): Layer {
  // The keyboard and screen readers have commands for all that a handle does.
  const root = Object.assign(document.createElement('div'), {
    className: 'handles',
    ariaHidden: 'true',
  });
  view.dom.after(root);
  signal.addEventListener('abort', () => root.remove());
  const line = addElement('drop-line');
  let isDragging = false;

  function addElement(className: string): Handle {
    const element = root.appendChild(
      Object.assign(document.createElement('div'), { className, hidden: true }),
    );
    function place(rect: DOMRect | undefined) {
      element.hidden = !rect;
      if (!rect) return;
      const origin = root.getBoundingClientRect();
      element.style.left = `${rect.left - origin.left}px`;
      element.style.top = `${rect.top - origin.top}px`;
      element.style.width = `${rect.width}px`;
      element.style.height = `${rect.height}px`;
    }
    return { element, place };
  }

  function scrollNearEdge(y: number) {
    const scroller = scrollerOf(view);
    if (!scroller) return;
    const { top, bottom } = scroller.getBoundingClientRect();
    const beyond = Math.min(0, y - top - SCROLL_MARGIN) + Math.max(0, y - bottom + SCROLL_MARGIN);
    scroller.scrollBy(0, beyond * SCROLL_SPEED);
  }

  function follow(element: HTMLElement, down: PointerEvent, drag: Drag) {
    const listening = new AbortController();
    const options = { signal: listening.signal, capture: true };
    let point: Point = down;
    let hasMoved = false;

    function showDrop() {
      if (signal.aborted) end();
      if (listening.signal.aborted) return;
      if (hasMoved) {
        scrollNearEdge(point.y);
        line.place(drag.lineAt(point));
      }
      requestAnimationFrame(showDrop);
    }

    function end() {
      listening.abort();
      isDragging = false;
      line.place(undefined);
      element.removeAttribute('data-dragging');
    }

    function move(event: PointerEvent) {
      point = event;
      hasMoved ||= Math.hypot(event.x - down.x, event.y - down.y) > CLICK_DISTANCE;
    }

    function release(event: PointerEvent) {
      end();
      if (!view.editable) return;
      if (hasMoved) drag.drop(event);
      // After the click that follows, which would close a menu as soon as it had opened.
      else element.addEventListener('click', () => drag.click?.(), { once: true });
    }

    function cancelOnEscape(event: KeyboardEvent) {
      if (event.key !== 'Escape') return;
      event.stopPropagation();
      end();
    }

    isDragging = true;
    element.setPointerCapture(down.pointerId);
    element.toggleAttribute('data-dragging', true);
    element.addEventListener('pointermove', move, options);
    element.addEventListener('pointerup', release, options);
    element.addEventListener('pointercancel', end, options);
    addEventListener('keydown', cancelOnEscape, options);
    showDrop();
  }

  return {
    isDragging: () => isDragging,
    addHandle(className, title, start) {
      const handle = addElement(`handle ${className}`);
      const { element } = handle;
      element.title = title;
      // The focus, and so the selection, stays in the note.
      element.addEventListener('mousedown', (event) => event.preventDefault());
      element.addEventListener('pointerdown', (down) => {
        const drag = down.button === 0 && start();
        if (drag) follow(element, down, drag);
      });
      return handle;
    },
  };
}
