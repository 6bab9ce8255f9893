import { TABLE_MENU, type CommandId, type TableCommandId } from '../../shared/commands.js';
import type { FolderNode } from '../../shared/notes/folder-tree.js';
import { NOT_IN_TABLES, type EditorCommandId } from '../editor/commands.js';
import { isTextField } from '../shortcuts.js';
import type { AppParts } from './app-parts.js';
import { DESKTOP_COMMANDS } from './desktop-commands.js';
import { openLanguageMenu } from './language-menu.js';
import type { Operations } from './operations.js';
import { openOutlineMenu } from './outline-menu.js';

export type Commands = {
  /** Whether the command exists here at all. A browser lacks some. */
  isOffered: (id: CommandId) => boolean;
  /** Reactive, so a button or a menu can follow it. */
  isEnabled: (id: CommandId) => boolean;
  /** Whether the command formats the note or edits a table in it. */
  isFormat: (id: CommandId) => boolean;
  /** Does nothing if the command is not enabled. */
  run: (id: CommandId) => void;
};

type Handler = { run: () => unknown; isEnabled?: () => boolean };

/** Gives each of the app's commands its behaviour, for keys, menus, the palette and the toolbar. */
export function createCommands(
  {
    navigation,
    editor,
    find,
    folders,
    folds,
    host,
    layout,
    links,
    listUndo,
    locks,
    overlays,
    spellCheck,
    sync,
  }: AppParts,
  { notes, folderOperations, lockOperations, modes, startingNotes, transfers }: Operations,
): Commands {
  const { selection } = navigation;
  const hasNotes = () => selection.count > 0;
  const hasLiveNotes = () => hasNotes() && navigation.scope !== 'trash';
  /** For several notes, the host says if one of them may only be viewed. */
  const mayChange = () => selection.count > 1 || !sync.isViewOnly(selection.note?.spaceId);
  const needsPassword = () => selection.note !== null && locks.needsPassword(selection.note);
  const showsNote = () =>
    selection.count === 1 &&
    editor.problem === undefined &&
    !needsPassword() &&
    !layout.isNoteHidden;

  const onFolder = (run: (node: FolderNode) => unknown): Handler => ({
    isEnabled: () => folders.find(navigation.scope) !== undefined,
    run() {
      const node = folders.find(navigation.scope);
      if (node) run(node);
    },
  });

  const format = (id: EditorCommandId): Handler => ({
    isEnabled: () =>
      editor.canEditRichText && !(NOT_IN_TABLES.includes(id) && editor.status.isInTable),
    run: () => editor.richText?.run(id),
  });

  function runInNote(id: 'undo' | 'redo') {
    if (id === 'undo' && modes.undoConversion) {
      listUndo.clear();
      void modes.undoConversion();
      return;
    }
    editor.whenShown(() => {
      const willEdit = id === 'undo' ? editor.status.canUndo : editor.status.canRedo;
      // Undo and Redo are edits like any other, though not every editor reports them as edits.
      if (willEdit) listUndo.clear();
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

  /** A table's command serves sheets as well as the tables in rich text. */
  const onTable = (id: TableCommandId): Handler => ({
    isEnabled() {
      if (editor.sheet?.offers(id)) return editor.canWrite;
      return editor.canEditRichText && editor.status.isInTable;
    },
    run: () => (editor.sheet ?? editor.richText)?.run(id),
  });

  const tableIds = TABLE_MENU.filter((id) => id !== '-');
  const tableHandlers = Object.fromEntries(tableIds.map((id) => [id, onTable(id)]));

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
    highlightGreen: format('highlightGreen'),
    highlightBlue: format('highlightBlue'),
    highlightRed: format('highlightRed'),
    highlightPurple: format('highlightPurple'),
    superscript: format('superscript'),
    subscript: format('subscript'),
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
      isEnabled: () => editor.canEditRichText && editor.hasFormat('codeBlock'),
      run: () => openLanguageMenu(overlays, editor.richText),
    },
    rule: format('rule'),
    callout: format('callout'),
    maths: format('maths'),
    diagram: format('diagram'),
    footnote: format('footnote'),
    embed: format('embed'),
    attachFile: { isEnabled: () => editor.canEditRichText, run: () => editor.richText?.attach() },
    insertTable: format('insertTable'),
    ...(tableHandlers as Record<TableCommandId, Handler>),
    link: {
      isEnabled: () => editor.canEditRichText,
      run() {
        if (!editor.richText) return;
        const { href, left, top, bottom } = editor.richText.describeLink();
        overlays.open({ kind: 'link', href, anchor: new DOMRect(left, top, 0, bottom - top) });
      },
    },
  } satisfies Partial<Record<CommandId, Handler>>;

  const handlers: Record<CommandId, Handler> = {
    newNote: { run: notes.create },
    newFolder: { run: () => folderOperations.startCreating(null) },
    newSmartFolder: { run: () => overlays.open({ kind: 'smartFolder' }) },
    pinNote: { run: notes.togglePin, isEnabled: () => hasLiveNotes() && mayChange() },
    duplicateNote: {
      run: notes.duplicate,
      isEnabled: () => hasLiveNotes() && !selection.isOneLockedNote,
    },
    moveNote: { run: () => overlays.open({ kind: 'palette', mode: 'move' }), isEnabled: hasNotes },
    deleteNote: { run: notes.delete, isEnabled: () => hasNotes() && mayChange() },
    restoreNote: {
      run: notes.restore,
      isEnabled: () => hasNotes() && navigation.scope === 'trash' && mayChange(),
    },
    history: {
      run() {
        if (selection.note) overlays.open({ kind: 'history', note: selection.note });
      },
      isEnabled: () => selection.count === 1 && !needsPassword(),
    },
    renameFolder: onFolder(folderOperations.startRenaming),
    changeFolderIcon: onFolder(folderOperations.pickIcon),
    deleteFolder: onFolder(folderOperations.delete),
    shareNote: { run: notes.share, isEnabled: () => selection.count === 1 && hasLiveNotes() },
    shareFolder: onFolder(folderOperations.share),
    exportPdf: { run: notes.exportPdf, isEnabled: () => editor.surface !== undefined },
    print: { run: notes.print, isEnabled: () => editor.surface !== undefined },
    join: { run: () => overlays.open({ kind: 'join' }) },
    settings: { run: () => overlays.open({ kind: 'settings', tab: 'General' }) },
    mirrorSettings: { run: () => overlays.open({ kind: 'settings', tab: 'Markdown Folder' }) },
    syncSettings: { run: () => overlays.open({ kind: 'settings', tab: 'Sync' }) },
    emptyTrash: { run: notes.emptyTrash, isEnabled: () => Boolean(navigation.list.counts.trash) },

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
    ...startingNotes.commands,
    ...lockOperations.commands,
    ...modes.commands,
    ...transfers.commands,
    ...links.commands,
    ...folds.commands,

    openInNewWindow: {
      isEnabled: () => selection.count === 1,
      run() {
        if (selection.openId) void host.request('openNoteWindow', { noteId: selection.openId });
      },
    },
    newQuickNote: { run: () => host.request('openQuickNote', {}) },
    closeWindow: { run: () => host.request('closeWindow', {}) },
    zoomIn: { run: () => host.request('zoom', { direction: 'in' }) },
    zoomOut: { run: () => host.request('zoom', { direction: 'out' }) },
    resetZoom: { run: () => host.request('zoom', { direction: 'reset' }) },

    palette: { run: () => overlays.open({ kind: 'palette', mode: 'everything' }) },
    toggleSidebar: {
      run() {
        layout.isSidebarVisible = !layout.isSidebarVisible;
      },
    },
    toggleList: {
      isEnabled: () => !layout.isOnePane,
      run() {
        layout.isListHidden = !layout.isListHidden;
        if (layout.isListHidden) editor.focus();
      },
    },
    toggleGallery: {
      run() {
        // A note that had the focus would stay open, and hide the cards.
        layout.focus('list');
        layout.isGallery = !layout.isGallery;
        layout.focus('list');
      },
    },
    outline: {
      isEnabled: () => editor.hasOutline,
      run: () => openOutlineMenu(overlays, editor.richText),
    },
    focusFolders: { run: () => layout.focus('folders') },
    focusList: { run: () => layout.focus('list') },
    focusEditor: {
      run: () => editor.focusAfter(navigation.settled()),
      isEnabled: () => selection.count === 1,
    },
    showShortcuts: { run: () => overlays.open({ kind: 'shortcuts' }) },
    showLog: { run: () => host.request('reveal', { what: 'log' }) },
    showDataFolder: { run: () => host.request('reveal', { what: 'dataFolder' }) },
    about: { run: () => overlays.open({ kind: 'about' }) },
    sortByEdited: { run: () => navigation.setSort('edited') },
    sortByCreated: { run: () => navigation.setSort('created') },
    sortByTitle: { run: () => navigation.setSort('title') },
    reverseSort: { run: () => navigation.setReversed(!navigation.isReversed) },
  };

  const isOffered = (id: CommandId) => !host.browser || !DESKTOP_COMMANDS.includes(id);
  const isEnabled = (id: CommandId) => isOffered(id) && (handlers[id].isEnabled?.() ?? true);

  return {
    isOffered,
    isEnabled,
    isFormat: (id: CommandId) => id in formats,
    run(id: CommandId) {
      if (isEnabled(id)) handlers[id].run();
    },
  };
}
