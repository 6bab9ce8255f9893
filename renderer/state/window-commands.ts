import type { CommandId } from '../../shared/commands.js';
import type { AppParts } from './app.js';
import type { createCommands } from './commands.js';

type Commands = ReturnType<typeof createCommands>;

/** The commands that need the list or the sidebar, and what a note's own window does with each. */
const WITHOUT_LIST: Partial<Record<CommandId, 'main' | 'off'>> = {
  newNote: 'main',
  newFolder: 'main',
  newSmartFolder: 'main',
  join: 'main',
  importFiles: 'main',
  importFolder: 'main',
  search: 'main',
  focusFolders: 'main',
  focusList: 'main',
  openInNewWindow: 'off',
  emptyTrash: 'off',
  toggleSidebar: 'off',
  sortByEdited: 'off',
  sortByCreated: 'off',
  sortByTitle: 'off',
};

export const windowHandlers = (host: AppParts['host'], { selection }: AppParts['browser']) => ({
  openInNewWindow: {
    isEnabled: () => selection.count === 1,
    run: () => selection.openId && host.request('openNoteWindow', { noteId: selection.openId }),
  },
  newQuickNote: { run: () => host.request('openQuickNote', {}) },
  closeWindow: { run: () => host.request('closeWindow', {}) },
  zoomIn: { run: () => host.request('zoom', { direction: 'in' }) },
  zoomOut: { run: () => host.request('zoom', { direction: 'out' }) },
  resetZoom: { run: () => host.request('zoom', { direction: 'reset' }) },
});

/** The commands as they are in this window. */
export function commandsForWindow(commands: Commands, { host, isNoteWindow }: AppParts): Commands {
  if (!isNoteWindow) return commands;
  return {
    ...commands,
    isEnabled: (id) => WITHOUT_LIST[id] !== 'off' && commands.isEnabled(id),
    run(id) {
      if (WITHOUT_LIST[id] === 'main') void host.request('showInMainWindow', { command: id });
      else if (WITHOUT_LIST[id] !== 'off') commands.run(id);
    },
  };
}
