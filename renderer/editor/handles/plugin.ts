// Handles lie over the note, outside its editable element. Their code loads when a pointer first comes.
import { Plugin, type PluginView } from 'prosemirror-state';
import type { Overlays } from '../../state/overlays.svelte.js';

export const handles = (openOverlay: Overlays['open']) =>
  new Plugin({
    view(view) {
      const listening = new AbortController();
      let shown: PluginView | undefined;
      async function load() {
        const { showHandles } = await import('./show-handles.js');
        if (!listening.signal.aborted) shown = showHandles(view, openOverlay, listening.signal);
      }
      view.dom.addEventListener('pointerover', load, { once: true, signal: listening.signal });
      return {
        update: (_view, before) => shown?.update?.(view, before),
        destroy: () => listening.abort(),
      };
    },
  });
