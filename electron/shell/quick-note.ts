import { shareRun } from '../../shared/workspace/share-run.js';
import type { Host } from '../host.js';
import type { AppWindow } from './app-window.js';
import { holdQuickNoteShortcut } from './quick-note-shortcut.js';
import type { Windows } from './windows.js';

/** Opens quick notes, and holds the system-wide shortcut for them while that setting is on. */
export function createQuickNote(host: Host, windows: Windows) {
  async function isBlank({ role }: AppWindow) {
    if (role.kind !== 'quick') return false;
    if (role.noteId === null) return true;
    const note = await host.actions.getNote({ id: role.noteId });
    return note?.title === '' && note.deletedAt === null;
  }

  /** Reuses a quick note that is still blank, so that holding the shortcut opens only one. */
  async function reuseOrOpen() {
    for (const window of windows.all) {
      if (await isBlank(window)) {
        windows.showQuick(window);
        return;
      }
    }
    windows.showQuick();
  }

  const open = shareRun(reuseOrOpen);

  function onPress() {
    open().catch((error: unknown) => console.error('Could not open a quick note:', error));
  }

  return { open, claimShortcut: holdQuickNoteShortcut(host, onPress) };
}

export type QuickNote = ReturnType<typeof createQuickNote>;
