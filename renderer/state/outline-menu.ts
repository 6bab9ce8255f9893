import type { NoteEditor } from '../editor/note-editor.js';
import type { Overlays } from './overlays.svelte.js';

/** The menu opens this far below the top of the note's pane, which is under the outline's button. */
const DROP = 34;

/** Offers the note's headings. */
export function openOutlineMenu(overlays: Overlays, editor: NoteEditor | undefined) {
  const pane = document.querySelector('[data-note-scroller]')?.getBoundingClientRect();
  if (!editor || !pane) return;
  const headings = editor.outline();
  const topLevel = Math.min(...headings.map(({ level }) => level));
  overlays.open({
    kind: 'menu',
    label: 'Outline',
    anchor: new DOMRect(pane.right, pane.top + DROP),
    items: headings.map(({ text, level, show }) => ({
      label: text,
      depth: level - topLevel,
      run: show,
    })),
  });
}
