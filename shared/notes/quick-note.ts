/** It types no character on any layout, and is not a shortcut of GNOME, Windows or macOS. */
export const DEFAULT_QUICK_NOTE_SHORTCUT = 'Mod+Shift+Space';

/** Russet 0.1's default. On Windows Ctrl+Alt is AltGr, so it takes Polish "ń" from every app. */
export const FORMER_QUICK_NOTE_SHORTCUT = 'Mod+Alt+N';

/** The system-wide shortcuts to choose from. None is a shortcut of Russet's own. */
export const QUICK_NOTE_SHORTCUTS = [
  DEFAULT_QUICK_NOTE_SHORTCUT,
  'Alt+Shift+N',
  FORMER_QUICK_NOTE_SHORTCUT,
] as const;

/** Opens a quick note. A shortcut made in the desktop's own settings can lead here. */
export const QUICK_NOTE_URL = 'russet://quick-note';
