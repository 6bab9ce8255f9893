import { childrenOf, isWithin } from '../../../shared/notes/folder-tree.js';
import type { Scope } from '../../../shared/notes/list.js';
import { isSmartScope, isTagScope } from '../../../shared/notes/scopes.js';
import type { AppState } from '../../state/app.js';

export type Drop = { zone: 'before' | 'into' | 'after'; run: () => unknown };

/**
 * What letting go over a sidebar row would do, if anything.
 * @param height how far down the row the pointer is, from 0 to 1
 */
export function planDrop(
  { drag, folder, folders, notes }: AppState,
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

  const move = (zone: Drop['zone'], ...to: [parent: typeof target, before: typeof target]) => ({
    zone,
    run: () =>
      to[1]?.id === dragged.id || folder.move(dragged.id, to[0]?.id ?? null, to[1]?.id ?? null),
  });
  if (scope === 'all') return move('after', undefined, folders.tree.roots[0]);
  if (!target) return move('before', undefined, undefined);
  if (isWithin(folders.tree, target.id, dragged.id)) return undefined;

  const parent = folders.find(target.parentId);
  const showsChildren = target.children.length > 0 && folders.isExpanded(target.id);
  if (height < 0.27) return move('before', parent, target);
  if (height < 0.73 || showsChildren) return move('into', target, undefined);
  const siblings = childrenOf(folders.tree, target.parentId);
  return move('after', parent, siblings[siblings.indexOf(target) + 1]);
}
