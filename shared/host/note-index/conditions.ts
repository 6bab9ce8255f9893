import type { SqlValue } from '../../workspace/ports/database.js';
import { flattenFolders, type FolderTree } from '../../notes/folder-tree.js';
import type { Scope } from '../../notes/list.js';
import { isSmartScope, isTagScope } from '../../notes/scopes.js';
import { parseSearch } from '../../notes/search-text.js';
import type { FolderId, SmartFolderRow } from '../../notes/workspace.js';
import { hasTerm } from './file-search.js';

/** SQL over `index_notes`, then a value for each of its parameters. */
export type Condition = [sql: string, ...values: SqlValue[]];

type Context = {
  now: () => number;
  folderTree: () => FolderTree;
  smartFolders: () => SmartFolderRow[];
};

const LIVE: Condition = ['deleted_at IS NULL'];
const hasTag = (tag: string): Condition => [
  'key IN (SELECT note FROM index_tags WHERE tag = ?)',
  tag,
];

/** The `FROM` and `WHERE` of a query for the notes that meet some conditions, and its values. */
export const notesMeeting = (conditions: readonly Condition[]) => ({
  from: `FROM index_notes WHERE ${conditions.map(([sql]) => sql).join(' AND ')}`,
  values: conditions.flatMap(([, ...each]) => each),
});

/** In a folder, or in any folder inside it. */
function isWithin(folderId: FolderId, context: Context): Condition {
  const folder = context.folderTree().byId.get(folderId);
  const ids = flattenFolders(folder ? [folder] : []).map(({ id }) => id);
  return ['folder_id IN (SELECT value FROM json_each(?))', JSON.stringify(ids)];
}

function smartConditions(
  {
    search,
    tag,
    folderId,
    isPinned,
    hasOpenItems,
    hasAttachments,
    editedWithinDays,
  }: SmartFolderRow,
  context: Context,
) {
  const conditions: Condition[] = [LIVE, ...parseSearch(search).map(hasTerm)];
  if (tag !== null) conditions.push(hasTag(tag));
  if (isPinned) conditions.push(['is_pinned = 1']);
  if (hasOpenItems) conditions.push(['has_open_items = 1']);
  if (hasAttachments) conditions.push(['key IN (SELECT note FROM index_files)']);
  if (folderId) conditions.push(isWithin(folderId, context));
  if (editedWithinDays !== null) {
    const today = new Date(context.now());
    const since = new Date(
      today.getFullYear(),
      today.getMonth(),
      today.getDate() - editedWithinDays,
    );
    conditions.push(['updated_at >= ?', since.getTime()]);
  }
  return conditions;
}

/** What a note must meet, all of it, to be in a scope. */
export function conditionsOf(scope: Scope, context: Context): Condition[] {
  if (scope === 'trash') return [['deleted_at IS NOT NULL']];
  if (scope === 'all') return [LIVE];
  if (isTagScope(scope)) return [LIVE, hasTag(scope.slice(1))];
  if (!isSmartScope(scope)) return [LIVE, ['folder_id = ?', scope]];
  const row = context.smartFolders().find(({ id }) => id === scope.slice(1));
  return row ? smartConditions(row, context) : [['false']];
}

/** As `conditionsOf`, for a search that is kept to a scope. That also looks in a folder's folders. */
export function searchConditionsOf(scope: Scope, context: Context): Condition[] {
  const isFolder = context.folderTree().byId.has(scope as FolderId);
  return isFolder ? [LIVE, isWithin(scope as FolderId, context)] : conditionsOf(scope, context);
}
