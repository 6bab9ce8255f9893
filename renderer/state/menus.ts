// What the context menus and drop-down menus hold.
import { commands, HIGHLIGHT_MENU, TABLE_MENU, type CommandId } from '../../shared/commands.js';
import { flattenFolders, type FolderNode } from '../../shared/notes/folder-tree.js';
import type { TagScope } from '../../shared/notes/scopes.js';
import type { SmartFolderRow } from '../../shared/notes/workspace.js';
import { shortcutLabel } from '../shortcuts.js';
import type { AppState } from './app.js';
import type { FolderStep } from './folder-operations.js';
import { MODES } from './mode-operations.js';
import type { MenuItem } from './overlays.svelte.js';

const item = (app: AppState, id: CommandId, label = commands[id].label) => ({
  label,
  shortcut: shortcutLabel(id),
  isDisabled: !app.commands.isEnabled(id),
  run: () => app.commands.run(id),
});

/** The modes that the open note is not in. */
export const conversionMenu = (app: AppState): MenuItem[] =>
  Object.entries(MODES)
    .filter(([mode]) => mode !== (app.editor.mode ?? 'richtext'))
    .map(([, { command }]) => item(app, command));

const exportMenu = (app: AppState): MenuItem => ({
  label: 'Export',
  items: [
    item(app, 'exportMarkdown', 'Markdown…'),
    item(app, 'exportHtml', 'HTML…'),
    item(app, 'exportCsv', 'CSV…'),
    item(app, 'exportPdf', 'PDF…'),
  ],
});

/** A browser has no menu bar to hold these. */
const browserItems = (app: AppState) =>
  app.layout.isNoteHidden ? [] : [item(app, 'find'), item(app, 'print')];

/** What a browser offers in place of a menu bar. */
export const appMenu = (app: AppState): MenuItem[] => [
  item(app, 'todaysNote'),
  item(app, 'newFromTemplate'),
  item(app, 'newSmartFolder'),
  item(app, 'join'),
  item(app, 'changeLockPassword'),
  '-',
  item(app, 'palette'),
  ...(app.layout.isTouch ? [] : [item(app, 'showShortcuts')]),
  item(app, 'about'),
];

export function noteMenu(app: AppState): MenuItem[] {
  const { selection, scope } = app.navigation;
  const moveTo: MenuItem = {
    label: 'Move to',
    items: [
      { label: 'No Folder', run: () => app.notes.move(selection.ids, null) },
      ...flattenFolders(app.folders.tree.roots).map(({ id, name, depth }) => ({
        label: name,
        depth,
        run: () => app.notes.move(selection.ids, id),
      })),
    ],
  };
  const inWindow = app.isNoteWindow || app.host.browser ? [] : [item(app, 'openInNewWindow')];
  const listLabel = app.layout.isListHidden ? 'Show List' : 'Hide List';
  const lockItem = item(app, selection.note?.isLocked ? 'removeLock' : 'lockNote');
  if (scope === 'trash') {
    return [
      item(app, 'restoreNote', 'Restore'),
      moveTo,
      lockItem,
      item(app, 'history'),
      ...inWindow,
      '-',
      item(app, 'deleteNote', 'Delete Permanently…'),
    ];
  }
  return [
    item(app, 'pinNote', selection.note?.isPinned ? 'Unpin' : 'Pin'),
    moveTo,
    item(app, 'duplicateNote', 'Duplicate'),
    item(app, 'copyNoteLink'),
    item(app, 'shareNote', 'Share…'),
    lockItem,
    item(app, 'history'),
    ...(app.host.browser ? browserItems(app) : [exportMenu(app)]),
    ...inWindow,
    ...(app.commands.isEnabled('outline') ? [item(app, 'outline')] : []),
    ...(app.commands.isEnabled('toggleList') ? [item(app, 'toggleList', listLabel)] : []),
    '-',
    ...(app.layout.isNoteHidden ? [] : [...conversionMenu(app), '-' as const]),
    item(app, 'deleteNote', 'Delete'),
  ];
}

const STEPS = {
  up: { label: 'Move Up', shortcut: 'Alt+↑' },
  down: { label: 'Move Down', shortcut: 'Alt+↓' },
  in: { label: 'Nest in Folder Above', shortcut: 'Alt+→' },
  out: { label: 'Move Out a Level', shortcut: 'Alt+←' },
} satisfies Record<FolderStep, { label: string; shortcut: string }>;

export function folderMenu(
  { folderOperations, host, sync, transfers }: AppState,
  node: FolderNode,
): MenuItem[] {
  const isDisabled = sync.isViewOnly(node.spaceId);
  const isOthersShare = sync.shareOf(node.id)?.isOwner === false;
  return [
    {
      label: 'Rename',
      shortcut: 'F2',
      isDisabled,
      run: () => folderOperations.startRenaming(node),
    },
    { label: 'Change Icon…', isDisabled, run: () => folderOperations.pickIcon(node) },
    { label: 'New Subfolder', isDisabled, run: () => folderOperations.startCreating(node.id) },
    { label: 'Share…', run: () => folderOperations.share(node) },
    ...(host.browser ? [] : [{ label: 'Export…', run: () => transfers.exportFolder(node) }]),
    '-',
    ...(Object.keys(STEPS) as FolderStep[]).map((step) => ({
      ...STEPS[step],
      isDisabled: !folderOperations.canStep(node, step),
      run: () => folderOperations.step(node, step),
    })),
    '-',
    {
      label: isOthersShare ? 'Leave…' : 'Delete Folder…',
      isDisabled: isDisabled && !isOthersShare,
      run: () => folderOperations.delete(node),
    },
  ];
}

export const smartFolderMenu = (
  { host, overlays }: AppState,
  saved: SmartFolderRow,
): MenuItem[] => [
  { label: 'Edit…', run: () => overlays.open({ kind: 'smartFolder', saved }) },
  {
    label: 'Delete Smart Folder',
    async run() {
      await host.request('deleteSmartFolder', { id: saved.id });
      overlays.toast({
        message: 'Smart folder deleted',
        undo: () => host.request('saveSmartFolder', saved),
      });
    },
  },
];

export const tagMenu = ({ overlays, tagOperations }: AppState, tag: TagScope): MenuItem[] => [
  {
    label: 'Rename or Merge…',
    shortcut: 'F2',
    run: () => overlays.open({ kind: 'renameTag', tag }),
  },
  { label: 'Delete Tag…', run: () => tagOperations.delete(tag) },
];

export const trashMenu = (app: AppState): MenuItem[] => [item(app, 'emptyTrash')];

export const sortMenu = (app: AppState): MenuItem[] => [
  { ...item(app, 'sortByEdited', 'Date Edited'), isChecked: app.navigation.sort === 'edited' },
  { ...item(app, 'sortByCreated', 'Date Created'), isChecked: app.navigation.sort === 'created' },
  { ...item(app, 'sortByTitle', 'Title'), isChecked: app.navigation.sort === 'title' },
  '-',
  {
    ...item(app, 'reverseSort', app.navigation.sort === 'title' ? 'Z to A' : 'Oldest First'),
    isChecked: app.navigation.isReversed,
  },
  '-',
  { ...item(app, 'toggleGallery', 'Show as Gallery'), isChecked: app.layout.isGallery },
];

// prettier-ignore
const FORMATS: (CommandId | '-')[] = [
  'heading1', 'heading2', 'heading3', 'body', '-',
  'bulletList', 'numberedList', 'checklist', '-',
  'quote', 'codeBlock', 'rule', 'insertTable', 'attachFile', '-',
  'underline', 'strike', 'highlight', 'code', 'link', '-',
];

const SUBMENUS = {
  Insert: ['callout', 'maths', 'diagram', 'footnote', 'embed'],
  'Highlight in Colour': HIGHLIGHT_MENU,
  Position: ['superscript', 'subscript', 'indent', 'outdent'],
} satisfies Record<string, readonly CommandId[]>;

export const styleMenu = (app: AppState): MenuItem[] => [
  ...FORMATS.map((id) =>
    id === '-' ? id : { ...item(app, id), isChecked: app.editor.hasFormat(id) },
  ),
  ...Object.entries(SUBMENUS).map(([label, ids]) => ({
    label,
    items: ids.map((id) => item(app, id)),
  })),
];

export const tableMenu = (app: AppState): MenuItem[] =>
  TABLE_MENU.map((id) => (id === '-' ? id : item(app, id)));
