import type { Host } from '../host.js';
import type { AppWindow } from './app-window.js';
import { holdQuickNoteShortcut } from './quick-note-shortcut.js';
import type { Windows } from './windows.js';

/** Opens quick notes, and holds the system-wide shortcut for them while that setting is on. */
export function createQuickNote(host: Host, windows: Windows) {
  let opening: Promise<void> | undefined;

  async function isBlank({ role }: AppWindow) {
    if (role.kind !== 'quick') return false;
    if (role.noteId === null) return true;
    const note = await host.actions.getNote({ id: role.noteId });
    return note?.title === '' && note.deletedAt === null;
  }

  /** One that is still blank is used again, so a held key does not fill the screen with them. */
  async function reuseOrOpen() {
    for (const window of windows.all) {
      if (await isBlank(window)) return void windows.showQuick(window);
    }
    windows.showQuick();
  }

  const open = () => (opening ??= reuseOrOpen().finally(() => (opening = undefined)));

  const onPress = () =>
    void open().catch((error: unknown) => console.error('Could not open a quick note:', error));

  return { open, claimShortcut: holdQuickNoteShortcut(host, onPress) };
}

export type QuickNote = ReturnType<typeof createQuickNote>;
