import type { Scope } from '../../../shared/notes/list.js';
import type { AppState } from '../../state/app.js';
import type { FolderStep } from '../../state/folder-operations.js';
import { folderMenu, smartFolderMenu, trashMenu } from '../../state/menus.js';
import { isMenuKey, menuAnchor } from '../ui/context-menu.js';

const STEPS: Record<string, FolderStep> = {
  ArrowUp: 'up',
  ArrowDown: 'down',
  ArrowRight: 'in',
  ArrowLeft: 'out',
};

export function openScopeMenu(app: AppState, scope: Scope, event: MouseEvent | KeyboardEvent) {
  event.preventDefault();
  const node = app.folders.find(scope);
  const smart = app.folders.findSmart(scope);
  const items =
    (node && folderMenu(app, node)) ??
    (smart && smartFolderMenu(app, smart)) ??
    (scope === 'trash' && trashMenu(app));
  if (!items) return;
  app.overlays.open({
    kind: 'menu',
    label: app.folders.nameOf(scope),
    anchor: menuAnchor(event, document.getElementById(`scope-${scope}`)),
    items,
  });
}

/** The keys of a tree view, and Alt with an arrow to move the selected folder. */
export function handleTreeKey(app: AppState, event: KeyboardEvent, scopes: readonly Scope[]) {
  const { browser, commands, folder, folders, layout } = app;
  const at = scopes.indexOf(browser.scope);
  const node = folders.find(browser.scope);
  const isOpen = node && node.children.length > 0 && folders.isExpanded(node.id);
  const go = (scope: Scope | null | undefined) => scope && browser.setScope(scope);

  const keys: Record<string, () => unknown> = {
    ArrowUp: () => go(scopes[at - 1]),
    ArrowDown: () => go(scopes[at + 1]),
    Home: () => go(scopes[0]),
    End: () => go(scopes.at(-1)),
    ArrowLeft: () => (isOpen ? folders.setExpanded(node.id, false) : go(node?.parentId)),
    ArrowRight() {
      if (isOpen) go(scopes[at + 1]);
      else if (node?.children.length) folders.setExpanded(node.id, true);
      else layout.focus('list');
    },
    Enter: () => layout.focus('list'),
    F2: () => commands.run('renameFolder'),
    Delete: () => commands.run('deleteFolder'),
    Backspace: () => commands.run('deleteFolder'),
  };

  const step = event.altKey ? STEPS[event.key] : undefined;
  if (isMenuKey(event)) openScopeMenu(app, browser.scope, event);
  else if (step) void (node && folder.step(node, step));
  else if (keys[event.key]) keys[event.key]?.();
  else return;
  event.preventDefault();
}
