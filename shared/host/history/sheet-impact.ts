// A cell is one value, so of two edits made to it at once only one stays.
import * as Y from 'yjs';
import { parentIdNamedBy } from '../../workspace/yjs/decoded-updates.js';
import { mapValueIn, typeIn } from '../../workspace/yjs/item-content.js';
import {
  findItemOf,
  isItem,
  leftOf,
  mapItemsOf,
  mapKeyOf,
  originOf,
  parentTypeOf,
  type Item,
  type SharedType,
  type Struct,
} from '../../workspace/yjs/items.js';
import { itemAt, nextClockOf } from '../../workspace/yjs/store.js';

/** The key that a nested type has in its parent map. */
function keyInParent(type: SharedType | null) {
  const item = type && findItemOf(type);
  return item ? mapKeyOf(item) : null;
}

/** `rows` for a sheet's row, and `columns` for a column. */
const kindOf = (type: SharedType) => (type instanceof Y.Map ? keyInParent(type.parent) : null);

/** The text of an item, if it is a live cell or a live column name. Otherwise it is empty. */
export function cellText(item: unknown) {
  if (!isItem(item) || item.deleted || mapKeyOf(item) === 'order') return '';
  const kind = kindOf(parentTypeOf(item));
  if (kind !== 'rows' && kind !== 'columns') return '';
  const value = mapValueIn(item);
  return typeof value === 'string' ? value : '';
}

/** A column's cells are stored in the rows, under the column's id. */
function cellsInColumn(column: SharedType) {
  const timelineEntry = column.parent?.parent;
  const rows = timelineEntry && typeIn(mapItemsOf(timelineEntry).get('rows'));
  if (!(rows instanceof Y.Map)) return [];
  const columnId = keyInParent(column) ?? '';
  return [...(rows as Y.Map<Y.Map<string>>).values()].map((row) => mapItemsOf(row).get(columnId));
}

/** The item of a cell's column, which may have been deleted. */
export function columnOf(cell: Item) {
  const row = parentTypeOf(cell);
  const timelineEntry = kindOf(row) === 'rows' ? row.parent?.parent : undefined;
  const columns = timelineEntry && typeIn(mapItemsOf(timelineEntry).get('columns'));
  return columns ? mapItemsOf(columns).get(mapKeyOf(cell) ?? '') : undefined;
}

/** The filled cells that go out of sight with a row or a column. */
export function cellsOf(rowOrColumn: SharedType) {
  const own = mapItemsOf(rowOrColumn).values();
  const inRows = kindOf(rowOrColumn) === 'columns' ? cellsInColumn(rowOrColumn) : [];
  return [...own, ...inRows].filter((item): item is Item => cellText(item) !== '');
}

/** The doc's present value for the map key that an arriving item sets. */
function presentValueFor(ydoc: Y.Doc, arriving: Item, replaced: Item | undefined) {
  // An item that replaces a value names only that value. The first for a key names its map and key.
  const parentId = parentIdNamedBy(arriving);
  const map = replaced ? parentTypeOf(replaced) : parentId && typeIn(itemAt(ydoc, parentId));
  const key = mapKeyOf(replaced ?? arriving);
  return map instanceof Y.Map && key !== null ? mapItemsOf(map).get(key) : undefined;
}

/** Whether a struct from another device takes the place of a cell's text that its author never saw. */
export function overwritesCell(ydoc: Y.Doc, struct: Struct) {
  if (!isItem(struct)) return false;
  const { client, clock } = struct.id;
  const nextClock = nextClockOf(ydoc, client);
  if (clock + struct.length <= nextClock) return false;

  const isPartlyKnown = clock < nextClock;
  const replacedId = isPartlyKnown ? { client, clock: nextClock - 1 } : originOf(struct);
  const replaced = replacedId ? itemAt(ydoc, replacedId) : undefined;
  const present = presentValueFor(ydoc, struct, replaced);
  if (!present || present === replaced || cellText(present) === '') return false;

  // Two devices replaced the same value. Yjs lets the one with the higher client id win, so find
  // the first value that the other device wrote, and compare.
  let rival = present;
  for (let left = leftOf(rival); left && left !== replaced; left = leftOf(left)) rival = left;
  return client > rival.id.client;
}
