import { isMac } from '../../shortcuts.js';
import type { AppState } from '../../state/app.js';
import { noteMenu } from '../../state/menus.js';
import { isMenuKey, menuAnchor } from '../ui/context-menu.js';

/** Keys that are common in writing, and that would open or delete a note in the list. */
const WRITING_KEYS = ['Enter', 'Backspace', 'Delete'];

export const hasMod = (event: MouseEvent | KeyboardEvent) =>
  isMac ? event.metaKey : event.ctrlKey;

export function openNoteMenu(app: AppState, event: MouseEvent | KeyboardEvent) {
  event.preventDefault();
  const { count, openId } = app.navigation.selection;
  if (count === 0) return;
  const anchor = menuAnchor(event, document.getElementById(`note-${openId}`));
  app.overlays.open({ kind: 'menu', label: 'Note Actions', anchor, items: noteMenu(app) });
}

type Grid = { perPage: number; stepFrom: (index: number, rows: 1 | -1) => number };

export function handleListKey(app: AppState, event: KeyboardEvent, { perPage, stepFrom }: Grid) {
  const { navigation, commands, editor, layout } = app;
  const move = (to: (position: number) => number) => navigation.move(to, event.shiftKey);
  // These act on the selection, which earlier keys may still be moving.
  const edit = () => editor.focusAfter(navigation.settled());
  const remove = () => {
    // A held key would delete note after note.
    if (!event.repeat) navigation.whenSettled(() => commands.run('deleteNote'));
  };

  const keys: Record<string, () => unknown> = {
    ArrowUp: () => move((at) => (layout.isGallery ? stepFrom(at, -1) : at - 1)),
    ArrowDown: () => move((at) => (layout.isGallery ? stepFrom(at, 1) : at + 1)),
    PageUp: () => move((at) => at - perPage),
    PageDown: () => move((at) => at + perPage),
    Home: () => move(() => 0),
    End: () => move(() => Infinity),
    ArrowLeft() {
      if (layout.isGallery) void move((at) => at - 1);
      else if (layout.isSidebarVisible) layout.focus('folders');
    },
    ArrowRight: layout.isGallery ? () => move((at) => at + 1) : edit,
    Enter: edit,
    Delete: remove,
    Backspace: remove,
    Escape() {
      if (navigation.search) void navigation.setSearch('');
      // Moving nowhere leaves only the open note selected.
      else void navigation.move((at) => at, false);
    },
  };

  if (layout.isListAutoFocused && WRITING_KEYS.includes(event.key)) return event.preventDefault();
  if (keys[event.key]) layout.endAutoFocus();

  if (isMenuKey(event)) {
    openNoteMenu(app, event);
  } else if (hasMod(event) && event.key.toLowerCase() === 'a') {
    layout.endAutoFocus();
    void navigation.selectAll();
  } else if (keys[event.key]) {
    keys[event.key]?.();
  } else {
    return;
  }
  event.preventDefault();
}
