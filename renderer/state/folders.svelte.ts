import { buildFolderTree, flattenFolders, pathTo } from '../../shared/notes/folder-tree.js';
import type { Scope } from '../../shared/notes/list.js';
import type { Preferences } from '../../shared/notes/preferences.js';
import { isTagScope } from '../../shared/notes/scopes.js';
import type { FolderId, PlacedFolder, SmartFolderRow } from '../../shared/notes/workspace.js';
import { fromKv, type KvSource } from '../../shared/workspace/svelte/from-kv.js';
import { fromTable, type TableSource } from '../../shared/workspace/svelte/from-table.js';

/** The name field that the sidebar is showing: for a folder that exists, or for one to be made. */
export type FolderNaming = { name: string } & ({ id: FolderId } | { parentId: FolderId | null });

export function createFoldersState(
  table: TableSource<PlacedFolder>,
  preferences: KvSource<Preferences>,
) {
  const rows = fromTable(table);
  const collapsed = fromKv(preferences, 'collapsedFolderIds');
  const tree = $derived(buildFolderTree(rows.values()));
  const isExpanded = (id: FolderId) => !collapsed.current.includes(id);
  const visible = $derived(flattenFolders(tree.roots, ({ id }) => isExpanded(id)));
  let smart = $state.raw<SmartFolderRow[]>([]);
  const findSmart = (scope: Scope) => smart.find(({ id }) => `?${id}` === scope);
  let naming = $state.raw<FolderNaming | null>(null);

  function setExpanded(id: FolderId, isOpen: boolean) {
    if (isOpen === isExpanded(id)) return;
    const others = collapsed.current.filter((each) => each !== id && rows.has(each));
    collapsed.current = isOpen ? others : [...others, id];
  }

  const find = (scope: Scope | null) => tree.byId.get(scope as FolderId);

  return {
    get tree() {
      return tree;
    },
    get visible() {
      return visible;
    },
    get naming() {
      return naming;
    },
    set naming(next) {
      naming = next;
    },
    find,
    findSmart,
    /** Saved searches, by name. */
    get smart() {
      return smart;
    },
    set smart(rows) {
      smart = rows;
    },
    isExpanded,
    setExpanded,
    /** Expands the folder and its ancestors. */
    unfold: (id: FolderId | null) =>
      pathTo(tree, id).forEach((folder) => setExpanded(folder.id, true)),
    nameOf(scope: Scope) {
      if (scope === 'trash') return 'Recently Deleted';
      if (isTagScope(scope)) return scope;
      return (find(scope) ?? findSmart(scope))?.name ?? 'All Notes';
    },
    pathOf: (id: FolderId | null) =>
      pathTo(tree, id)
        .map(({ name }) => name)
        .join(' / '),
  };
}

export type FoldersState = ReturnType<typeof createFoldersState>;
