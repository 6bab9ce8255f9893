import type { Scope } from '../../../shared/notes/list.js';
import { isTagScope } from '../../../shared/notes/scopes.js';
import type { AppState } from '../../state/app.js';
import type { FolderStep } from '../../state/folder-operations.js';
import { folderMenu, smartFolderMenu, tagMenu, trashMenu } from '../../state/menus.js';
import { isMenuKey, menuAnchor } from '../ui/context-menu.js';

const STEPS: Record<string, FolderStep> = {
  ArrowUp: 'up',
  ArrowDown: 'down',
  ArrowRight: 'in',
  ArrowLeft: 'out',
};

function scopeMenu(app: AppState, scope: Scope) {
  const node = app.folders.find(scope);
  if (node) return folderMenu(app, node);
  const smart = app.folders.findSmart(scope);
  if (smart) return smartFolderMenu(app, smart);
  if (isTagScope(scope)) return tagMenu(app, scope);
  return scope === 'trash' ? trashMenu(app) : undefined;
}

export function openScopeMenu(app: AppState, scope: Scope, event: MouseEvent | KeyboardEvent) {
  event.preventDefault();
  const items = scopeMenu(app, scope);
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
  const { navigation, commands, folderOperations, folders, layout } = app;
  const at = scopes.indexOf(navigation.scope);
  const node = folders.find(navigation.scope);
  const isOpen = node && node.children.length > 0 && folders.isExpanded(node.id);
  const go = (scope: Scope | null | undefined) => {
    if (scope) void navigation.setScope(scope);
  };

  const tag = isTagScope(navigation.scope) ? navigation.scope : undefined;
  const remove = () => (tag ? app.tagOperations.delete(tag) : commands.run('deleteFolder'));

  const keys: Record<string, () => unknown> = {
    ArrowUp: () => go(scopes[at - 1]),
    ArrowDown: () => go(scopes[at + 1]),
    Home: () => go(scopes[0]),
    End: () => go(scopes.at(-1)),
    ArrowLeft() {
      if (isOpen) folders.setExpanded(node.id, false);
      else go(node?.parentId);
    },
    ArrowRight() {
      if (isOpen) go(scopes[at + 1]);
      else if (node?.children.length) folders.setExpanded(node.id, true);
      else layout.focus('list');
    },
    Enter: () => layout.focus('list'),
    F2: () => (tag ? app.overlays.open({ kind: 'renameTag', tag }) : commands.run('renameFolder')),
    Delete: remove,
    Backspace: remove,
  };

  const step = event.altKey ? STEPS[event.key] : undefined;
  if (isMenuKey(event)) {
    openScopeMenu(app, navigation.scope, event);
  } else if (step) {
    if (node) void folderOperations.step(node, step);
  } else if (keys[event.key]) {
    keys[event.key]?.();
  } else {
    return;
  }
  event.preventDefault();
}
