import * as Y from 'yjs';
import { ATTACHMENT_KEY, marksAttachment } from '../../richtext/references.js';
import { nodeIn } from '../../workspace/content/moves/items.js';
import { RECORDS_ROOT } from '../../workspace/content/moves/records.js';
import { cellText, cellsOf, overwritesCell } from './sheet-impact.js';

export type Decoded = ReturnType<typeof Y.decodeUpdate>;

const charactersOf = (struct: unknown) =>
  struct instanceof Y.Item && !struct.deleted && struct.content instanceof Y.ContentString
    ? struct.length
    : 0;

const isAttachment = (struct: unknown): struct is Y.Item =>
  struct instanceof Y.Item && !struct.deleted && marksAttachment(struct);

/** A timeline entry that was made by converting another says where it came from. */
export const isConversion = ({ structs }: Pick<Decoded, 'structs'>) =>
  structs.some((struct) => struct instanceof Y.Item && struct.parentSub === 'source');

/** For an update that was just made here, whose deletions are all new. Counts markup too. */
export const deletedBy = ({ ds }: Decoded) =>
  [...ds.clients.values()].flat().reduce((sum, { len }) => sum + len, 0);

/** False if a local update surely takes no attachment. The doc may have the update already. */
export const mayTakeAttachment = ({ store }: Y.Doc, { ds }: Decoded) =>
  [...ds.clients].some(([client, ranges]) =>
    ranges.some(({ clock, len }) => {
      if (clock >= Y.getState(store, client)) return false;
      const held = store.clients.get(client) ?? [];
      for (let at = Y.findIndexSS(held, clock); ; at += 1) {
        const struct = held[at];
        if (!struct || struct.id.clock >= clock + len) return false;
        // What was inside a deleted element has been collected, and no longer says what it was.
        if (!(struct instanceof Y.Item) || marksAttachment(struct)) return true;
      }
    }),
  );

/** Whether a struct goes in the timeline, or replaces a part of an entry, which can hide all else. */
function reshapes(store: Y.Doc['store'], struct: unknown) {
  if (!(struct instanceof Y.Item)) return false;
  const parent: unknown = struct.parent;
  if (typeof parent === 'string') return parent !== RECORDS_ROOT;
  const id = parent instanceof Y.ID ? parent : (struct.origin ?? struct.rightOrigin);
  const near = id && id.clock < Y.getState(store, id.client) && Y.getItem(store, id);
  if (!(near instanceof Y.Item)) return false;
  const holder = parent instanceof Y.ID ? near : (near.parent as Y.AbstractType<unknown>)._item;
  return !holder || !(holder.parent as Y.AbstractType<unknown>)._item;
}

/** What applying another device's update would do to a doc. The doc is not changed. */
export function impactOn({ store }: Y.Doc, { structs, ds }: Decoded) {
  const isNew = ({ id }: Decoded['structs'][number]) => id.clock >= Y.getState(store, id.client);
  const added = structs.reduce(
    (sum, struct) => sum + (isNew(struct) ? charactersOf(struct) : 0),
    0,
  );

  const containers: Y.AbstractType<unknown>[] = [];
  let [deleted, takesAttachment] = [0, false];
  for (const [client, ranges] of ds.clients) {
    const held = store.clients.get(client) ?? [];
    for (const { clock, len } of ranges.filter(
      (range) => range.clock < Y.getState(store, client),
    )) {
      for (
        let at = Y.findIndexSS(held, clock), item = held[at];
        item && item.id.clock < clock + len;
        item = held[(at += 1)]
      ) {
        const overlap =
          Math.min(item.id.clock + item.length, clock + len) - Math.max(item.id.clock, clock);
        deleted += charactersOf(item) > 0 ? overlap : cellText(item).length;
        takesAttachment ||= isAttachment(item);
        // Words in a deleted part of rich text are replayed, and so need no watching here.
        if (!(item instanceof Y.Item) || item.deleted || nodeIn(item)) continue;
        if (item.content instanceof Y.ContentType) containers.push(item.content.type);
      }
    }
  }

  // Deleting a sheet's row, or a whole text, deletes all that is in it, even words that the deleter never saw.
  let takesUnseenWords = structs.some((struct) => overwritesCell(store, struct));
  for (let type = containers.pop(); type && !takesUnseenWords; type = containers.pop()) {
    takesUnseenWords = [
      ...cellsOf(type),
      ...[type._map.get(ATTACHMENT_KEY)].filter(isAttachment),
    ].some(({ lastId }) => !Y.isDeleted(ds, lastId));
    for (let item = type._start; item; item = item.right) {
      if (item.deleted || (Y.isDeleted(ds, item.id) && Y.isDeleted(ds, item.lastId))) continue;
      if (item.content instanceof Y.ContentType) containers.push(item.content.type);
      else takesUnseenWords ||= charactersOf(item) > 0;
    }
  }
  const fresh = structs.filter(isNew);
  const converts = isConversion({ structs: fresh }) || fresh.some((each) => reshapes(store, each));
  return { added, deleted, takesAttachment, takesUnseenWords, converts };
}
