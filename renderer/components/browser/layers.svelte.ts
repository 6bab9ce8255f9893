import { untrack } from 'svelte';
import type { NoteSummary } from '../../../shared/notes/list.js';
import type { AppState } from '../../state/app.js';

/** What lies over the plain list, for Back to close one at a time. Call it while a component starts. */
export function createLayers({ layout, navigation, overlays }: AppState) {
  const isSidebarOver = $derived(layout.isNarrow && layout.isSidebarVisible);
  const isNoteOver = $derived(layout.isOnePane && !layout.isNoteHidden);
  const isSearching = $derived(layout.isOnePane && navigation.search !== '');
  /** The notes that led to the open one, by their links. */
  let trail = $state.raw<NoteSummary[]>([]);
  let shown: NoteSummary | null = null;

  $effect(() => {
    const note = isNoteOver ? navigation.selection.note : null;
    untrack(() => {
      if (!note) trail = [];
      else if (shown && shown.id !== note.id) trail = [...trail, shown];
      shown = note;
    });
  });

  function leaveNote() {
    const previous = trail.at(-1);
    if (!previous) return layout.showList();
    trail = trail.slice(0, -1);
    shown = previous;
    void navigation.showNote(previous);
  }

  return {
    get count() {
      const layers = [overlays.current, isSidebarOver, isNoteOver, isSearching];
      return layers.filter(Boolean).length + trail.length;
    },
    closeTop() {
      if (overlays.current) void overlays.close();
      else if (isSidebarOver) layout.isSidebarVisible = false;
      else if (isNoteOver) leaveNote();
      else void navigation.setSearch('');
    },
  };
}
