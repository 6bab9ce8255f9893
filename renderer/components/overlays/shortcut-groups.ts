import type { CommandId } from '../../../shared/commands.js';

/** A command, or a key that the list, the sidebar or the system acts on. */
export type ShortcutEntry = CommandId | { label: string; shortcut: string };

/** What Help lists. */
// prettier-ignore
export const SHORTCUT_GROUPS: Record<string, ShortcutEntry[]> = {
  'Notes and Folders': [
    'newNote', 'newFolder', 'pinNote', 'duplicateNote', 'moveNote', 'print',
    { label: 'Delete, in the List', shortcut: 'Delete' },
    { label: 'Rename Folder', shortcut: 'F2' },
    { label: 'Menu, in the List or Sidebar', shortcut: 'Shift+F10' },
  ],
  'Editing and Finding': [
    'undo', 'redo', { label: 'Paste as Plain Text', shortcut: 'Mod+Shift+V' },
    'attachFile', 'search', 'find', 'replace', 'findNext', 'findPrevious',
  ],
  Formats: [
    'bold', 'italic', 'underline', 'strike', 'highlight', 'code', 'link',
    'heading1', 'heading2', 'heading3', 'body', 'quote', 'codeBlock',
    'numberedList', 'bulletList', 'checklist', 'toggleChecked',
    'indent', 'outdent', 'moveItemUp', 'moveItemDown',
  ],
  'Getting Around': [
    'palette', 'focusFolders', 'focusList', 'focusEditor', 'focusBacklinks',
    'goBack', 'goForward', 'openLink', 'toggleFold', 'unfoldAll',
  ],
  Windows: [
    'openInNewWindow', 'closeWindow', 'toggleSidebar', 'zoomIn', 'zoomOut', 'resetZoom',
    'settings', 'showShortcuts',
  ],
};
