import type { PluginView } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import type { Overlays } from '../../state/overlays.svelte.js';
import '../../styles/handles.css';
import { isTouchScreen } from '../../touch-screen.js';
import { createBlockHandle } from './block-handle.js';
import { createLayer } from './layer.js';
import { createTableHandles } from './table-handles.js';

/** A block's handle follows the mouse, or on a touch screen the cursor. A table's follow the cursor. */
export function showHandles(
  view: EditorView,
  openOverlay: Overlays['open'],
  signal: AbortSignal,
): PluginView {
  const layer = createLayer(view, signal);
  const block = createBlockHandle(view, layer);
  const table = createTableHandles(view, layer, openOverlay);
  let frame: number | undefined;

  function place() {
    frame = undefined;
    if (signal.aborted || layer.isDragging()) return;
    table.place();
    if (isTouchScreen()) block.showAtCursor();
  }

  /** It measures the page, which must not hold up a keystroke. */
  function placeSoon() {
    if (isTouchScreen() || table.isNeeded()) frame ??= requestAnimationFrame(place);
  }

  function followMouse({ pointerType, buttons, clientY }: PointerEvent) {
    if (pointerType === 'mouse' && buttons === 0) block.showAt(clientY);
  }

  function hideFromMouse() {
    if (!isTouchScreen() && !layer.isDragging()) block.hide();
  }

  view.dom.addEventListener('pointermove', followMouse, { signal });
  view.dom.parentElement?.addEventListener('pointerleave', hideFromMouse, { signal });
  // A wide table scrolls by itself.
  view.dom.addEventListener('scroll', placeSoon, { signal, capture: true });
  view.dom.addEventListener('focus', placeSoon, { signal });
  addEventListener('resize', placeSoon, { signal });
  placeSoon();

  return {
    update(_view, before) {
      if (view.state.doc !== before.doc) hideFromMouse();
      placeSoon();
    },
  };
}
