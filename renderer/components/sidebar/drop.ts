import { childrenOf, isWithin, type FolderNode } from '../../../shared/notes/folder-tree.js';
import type { Scope } from '../../../shared/notes/list.js';
import { isSmartScope, isTagScope } from '../../../shared/notes/scopes.js';
import type { AppState } from '../../state/app.js';

/** A folder dropped between these fractions of a row's height goes into that row's folder. */
const INTO_ZONE_TOP = 0.27;
const INTO_ZONE_BOTTOM = 0.73;

export type Drop = { zone: 'before' | 'into' | 'after'; run: () => unknown };

/**
 * What letting go over a sidebar row would do, if anything.
 * @param height how far down the row the pointer is, from 0 to 1
 */
export function planDrop(
  { drag, folderOperations, folders, notes }: AppState,
  scope: Scope,
  height: number,
): Drop | undefined {
  const dragged = drag.current;
  const target = folders.find(scope);
  if (!dragged || isTagScope(scope) || isSmartScope(scope)) return undefined;

  if (dragged.kind === 'notes') {
    const run = () =>
      scope === 'trash' ? notes.trash(dragged.ids) : notes.move(dragged.ids, target?.id ?? null);
    return { zone: 'into', run };
  }

  /** Without a `parent` the folder goes to the top level, and without a `before` it goes last. */
  const move = (
    zone: Drop['zone'],
    { parent, before }: { parent?: FolderNode; before?: FolderNode },
  ): Drop => ({
    zone,
    run() {
      if (before?.id === dragged.id) return;
      void folderOperations.move(dragged.id, parent?.id ?? null, before?.id ?? null);
    },
  });
  if (scope === 'all') return move('after', { before: folders.tree.roots[0] });
  // The only other row that is not a folder is Recently Deleted, which comes after them all.
  if (!target) return move('before', {});
  if (isWithin(folders.tree, target.id, dragged.id)) return undefined;

  const parent = folders.find(target.parentId);
  const showsChildren = target.children.length > 0 && folders.isExpanded(target.id);
  if (height < INTO_ZONE_TOP) return move('before', { parent, before: target });
  if (height < INTO_ZONE_BOTTOM || showsChildren) return move('into', { parent: target });
  const siblings = childrenOf(folders.tree, target.parentId);
  return move('after', { parent, before: siblings[siblings.indexOf(target) + 1] });
}
