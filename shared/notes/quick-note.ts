/** The system-wide shortcuts to choose from. None is a shortcut of Russet's own. */
export const QUICK_NOTE_SHORTCUTS = ['Mod+Alt+N', 'Alt+Shift+N', 'Mod+Shift+Space'] as const;
