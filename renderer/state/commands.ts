import { TABLE_MENU, type CommandId, type TableCommandId } from '../../shared/commands.js';
import type { FolderNode } from '../../shared/notes/folder-tree.js';
import type { EditorCommandId } from '../editor/commands.js';
import { isTextField } from '../shortcuts.js';
import type { AppParts, Operations } from './app.js';
import { openLanguageMenu } from './language-menu.js';
import { windowHandlers } from './window-commands.js';

type Handler = { run: () => unknown; isEnabled?: () => boolean };

/** Gives each of the app's commands its behaviour, for keys, menus, the palette and the toolbar. */
export function createCommands(
  {
    browser,
    editor,
    find,
    folders,
    folds,
    host,
    layout,
    links,
    listUndo,
    overlays,
    spellCheck,
  }: AppParts,
  { notes, folder, modes, transfers }: Operations,
) {
  const { selection } = browser;
  const hasNotes = () => selection.count > 0;
  const hasLiveNotes = () => hasNotes() && browser.scope !== 'trash';
  const showsNote = () => selection.count === 1 && editor.problem === undefined;

  const onFolder = (run: (node: FolderNode) => unknown): Handler => ({
    isEnabled: () => folders.find(browser.scope) !== undefined,
    run() {
      const node = folders.find(browser.scope);
      if (node) run(node);
    },
  });

  const format = (id: EditorCommandId): Handler => ({
    isEnabled: () => editor.canEdit,
    run: () => editor.current?.run(id),
  });

  function runInNote(id: 'undo' | 'redo') {
    if (id === 'undo' && modes.undoConversion) {
      listUndo.clear();
      return void modes.undoConversion();
    }
    editor.whenShown(() => {
      // This is an edit like any other, though not every editor reports it as one.
      if (id === 'undo' ? editor.status.canUndo : editor.status.canRedo) listUndo.clear();
      editor.surface?.run(id);
    });
  }

  const history = (id: 'undo' | 'redo'): Handler => ({
    run() {
      const { activeElement } = document;
      // Only this deprecated call reaches a text field's own history.
      if (isTextField(activeElement)) return document.execCommand(id);
      return listUndo.run(id, () => runInNote(id));
    },
  });

  const onTable = Object.fromEntries(
    TABLE_MENU.filter((id) => id !== '-').map((id) => [
      id,
      {
        isEnabled: () =>
          editor.sheet?.offers(id) ? editor.canWrite : editor.canEdit && editor.status.isInTable,
        run: () => (editor.sheet ?? editor.current)?.run(id),
      },
    ]),
  ) as Record<TableCommandId, Handler>;

  const formats = {
    heading1: format('heading1'),
    heading2: format('heading2'),
    heading3: format('heading3'),
    body: format('body'),
    bold: format('bold'),
    italic: format('italic'),
    underline: format('underline'),
    strike: format('strike'),
    highlight: format('highlight'),
    code: format('code'),
    bulletList: format('bulletList'),
    numberedList: format('numberedList'),
    checklist: format('checklist'),
    toggleChecked: format('toggleChecked'),
    indent: format('indent'),
    outdent: format('outdent'),
    moveItemUp: format('moveItemUp'),
    moveItemDown: format('moveItemDown'),
    sendTickedToBottom: format('sendTickedToBottom'),
    quote: format('quote'),
    codeBlock: format('codeBlock'),
    codeLanguage: {
      isEnabled: () => editor.canEdit && editor.hasFormat('codeBlock'),
      run: () => openLanguageMenu(overlays, editor.current),
    },
    rule: format('rule'),
    attachFile: { isEnabled: () => editor.canEdit, run: () => editor.current?.attach() },
    insertTable: {
      ...format('insertTable'),
      isEnabled: () => editor.canEdit && !editor.status.isInTable,
    },
    ...onTable,
    link: {
      isEnabled: () => editor.canEdit,
      run() {
        if (!editor.current) return;
        const { href, left, top, bottom } = editor.current.describeLink();
        overlays.open({ kind: 'link', href, anchor: new DOMRect(left, top, 0, bottom - top) });
      },
    },
  } satisfies Partial<Record<CommandId, Handler>>;

  const handlers: Record<CommandId, Handler> = {
    newNote: { run: notes.create },
    newFolder: { run: () => folder.startCreating(null) },
    newSmartFolder: { run: () => overlays.open({ kind: 'smartFolder' }) },
    pinNote: { run: notes.togglePin, isEnabled: hasLiveNotes },
    duplicateNote: { run: notes.duplicate, isEnabled: hasLiveNotes },
    moveNote: { run: () => overlays.open({ kind: 'palette', mode: 'move' }), isEnabled: hasNotes },
    deleteNote: { run: notes.delete, isEnabled: hasNotes },
    restoreNote: { run: notes.restore, isEnabled: () => hasNotes() && browser.scope === 'trash' },
    history: {
      run: () => selection.note && overlays.open({ kind: 'history', note: selection.note }),
      isEnabled: () => selection.count === 1,
    },
    renameFolder: onFolder(folder.startRenaming),
    changeFolderIcon: onFolder(folder.pickIcon),
    deleteFolder: onFolder(folder.delete),
    shareNote: { run: notes.share, isEnabled: () => selection.count === 1 && hasLiveNotes() },
    shareFolder: onFolder(folder.share),
    exportPdf: { run: notes.exportPdf, isEnabled: () => editor.surface !== undefined },
    print: { run: notes.print, isEnabled: () => editor.surface !== undefined },
    join: { run: () => overlays.open({ kind: 'join' }) },
    settings: { run: () => overlays.open({ kind: 'settings', tab: 'General' }) },
    mirrorSettings: { run: () => overlays.open({ kind: 'settings', tab: 'Markdown Folder' }) },
    syncSettings: { run: () => overlays.open({ kind: 'settings', tab: 'Sync' }) },
    emptyTrash: { run: notes.emptyTrash, isEnabled: () => Boolean(browser.list.counts.trash) },

    undo: history('undo'),
    redo: history('redo'),
    find: { run: () => (showsNote() ? find.open() : layout.focus('search')) },
    findNext: { run: () => find.step('next'), isEnabled: showsNote },
    findPrevious: { run: () => find.step('previous'), isEnabled: showsNote },
    replace: { run: () => find.open({ withReplace: true }), isEnabled: () => editor.canWrite },
    search: { run: () => layout.focus('search') },
    toggleSpellCheck: {
      run() {
        spellCheck.current = !spellCheck.current;
        overlays.toast({ message: `Spell check is ${spellCheck.current ? 'on' : 'off'}` });
      },
    },

    ...formats,
    ...windowHandlers(host, browser),
    ...modes.commands,
    ...transfers.commands,
    ...links.commands,
    ...folds.commands,

    palette: { run: () => overlays.open({ kind: 'palette', mode: 'everything' }) },
    toggleSidebar: { run: () => (layout.isSidebarVisible = !layout.isSidebarVisible) },
    focusFolders: { run: () => layout.focus('folders') },
    focusList: { run: () => layout.focus('list') },
    focusEditor: {
      run: () => editor.focusAfter(browser.settled()),
      isEnabled: () => selection.count === 1,
    },
    showShortcuts: { run: () => overlays.open({ kind: 'shortcuts' }) },
    showLog: { run: () => host.request('reveal', { what: 'log' }) },
    showDataFolder: { run: () => host.request('reveal', { what: 'dataFolder' }) },
    about: { run: () => overlays.open({ kind: 'about' }) },
    sortByEdited: { run: () => browser.setSort('edited') },
    sortByCreated: { run: () => browser.setSort('created') },
    sortByTitle: { run: () => browser.setSort('title') },
  };

  const isEnabled = (id: CommandId) => handlers[id].isEnabled?.() ?? true;

  return {
    isEnabled,
    isFormat: (id: CommandId) => id in formats,
    run(id: CommandId) {
      if (isEnabled(id)) handlers[id].run();
    },
  };
}
