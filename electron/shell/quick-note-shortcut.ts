import { app, globalShortcut } from 'electron';
import { FORMER_QUICK_NOTE_SHORTCUT } from '../../shared/notes/quick-note.js';
import type { Host } from '../host.js';

/**
 * On Wayland the desktop owns global shortcuts. Electron reports success before the desktop has
 * answered, and cannot take a shortcut back. That holds for an X11 window in such a session too.
 */
const isWayland = () =>
  process.platform === 'linux' &&
  (process.env.XDG_SESSION_TYPE === 'wayland' || Boolean(process.env.WAYLAND_DISPLAY));

/**
 * Holds the system-wide shortcut for quick notes while that setting is on. Returns a function that
 * tries for the shortcut again, and says how that went.
 */
export function holdQuickNoteShortcut({ preferences, storage }: Host, onPress: () => void) {
  let registered: string | undefined;

  function release() {
    if (registered) globalShortcut.unregister(registered);
    registered = undefined;
  }

  function register(shortcut: string) {
    const isAccepted = globalShortcut.register(shortcut, () => {
      // A desktop may go on reporting a shortcut that was released.
      if (shortcut === registered) onPress();
    });
    if (isAccepted) registered = shortcut;
  }

  /** Asks the system for the shortcut in the settings, if any, and says how that went. */
  function claim() {
    const wanted = preferences.get('isQuickNoteOn')
      ? preferences.get('quickNoteShortcut').replace('Mod', 'CmdOrCtrl')
      : undefined;
    if (wanted !== registered) {
      release();
      if (wanted) register(wanted);
    }
    return { isRefused: wanted !== registered, isWayland: isWayland() };
  }

  // The shortcut is stored when it is turned on. Russet 0.1 did not store it, so if the setting
  // is on with no shortcut stored, the user has that version's default, and keeps it.
  if (preferences.get('isQuickNoteOn') && storage.settings.get('quickNoteShortcut') === undefined) {
    preferences.set('quickNoteShortcut', FORMER_QUICK_NOTE_SHORTCUT);
  }
  preferences.observe((key) => {
    if (key === 'isQuickNoteOn') {
      // This stores the default, which `get` gives while no shortcut is stored.
      preferences.set('quickNoteShortcut', preferences.get('quickNoteShortcut'));
    }
    if (key === 'isQuickNoteOn' || key === 'quickNoteShortcut') claim();
  });
  app.on('will-quit', release);
  claim();
  return claim;
}
