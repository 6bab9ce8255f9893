import {
  Menu,
  type BrowserWindow,
  type ContextMenuParams,
  type MenuItemConstructorOptions,
} from 'electron';
import { commands, TABLE_MENU } from '../../shared/commands.js';
import type { AppWindow } from './app-window.js';
import { sendEvent } from './ipc-door.js';
import { pastePlainItem } from './paste-plain.js';

const MAX_SUGGESTIONS = 5;

function spellingItems(
  { webContents }: BrowserWindow,
  { misspelledWord, dictionarySuggestions }: ContextMenuParams,
): MenuItemConstructorOptions[] {
  if (!misspelledWord) return [];
  const suggestions = dictionarySuggestions
    .slice(0, MAX_SUGGESTIONS)
    .map((word) => ({ label: word, click: () => webContents.replaceMisspelling(word) }));
  return [
    ...(suggestions.length > 0 ? suggestions : [{ label: 'No Suggestions', enabled: false }]),
    { type: 'separator' },
    {
      label: 'Add to Dictionary',
      click: () => webContents.session.addWordToSpellCheckerDictionary(misspelledWord),
    },
    { label: 'Spelling Settings…', click: () => sendEvent(webContents, 'command', 'settings') },
    { type: 'separator' },
  ];
}

function tableItems({ enabledCommands, tell }: AppWindow): MenuItemConstructorOptions[] {
  if (!enabledCommands.includes('deleteTable')) return [];
  const submenu = TABLE_MENU.map((id): MenuItemConstructorOptions =>
    id === '-'
      ? { type: 'separator' }
      : { label: commands[id].label, click: () => tell('command', id) },
  );
  return [{ type: 'separator' }, { label: 'Table', submenu }];
}

/** The native menu for text: spelling suggestions, the clipboard, and the table at the cursor. */
export function installTextMenu(appWindow: AppWindow) {
  const window = appWindow.native;
  window.webContents.on('context-menu', (_event, params) => {
    const { isEditable, selectionText, editFlags } = params;
    if (!isEditable && !selectionText) return;
    Menu.buildFromTemplate([
      ...spellingItems(window, params),
      { role: 'cut', enabled: editFlags.canCut },
      { role: 'copy', enabled: editFlags.canCopy },
      { role: 'paste', enabled: editFlags.canPaste },
      { ...pastePlainItem, enabled: editFlags.canPaste },
      { role: 'selectAll' },
      ...(params.formControlType === 'none' ? tableItems(appWindow) : []),
    ]).popup({ window, x: params.x, y: params.y });
  });
}
