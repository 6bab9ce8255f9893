import { isMac } from '../../shortcuts.js';
import type { AppState } from '../../state/app.js';
import { noteMenu } from '../../state/menus.js';
import { isMenuKey, menuAnchor } from '../ui/context-menu.js';

const WRITING_KEYS = ['Enter', 'Backspace', 'Delete'];

export const hasMod = (event: MouseEvent | KeyboardEvent) =>
  isMac ? event.metaKey : event.ctrlKey;

export function openNoteMenu(app: AppState, event: MouseEvent | KeyboardEvent) {
  event.preventDefault();
  const { count, openId } = app.browser.selection;
  if (count === 0) return;
  const anchor = menuAnchor(event, document.getElementById(`note-${openId}`));
  app.overlays.open({ kind: 'menu', label: 'Note Actions', anchor, items: noteMenu(app) });
}

export function handleListKey(app: AppState, event: KeyboardEvent, rowsPerPage: number) {
  const { browser, commands, editor, layout } = app;
  const move = (to: (position: number) => number) => browser.move(to, event.shiftKey);
  // These act on the selection, which earlier keys may still be moving.
  const edit = () => editor.focusAfter(browser.settled());
  // A held key would delete note after note.
  const remove = () => event.repeat || browser.whenSettled(() => commands.run('deleteNote'));

  const keys: Record<string, () => unknown> = {
    ArrowUp: () => move((at) => at - 1),
    ArrowDown: () => move((at) => at + 1),
    PageUp: () => move((at) => at - rowsPerPage),
    PageDown: () => move((at) => at + rowsPerPage),
    Home: () => move(() => 0),
    End: () => move(() => Infinity),
    ArrowLeft: () => layout.isSidebarVisible && layout.focus('folders'),
    ArrowRight: edit,
    Enter: edit,
    Delete: remove,
    Backspace: remove,
    Escape: () => (browser.search ? browser.setSearch('') : browser.move((at) => at, false)),
  };

  if (layout.isFocusAdrift && WRITING_KEYS.includes(event.key)) return event.preventDefault();
  if (keys[event.key]) layout.anchorFocus();

  if (isMenuKey(event)) {
    openNoteMenu(app, event);
  } else if (hasMod(event) && event.key.toLowerCase() === 'a') {
    layout.anchorFocus();
    void browser.selectAll();
  } else if (keys[event.key]) {
    keys[event.key]?.();
  } else {
    return;
  }
  event.preventDefault();
}
