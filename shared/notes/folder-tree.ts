import { byOrder } from '../workspace/order.js';
import type { FolderId, PlacedFolder } from './workspace.js';

/** A folder whose `parentId` is resolved: it names a folder that exists, and makes no cycle. */
export type FolderNode = PlacedFolder & { depth: number; children: FolderNode[] };

export type FolderTree = {
  roots: FolderNode[];
  byId: ReadonlyMap<FolderId, FolderNode>;
};

/**
 * Nests folders in the same way on every device. A folder whose parent is gone moves to the top,
 * as does the folder with the lowest id in a cycle made by concurrent moves.
 */
export function buildFolderTree(rows: Iterable<PlacedFolder>): FolderTree {
  const nodes: FolderNode[] = [...rows].map((row) => ({ ...row, depth: 0, children: [] }));
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const parentOf = ({ parentId }: FolderNode) => (parentId ? byId.get(parentId) : undefined);

  // Walk up from each folder. Meeting a folder of the same walk again means a cycle.
  const settled = new Set<FolderNode>();
  for (const start of nodes) {
    const path: FolderNode[] = [];
    let node: FolderNode | undefined = start;
    for (; node && !settled.has(node); node = parentOf(node)) {
      settled.add(node);
      path.push(node);
    }
    if (!node || !path.includes(node)) continue;
    const cycle = path.slice(path.indexOf(node));
    const newRoot = cycle.reduce((lowest, each) => (each.id < lowest.id ? each : lowest));
    newRoot.parentId = null;
  }

  const roots: FolderNode[] = [];
  for (const node of nodes.sort(byOrder)) {
    const parent = parentOf(node);
    if (parent) {
      parent.children.push(node);
    } else {
      node.parentId = null;
      roots.push(node);
    }
  }
  for (const node of flattenFolders(roots)) node.depth = (parentOf(node)?.depth ?? -1) + 1;
  return { roots, byId };
}

/** The folders and their descendants, in the order that the sidebar shows them. */
export function flattenFolders(
  folders: readonly FolderNode[],
  isExpanded: (folder: FolderNode) => boolean = () => true,
) {
  const flat: FolderNode[] = [];
  const stack = folders.toReversed();
  for (let node = stack.pop(); node; node = stack.pop()) {
    flat.push(node);
    if (isExpanded(node)) stack.push(...node.children.toReversed());
  }
  return flat;
}

/** The folder's ancestors from the top down, then the folder itself. */
export function pathTo({ byId }: FolderTree, id: FolderId | null) {
  const path: FolderNode[] = [];
  for (let node = id && byId.get(id); node; node = node.parentId && byId.get(node.parentId)) {
    path.unshift(node);
  }
  return path;
}

export const childrenOf = (tree: FolderTree, parentId: FolderId | null) =>
  parentId ? (tree.byId.get(parentId)?.children ?? []) : tree.roots;

/** Whether `id` is `ancestorId`, or lies anywhere inside it. */
export const isWithin = (tree: FolderTree, id: FolderId | null, ancestorId: FolderId) =>
  pathTo(tree, id).some((folder) => folder.id === ancestorId);
