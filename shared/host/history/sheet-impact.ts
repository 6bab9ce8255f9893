// A cell is one value, so of two edits made to it at once only one stays.
import * as Y from 'yjs';

type Type = Y.AbstractType<unknown>;
type Store = Y.Doc['store'];

/** `rows` for a sheet's row, and `columns` for a column. */
const kindOf = (line: unknown) =>
  line instanceof Y.Map ? (line.parent?._item?.parentSub ?? null) : null;

/** What a stored item says, if it is a cell or a column's name that still stands. */
export function cellText(item: unknown) {
  if (!(item instanceof Y.Item) || item.deleted || item.parentSub === 'order') return '';
  const kind = kindOf(item.parent);
  const value: unknown =
    kind === 'rows' || kind === 'columns' ? item.content.getContent().at(-1) : '';
  return typeof value === 'string' ? value : '';
}

/** The cells that go out of sight with a row or a column. */
export function cellsOf(line: Type) {
  const rows = kindOf(line) === 'columns' && line.parent?.parent?._map.get('rows')?.content;
  const columnId = line._item?.parentSub ?? '';
  const below =
    rows instanceof Y.ContentType && rows.type instanceof Y.Map
      ? [...(rows.type as Y.Map<Y.Map<string>>).values()].map((row) => row._map.get(columnId))
      : [];
  return [...line._map.values(), ...below].filter((item): item is Y.Item => cellText(item) !== '');
}

function held(store: Store, id: unknown) {
  const item =
    id instanceof Y.ID && id.clock < Y.getState(store, id.client) && Y.getItem(store, id);
  return item instanceof Y.Item ? item : undefined;
}

/** Whether a struct from another device takes the place of a cell's text that it never saw. */
export function overwritesCell(store: Store, struct: unknown) {
  if (!(struct instanceof Y.Item)) return false;
  const { client, clock } = struct.id;
  const known = Y.getState(store, client);
  if (clock + struct.length <= known) return false;

  // A value names the one that it follows, or else its row and column.
  const followed = held(store, clock < known ? Y.createID(client, known - 1) : struct.origin);
  const line = followed?.parent ?? held(store, struct.parent)?.content.getContent()[0];
  const key = followed ? followed.parentSub : struct.parentSub;
  const present = line instanceof Y.Map && key !== null ? line._map.get(key) : undefined;
  if (!present || present === followed || cellText(present) === '') return false;

  // Where two runs of values part, Yjs puts the higher client's last.
  let rival = present;
  while (rival.left && rival.left !== followed) rival = rival.left;
  return client > rival.id.client;
}
