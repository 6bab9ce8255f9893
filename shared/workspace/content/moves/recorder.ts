import * as Y from 'yjs';
import { insertTombstone } from '../../yjs/edit-items.js';
import { keyOf, offsetId, type Id } from '../../yjs/ids.js';
import { holdsMarker, nodeIn } from '../../yjs/item-content.js';
import {
  itemOf,
  mapItemsOf,
  parentTypeOf,
  rightOf,
  textAround,
  type Item,
} from '../../yjs/items.js';
import { hasPendingStructs, itemAt, nextClockOf } from '../../yjs/store.js';
import { isDeparture, readLineage, recordsSaying, type Lineage } from './lineage.js';
import { characterBefore, idCountOf, itemsInside } from './lines.js';
import {
  appendRecord,
  idIn,
  MAX_SPAN_LENGTH,
  prunedIds,
  type Cause,
  type MoveRecord,
  type Span,
} from './records.js';
import { isRun, readElement, type Node, type Source } from './tree.js';

/** Inlines that have left a line together, and the first after them that is still there. */
export type Gap = { left: Source[]; next: Id | undefined };

/** Collects what a change does to existing content, and writes that as one record. */
export type Recorder = {
  transaction: Y.Transaction;
  record: MoveRecord;
  /** The note's lineage, with this record's spans so far. It is read only when first asked for. */
  lineage: () => Lineage;
  add: (span: Span) => void;
  /** Notes a copy that starts at the id `to`. */
  addCopy: (source: Source, length: number, to: Id) => void;
  /** Notes that an id is put directly after an inline, or at the start of a line. */
  addPlace: (id: Id, anchor: Id) => void;
  /** Notes inlines that leave a line. The gap may be filled in until `finish` is called. */
  addGap: (gap: Gap) => void;
  /** Call it before deleting an element. */
  addRemoval: (element: Y.XmlElement) => void;
  /**
   * Adds the element's writers to the record's state vector, so that the record says how much of
   * the element's content its author had seen.
   */
  see: (element: Y.XmlElement) => void;
  /** Writes the record, if the change needs one. Returns whether it did. */
  finish: () => boolean;
};

function continues(last: Span, next: Span) {
  return (
    last.from.client === next.from.client &&
    last.from.clock + last.length === next.from.clock &&
    (last.to === undefined || last.to + last.length === next.to) &&
    last.detail === next.detail &&
    last.length + next.length <= MAX_SPAN_LENGTH
  );
}

function joinSpans(spans: readonly Span[]) {
  const joined: Span[] = [];
  const lastOfKind = new Map<string, Span>();
  for (const span of spans) {
    const last = lastOfKind.get(span.kind);
    if (last && continues(last, span)) {
      last.length += span.length;
    } else {
      const copy = { ...span };
      joined.push(copy);
      lastOfKind.set(span.kind, copy);
    }
  }
  return joined;
}

/** @param isCut what the change removes goes to the clipboard */
export function createRecorder(
  transaction: Y.Transaction,
  cause: Cause,
  { isCut = false, lineage: known }: { isCut?: boolean; lineage?: Lineage } = {},
): Recorder {
  const { doc: ydoc } = transaction;
  const record: MoveRecord = {
    id: { client: ydoc.clientID, clock: Infinity },
    cause,
    start: nextClockOf(ydoc, ydoc.clientID),
    seen: new Map(),
    spans: [],
  };
  const gaps: Gap[] = [];
  const removed: Y.XmlElement[] = [];
  const removedContent: Node[] = [];
  const removedItems = new Set<string>();
  const touched = new Set<Y.XmlElement>();
  let lineage = known;

  function getLineage() {
    if (lineage) return lineage;
    lineage = readLineage(ydoc);
    for (const span of record.spans) lineage.add({ record, span });
    return lineage;
  }

  function add({ from, length, to, ...rest }: Span) {
    for (let offset = 0; offset < length; offset += MAX_SPAN_LENGTH) {
      const span = {
        ...rest,
        from: offsetId(from, offset),
        length: Math.min(MAX_SPAN_LENGTH, length - offset),
        to: to === undefined ? undefined : to + offset,
      };
      record.spans.push(span);
      lineage?.add({ record, span });
    }
  }

  /** Records why ids were removed, but for those whose removal a record explains already. */
  function recordUnexplained(
    kind: 'cut' | 'deleted' | 'gone',
    { id, stamps }: Source,
    length: number,
  ) {
    const detail = kind === 'cut' ? stamps : undefined;
    const unexplained = getLineage().unaccountedIn(id, length);
    joinSpans(unexplained.map((from) => ({ kind, from, length: 1, detail }))).forEach(add);
  }

  function recordCut(node: Node) {
    const { source } = node;
    if (source) recordUnexplained('cut', source, isRun(node) ? node.text.length : 1);
    if (!isRun(node)) node.children.forEach(recordCut);
  }

  /**
   * Records an element and its content as deleted, except where a record explains the removal
   * already. It includes content that was deleted earlier, which would otherwise look swept once
   * the element is gone.
   */
  function recordRemoval(element: Y.XmlElement) {
    // While updates are waiting, a deletion may be half of a move whose record has not come.
    const isComplete = !hasPendingStructs(ydoc);
    // What went earlier may have been moved or cut by a record that has since been pruned. To call
    // that deleted would delete its copy too.
    const earlierKind = prunedIds(ydoc).length > 0 ? 'gone' : 'deleted';
    for (const item of [itemOf(element), ...itemsInside(element)]) {
      const isRemovedNow = removedItems.has(keyOf(item.id));
      if (holdsMarker(item) || (!isRemovedNow && !isComplete)) continue;
      recordUnexplained(isRemovedNow ? 'deleted' : earlierKind, { id: item.id }, idCountOf(item));
    }
  }

  function addFence(parent: Y.XmlElement | Y.XmlText, left: Id) {
    const fence = insertTombstone(transaction, parent, left);
    const anchor = parent instanceof Y.XmlText ? characterBefore(fence) : undefined;
    add({
      kind: 'fence',
      from: fence.id,
      length: 1,
      detail: anchor && [anchor.client, anchor.clock],
    });
  }

  /** Puts a fence wherever an older version may type, from an item up to the next live character. */
  function fenceUpToText(first: Item | null | undefined) {
    for (let item = first; item && (item.deleted || !item.countable); item = rightOf(item)) {
      const isFenced = recordsSaying(getLineage(), item.lastId, 'fence').includes(record);
      if (rightOf(item)?.deleted || isFenced) continue;
      addFence(parentTypeOf(item) as Y.XmlText, item.lastId);
    }
  }

  /** Marks where a gap ends, so that what is typed there later is not taken for part of it. */
  function closeGap({ left, next }: Gap) {
    const hasDeparted = ({ id }: Source) =>
      getLineage()
        .mentionsOf(id)
        .some((mention) => mention.record === record && isDeparture(mention.span));
    if (!left.some(hasDeparted)) return;
    if (next) add({ kind: 'stayed', from: next, length: 1 });

    /** The gap's first and last item in each text. */
    const ends = new Map<Y.XmlText, { first: Item; last: Item }>();
    for (const { id } of left) {
      const item = itemAt(ydoc, id);
      if (!item) continue;
      const text = textAround(item);
      if (text) ends.set(text, { first: ends.get(text)?.first ?? item, last: item });
      else addFence(parentTypeOf(item) as Y.XmlElement, id);
    }
    for (const [text, { first, last }] of ends) {
      fenceUpToText(first);
      fenceUpToText(last);
      const isAtEnd = !next || textAround(itemAt(ydoc, next)) !== text;
      if (isAtEnd) addFence(text.parent as Y.XmlElement, itemOf(text).id);
    }
  }

  /** What an older version types before a new element must not be taken to follow deleted text. */
  function fenceBeforeElement({ kind, detail }: Span) {
    const character = kind === 'placed' ? idIn(detail) : undefined;
    const item = character && itemAt(ydoc, character);
    if (item && textAround(item)) fenceUpToText(rightOf(item));
  }

  function recordSeenClients(element: Y.XmlElement) {
    const items = [itemOf(element), ...itemsInside(element)];
    const attributes = items.flatMap((item) => {
      const node = nodeIn(item);
      return node ? [...mapItemsOf(node).values()] : [];
    });
    for (const { id } of [...items, ...attributes]) {
      const isOwn = id.client === ydoc.clientID;
      record.seen.set(id.client, isOwn ? record.start : nextClockOf(ydoc, id.client));
    }
  }

  return {
    transaction,
    record,
    lineage: getLineage,
    add,
    addCopy({ id, stamps, copyAs }, length, to) {
      const detail = copyAs === 'pasted' || copyAs === 'restored' ? undefined : stamps;
      add({ kind: copyAs ?? 'moved', from: id, length, to: to.clock, detail });
    },
    addPlace(from, { client, clock }) {
      add({ kind: 'placed', from, length: 1, detail: [client, clock] });
    },
    addGap(gap) {
      gaps.push(gap);
    },
    addRemoval(element) {
      removed.push(element);
      touched.add(element);
      if (isCut) removedContent.push(readElement(element));
      for (const item of [itemOf(element), ...itemsInside(element)]) {
        if (!item.deleted) removedItems.add(keyOf(item.id));
      }
    },
    see(element) {
      touched.add(element);
    },

    finish() {
      const needsRecord =
        record.spans.length > 0 || removed.length > 0 || (isCut && gaps.length > 0);
      if (!needsRecord) return false;
      for (const source of gaps.flatMap(({ left }) => left)) {
        recordUnexplained(isCut ? 'cut' : 'deleted', source, 1);
      }
      removedContent.forEach(recordCut);
      removed.forEach(recordRemoval);
      gaps.forEach(closeGap);
      [...record.spans].forEach(fenceBeforeElement);
      touched.forEach(recordSeenClients);
      appendRecord(transaction, { ...record, spans: joinSpans(record.spans) });
      return true;
    },
  };
}
