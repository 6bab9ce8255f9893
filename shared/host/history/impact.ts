// Measures what an update does to a note, so that history can decide whether to keep a version
// first.
import type * as Y from 'yjs';
import { ATTACHMENT_KEY, marksAttachment } from '../../richtext/references.js';
import { RECORDS_ROOT } from '../../workspace/content/moves/records.js';
import {
  deletionsIn,
  parentNamedBy,
  type DecodedUpdate,
} from '../../workspace/yjs/decoded-updates.js';
import {
  countDeletedIds,
  forEachDeletedStruct,
  isDeletedIn,
  someDeletedStruct,
  type DeleteSet,
} from '../../workspace/yjs/delete-sets.js';
import { holdsString, nodeIn, typeIn } from '../../workspace/yjs/item-content.js';
import {
  firstItemOf,
  isItem,
  mapItemsOf,
  mapKeyOf,
  originOf,
  parentItem,
  rightOf,
  rightOriginOf,
  type Item,
  type SharedType,
  type Struct,
} from '../../workspace/yjs/items.js';
import { hasId, itemAt } from '../../workspace/yjs/store.js';
import { cellText, cellsOf, overwritesCell } from './sheet-impact.js';

export type Impact = {
  /** In characters. */
  added: number;
  deleted: number;
  takesAttachment: boolean;
  /** It deletes or overwrites words that its author had not seen, and that no replay brings back. */
  takesUnseenWords: boolean;
  /** It changes which timeline entry is current, or replaces a part of one. */
  converts: boolean;
};

const liveCharactersIn = (struct: Struct) =>
  isItem(struct) && !struct.deleted && holdsString(struct) ? struct.length : 0;

const isLiveAttachment = (struct: unknown): struct is Item =>
  isItem(struct) && !struct.deleted && marksAttachment(struct);

/** A timeline entry that was made by converting another names that one as its `source`. */
export const isConversion = ({ structs }: DecodedUpdate) =>
  structs.some((struct) => isItem(struct) && mapKeyOf(struct) === 'source');

/** For an update that was just made here, whose deletions are all new. Counts markup too. */
export const deletedBy = (update: DecodedUpdate) => countDeletedIds(deletionsIn(update));

/** What was inside a deleted element has been collected, and no longer says what it was. */
const mayBeAttachment = (struct: Struct) => !isItem(struct) || marksAttachment(struct);

/** False if a local update surely deletes no attachment. The doc may have the update already. */
export const mayTakeAttachment = (ydoc: Y.Doc, update: DecodedUpdate) =>
  someDeletedStruct(ydoc, deletionsIn(update), mayBeAttachment);

/**
 * Whether an arriving struct goes in the timeline or directly in one of its entries. It can then
 * hide all else.
 */
function changesTimeline(ydoc: Y.Doc, struct: Struct) {
  if (!isItem(struct)) return false;
  const parent = parentNamedBy(struct);
  if (typeof parent === 'string') return parent !== RECORDS_ROOT;
  const namedId = parent ?? originOf(struct) ?? rightOriginOf(struct);
  const named = namedId && itemAt(ydoc, namedId);
  if (!named) return false;
  // The timeline is a top-level type, so it has no item, and an entry's item has no parent item.
  const container = parent ? named : parentItem(named);
  return !container || !parentItem(container);
}

/**
 * Whether some deleted types hold words or attachments that the deletions do not name. Deleting a
 * sheet's row, or a whole text, deletes all that is in it, even what the deleter never saw.
 */
function holdUnseenWords(types: readonly SharedType[], deletions: DeleteSet) {
  const stack = [...types];
  for (let type = stack.pop(); type; type = stack.pop()) {
    const values = cellsOf(type);
    const attachment = mapItemsOf(type).get(ATTACHMENT_KEY);
    if (isLiveAttachment(attachment)) values.push(attachment);
    if (values.some(({ lastId }) => !isDeletedIn(deletions, lastId))) return true;

    for (let item = firstItemOf(type); item; item = rightOf(item)) {
      if (item.deleted) continue;
      const wasSeen = isDeletedIn(deletions, item.id) && isDeletedIn(deletions, item.lastId);
      if (wasSeen) continue;
      const inner = typeIn(item);
      if (inner) stack.push(inner);
      else if (liveCharactersIn(item) > 0) return true;
    }
  }
  return false;
}

/** What applying another device's update would do to a doc. The doc is not changed. */
export function impactOn(ydoc: Y.Doc, update: DecodedUpdate): Impact {
  const deletions = deletionsIn(update);
  const newStructs = update.structs.filter(({ id }) => !hasId(ydoc, id));
  const added = newStructs.reduce((sum, struct) => sum + liveCharactersIn(struct), 0);

  const deletedTypes: SharedType[] = [];
  let deleted = 0;
  let takesAttachment = false;
  forEachDeletedStruct(ydoc, deletions, (struct, count) => {
    deleted += liveCharactersIn(struct) > 0 ? count : cellText(struct).length;
    takesAttachment ||= isLiveAttachment(struct);
    // Words in a deleted part of rich text are replayed, and so need no watching here.
    if (!isItem(struct) || struct.deleted || nodeIn(struct)) return;
    const type = typeIn(struct);
    if (type) deletedTypes.push(type);
  });

  const takesUnseenWords =
    update.structs.some((struct) => overwritesCell(ydoc, struct)) ||
    holdUnseenWords(deletedTypes, deletions);
  const converts =
    isConversion({ structs: newStructs }) ||
    newStructs.some((struct) => changesTimeline(ydoc, struct));
  return { added, deleted, takesAttachment, takesUnseenWords, converts };
}
