import { Menu, type MenuItemConstructorOptions } from 'electron';
import { commandIds, commands, TABLE_MENU, type CommandId } from '../../shared/commands.js';
import { pastePlainItem } from './paste-plain.js';

type Item = CommandId | '-' | { label: string; items: Item[] } | MenuItemConstructorOptions;

const isMac = process.platform === 'darwin';

// prettier-ignore
const MENUS: Record<string, Item[]> = {
  '&File': [
    'newNote', 'newQuickNote', 'newFolder', 'newSmartFolder', '-',
    'openInNewWindow', 'pinNote', 'duplicateNote', 'copyNoteLink', 'history', 'moveNote', 'deleteNote', 'restoreNote', '-',
    'renameFolder', 'changeFolderIcon', 'deleteFolder', 'emptyTrash', '-',
    'shareNote', 'shareFolder', 'join', 'syncSettings', '-',
    'importFiles', 'importFolder',
    { label: 'Export', items: ['exportAll', 'exportFolder', '-', 'exportMarkdown', 'exportHtml', 'exportCsv', 'exportPdf'] },
    'mirrorSettings', 'print', '-',
    'settings', '-',
    'closeWindow', ...(isMac ? [] : [{ role: 'quit', accelerator: 'Ctrl+Q' } as const]),
  ],
  '&Edit': [
    'undo', 'redo', '-',
    { role: 'cut' }, { role: 'copy' }, { role: 'paste' }, pastePlainItem,
    { role: 'selectAll' }, '-',
    'find', 'findNext', 'findPrevious', 'replace', '-',
    'search', 'toggleSpellCheck',
  ],
  'F&ormat': [
    'heading1', 'heading2', 'heading3', 'body', '-',
    'bold', 'italic', 'underline', 'strike', 'highlight', 'code', 'link', '-',
    'bulletList', 'numberedList', 'checklist', 'toggleChecked', 'indent', 'outdent', '-',
    'moveItemUp', 'moveItemDown', 'sendTickedToBottom', '-',
    'quote', 'codeBlock', 'codeLanguage', 'rule', 'attachFile', '-',
    'convertToRichText', 'convertToPlainText', 'convertToSheet',
  ],
  'T&able': ['insertTable', '-', ...TABLE_MENU],
  '&View': [
    'palette', 'toggleSidebar', '-',
    'focusFolders', 'focusList', 'focusEditor', 'focusBacklinks', '-',
    'goBack', 'goForward', 'openLink', '-',
    'toggleFold', 'unfoldAll', '-',
    'sortByEdited', 'sortByCreated', 'sortByTitle', '-',
    { role: 'zoomIn', accelerator: 'CmdOrCtrl+=' }, { role: 'zoomOut' }, { role: 'resetZoom' }, '-',
    { role: 'togglefullscreen' },
  ],
};

/** Sets the native menus. A key reaches them only if the page did not act on it first. */
export function installAppMenu(run: (id: CommandId) => void) {
  function build(item: Item): MenuItemConstructorOptions {
    if (item === '-') return { type: 'separator' };
    if (typeof item !== 'string')
      return 'items' in item ? { label: item.label, submenu: item.items.map(build) } : item;
    const { label, shortcut, onMac = shortcut } = commands[item];
    return {
      id: item,
      label,
      accelerator: (isMac ? onMac : shortcut)?.replace('Mod', 'CmdOrCtrl'),
      click: () => run(item),
    };
  }

  const menus = Object.entries(MENUS).map(([label, items]) => ({
    label,
    submenu: items.map(build),
  }));
  const menu = Menu.buildFromTemplate(
    isMac ? [{ role: 'appMenu' }, ...menus, { role: 'windowMenu' }] : menus,
  );
  Menu.setApplicationMenu(menu);

  return {
    setEnabled(ids: readonly string[]) {
      for (const id of commandIds) {
        const item = menu.getMenuItemById(id);
        if (item) item.enabled = ids.includes(id);
      }
    },
  };
}
