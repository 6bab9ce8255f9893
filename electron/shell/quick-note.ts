import { app, globalShortcut } from 'electron';
import type { Host } from '../store/host.js';
import type { AppWindow } from './app-window.js';
import type { Windows } from './windows.js';

/** Opens quick notes, and holds the system-wide shortcut for them while that setting is on. */
export function createQuickNote({ actions, preferences }: Host, windows: Windows) {
  let registered: string | undefined;
  let opening: Promise<void> | undefined;

  async function isBlank({ role }: AppWindow) {
    if (role.kind !== 'quick') return false;
    if (role.noteId === null) return true;
    const note = await actions.getNote({ id: role.noteId });
    return note?.title === '' && note.deletedAt === null;
  }

  /** One that is still blank is used again, so a held key does not fill the screen with them. */
  async function reuseOrOpen() {
    for (const window of windows.all)
      if (await isBlank(window)) return void windows.showQuick(window);
    windows.showQuick();
  }

  const open = () => (opening ??= reuseOrOpen().finally(() => (opening = undefined)));

  const onPress = () =>
    void open().catch((error: unknown) => console.error('Could not open a quick note:', error));

  /** Asks the system for the shortcut in the settings, if any. Returns whether it refused. */
  function claimShortcut() {
    const wanted = preferences.get('isQuickNoteOn')
      ? preferences.get('quickNoteShortcut').replace('Mod', 'CmdOrCtrl')
      : undefined;
    if (wanted === registered) return false;
    if (registered) globalShortcut.unregister(registered);
    registered = wanted && globalShortcut.register(wanted, onPress) ? wanted : undefined;
    return wanted !== registered;
  }

  claimShortcut();
  preferences.observe((key) => {
    if (key === 'isQuickNoteOn' || key === 'quickNoteShortcut') claimShortcut();
  });
  app.on('will-quit', () => registered && globalShortcut.unregister(registered));
  return { open, claimShortcut };
}

export type QuickNote = ReturnType<typeof createQuickNote>;
