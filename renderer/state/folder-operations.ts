import { flushSync } from 'svelte';
import { rootFolderOf } from '../../shared/notes/space-ids.js';
import { childrenOf, type FolderNode } from '../../shared/notes/folder-tree.js';
import type { FolderId } from '../../shared/notes/workspace.js';
import { createId } from '../../shared/workspace/id.js';
import type { AppParts } from './app-parts.js';
import type { FolderNaming } from './folders.svelte.js';
import { createListSteps } from './list-steps.js';
import { moveWithWarning } from './move-warning.js';

export type FolderStep = 'up' | 'down' | 'in' | 'out';

/** What the user can do to folders, with the questions that go with it. */
export function createFolderOperations(parts: AppParts) {
  const { host, navigation, folders, layout, listUndo, overlays, sync } = parts;
  const steps = createListSteps(parts);

  function showInSidebar(parentId: FolderId | null) {
    layout.isSidebarVisible = true;
    folders.unfold(parentId);
  }

  /** Renames or creates the folder whose name is being typed. A blank name changes nothing. */
  async function finishNaming({ shouldEnter = false } = {}) {
    const { naming } = folders;
    if (!naming) return;
    folders.naming = null;
    if (naming.name.trim() === '') return;
    if ('id' in naming) return host.request('renameFolder', naming);
    const id = createId<FolderId>();
    const creating = host.request('createFolder', { ...naming, id });
    // The folder is entered at once, so that a note made with the next keystroke goes into it.
    const entering = shouldEnter ? navigation.setScope(id) : undefined;
    await Promise.all([creating, entering]);
  }

  function startNaming(naming: FolderNaming, parentId: FolderId | null) {
    void finishNaming();
    flushSync();
    showInSidebar(parentId);
    folders.naming = naming;
    flushSync();
  }

  async function move(id: FolderId, parentId: FolderId | null, beforeId: FolderId | null) {
    const node = folders.find(id);
    const to = folders.find(parentId)?.spaceId;
    if (!node) return;
    const moving = moveWithWarning(parts, {
      what: `“${node.name}”`,
      // The top folder of a share stays shared with the same people, wherever it is moved.
      from: sync.shareOf(id)?.state === 'shared' ? [] : [node.spaceId],
      to,
      move: () => listUndo.add(steps.moveFolder(node, { parentId, beforeId })),
    });
    await listUndo.waitFor(moving);
  }

  /** A folder inside a shared one is shared by that one's link. */
  async function share(node: FolderNode) {
    await sync.refresh();
    const isPartOfShare = (sync.shareOf(node.spaceId)?.state ?? 'private') !== 'private';
    const top = isPartOfShare ? folders.find(rootFolderOf(node.spaceId)) : undefined;
    const { id, name } = top ?? node;
    overlays.open({
      kind: 'share',
      name,
      target: { kind: 'folder', id },
      shareId: sync.shareOf(id)?.id,
    });
  }

  /** Where one step by keyboard takes a folder, if it can go that way. */
  function destination({ id, parentId }: FolderNode, step: FolderStep) {
    const sibling = (of: FolderId, within: FolderId | null, offset: number) => {
      const siblings = childrenOf(folders.tree, within);
      return siblings[siblings.findIndex((each) => each.id === of) + offset]?.id ?? null;
    };
    const previous = sibling(id, parentId, -1);
    const parent = folders.find(parentId);
    switch (step) {
      case 'up':
        return previous && { parentId, beforeId: previous };
      case 'down':
        return sibling(id, parentId, 1) && { parentId, beforeId: sibling(id, parentId, 2) };
      case 'in':
        return previous && { parentId: previous, beforeId: null };
      case 'out':
        return (
          parent && { parentId: parent.parentId, beforeId: sibling(parent.id, parent.parentId, 1) }
        );
    }
  }

  return {
    startCreating: (parentId: FolderId | null) =>
      startNaming({ parentId, name: 'New Folder' }, parentId),
    startRenaming: ({ id, name, parentId }: FolderNode) => startNaming({ id, name }, parentId),
    finishNaming,
    pickIcon({ id, parentId }: FolderNode) {
      showInSidebar(parentId);
      flushSync();
      const anchor = document.getElementById(`scope-${id}`)?.getBoundingClientRect();
      if (anchor) overlays.open({ kind: 'icon', folderId: id, anchor });
    },
    move,
    share,
    canStep: (folder: FolderNode, step: FolderStep) => Boolean(destination(folder, step)),
    async step(folder: FolderNode, step: FolderStep) {
      const to = destination(folder, step);
      if (to) await move(folder.id, to.parentId, to.beforeId);
    },
    delete(node: FolderNode) {
      const { id, name, parentId, children } = node;
      if (sync.shareOf(id)?.isOwner === false) {
        // A guest can only leave a share, which the Share dialog offers.
        void share(node);
        return;
      }
      const ending =
        sync.shareOf(id)?.state === 'shared' ? ' Sharing ends, and the others keep a copy.' : '';
      const inner = children.length > 0 ? 'The folders inside it are deleted too. ' : '';
      const place = parentId ? `“${folders.nameOf(parentId)}”` : 'All Notes';
      overlays.open({
        kind: 'confirm',
        title: `Delete “${name}”?`,
        detail: `${inner}No notes are deleted: you will find them in ${place}.${ending}`,
        action: 'Delete Folder',
        run() {
          if (id !== rootFolderOf(node.spaceId)) return listUndo.add(steps.deleteFolder(node));
          // The end of a share cannot be undone.
          listUndo.clear();
          return host.request('deleteFolder', { id });
        },
      });
    },
  };
}

export type FolderOperations = ReturnType<typeof createFolderOperations>;
