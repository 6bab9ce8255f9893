import { flushSync } from 'svelte';
import { MediaQuery } from 'svelte/reactivity';
import type { Preferences } from '../../shared/notes/preferences.js';
import { fromKv, type KvSource } from '../../shared/workspace/svelte/from-kv.js';

type Region = 'folders' | 'list' | 'search' | 'find';

const elementOf = (region: Region) =>
  document.querySelector<HTMLElement>(`[data-focus="${region}"]`);

/** The panes: their sizes, which of them show, and which has the focus. */
export function createLayout(preferences: KvSource<Preferences>) {
  const narrow = new MediaQuery('width < 780px');
  const whenWide = fromKv(preferences, 'isSidebarVisible');
  /** A narrow window has no room for the sidebar unless it is asked for. */
  const whenNarrow = $state({ current: false });
  const sidebar = () => (narrow.current ? whenNarrow : whenWide);
  let isFocusAdrift = false;

  return {
    sidebarWidth: fromKv(preferences, 'sidebarWidth'),
    listWidth: fromKv(preferences, 'listWidth'),
    get isNarrow() {
      return narrow.current;
    },
    get isSidebarVisible() {
      return sidebar().current;
    },
    set isSidebarVisible(isVisible) {
      sidebar().current = isVisible;
    },
    /** The list has the focus unasked, so its keys may still be meant for a note that has gone. */
    get isFocusAdrift() {
      return isFocusAdrift;
    },
    driftToList() {
      elementOf('list')?.focus();
      isFocusAdrift = true;
    },
    anchorFocus() {
      isFocusAdrift = false;
    },
    focus(region: Region) {
      isFocusAdrift = false;
      if (region === 'folders') sidebar().current = true;
      // In a narrow window the sidebar covers the other regions.
      else whenNarrow.current = false;
      flushSync();
      const element = elementOf(region);
      element?.focus();
      if (element instanceof HTMLInputElement) element.select();
    },
  };
}

export type Layout = ReturnType<typeof createLayout>;
