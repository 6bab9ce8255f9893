import { LANGUAGES } from '../editor/code/languages.js';
import type { NoteEditor } from '../editor/note-editor.js';
import type { Overlays } from './overlays.svelte.js';

/** Offers the languages for the code block at the cursor. */
export function openLanguageMenu(overlays: Overlays, editor: NoteEditor | undefined) {
  const current = editor?.showLanguageButton();
  if (!editor || !current) return;
  overlays.open({
    kind: 'menu',
    label: 'Language',
    anchor: current.anchor,
    items: LANGUAGES.map(({ id, name }) => ({
      label: name,
      isChecked: name === current.name,
      run: () => editor.setLanguage(id),
    })),
  });
}
