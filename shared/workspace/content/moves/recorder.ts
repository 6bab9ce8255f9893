import * as Y from 'yjs';
import {
  idCountOf,
  idIn,
  insertItem,
  itemAt,
  itemOf,
  itemsInside,
  keyOf,
  nodeIn,
  offsetId,
  type Id,
} from './items.js';
import { isDeparture, readLineage, recordsSaying, type Lineage } from './lineage.js';
import {
  appendRecord,
  MAX_SPAN_LENGTH,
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
  /** It includes this record's spans so far. */
  lineage: () => Lineage;
  add: (span: Span) => void;
  /** Notes a copy that starts at the id `to`. */
  addCopy: (source: Source, length: number, to: Id) => void;
  addGap: (gap: Gap) => void;
  /** Call it before deleting an element. */
  addRemoval: (element: Y.XmlElement) => void;
  /** Has the record say how much of this element's content its author had seen. */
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
    start: Y.getState(ydoc.store, ydoc.clientID),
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

  /** Says of the ids that no record explains that they were cut or deleted. */
  function account(kind: 'cut' | 'deleted', { id, stamps }: Source, length: number) {
    const detail = kind === 'cut' ? stamps : undefined;
    const unexplained = getLineage().unaccountedIn(id, length);
    joinSpans(unexplained.map((from) => ({ kind, from, length: 1, detail }))).forEach(add);
  }

  function accountForCut(node: Node) {
    const { source } = node;
    if (source) account('cut', source, isRun(node) ? node.text.length : 1);
    if (!isRun(node)) node.children.forEach(accountForCut);
  }

  /** What was deleted earlier is listed too, as its deletion no longer shows once the parent is gone. */
  function accountForRemoval(element: Y.XmlElement) {
    // While updates are waiting, a deletion may be half of a move whose record has not come.
    const isComplete = ydoc.store.pendingStructs === null;
    for (const item of [itemOf(element), ...itemsInside(element)]) {
      if (item.content instanceof Y.ContentFormat) continue;
      if (isComplete || removedItems.has(keyOf(item.id))) {
        account('deleted', { id: item.id }, idCountOf(item));
      }
    }
  }

  function addFence(parent: Y.XmlElement | Y.XmlText, left: Id) {
    const { id } = insertItem(transaction, parent, left, new Y.ContentDeleted(1));
    add({ kind: 'fence', from: id, length: 1 });
  }

  /** Puts a fence wherever an older version may type, from an item up to the next live character. */
  function fenceUpToText(first: Y.Item | null | undefined) {
    for (let item = first; item && (item.deleted || !item.countable); item = item.right) {
      const isFenced = recordsSaying(getLineage(), item.lastId, 'fence').includes(record);
      if (!item.right?.deleted && !isFenced) addFence(item.parent as Y.XmlText, item.lastId);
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

    const ends = new Map<Y.XmlText, { first: Y.Item; last: Y.Item }>();
    for (const { id } of left) {
      const item = itemAt(ydoc, id);
      if (item?.parent instanceof Y.XmlText) {
        ends.set(item.parent, { first: ends.get(item.parent)?.first ?? item, last: item });
      } else if (item) {
        addFence(item.parent as Y.XmlElement, id);
      }
    }
    for (const [text, { first, last }] of ends) {
      fenceUpToText(first);
      fenceUpToText(last);
      const isAtEnd = !next || itemAt(ydoc, next)?.parent !== text;
      if (isAtEnd) addFence(text.parent as Y.XmlElement, itemOf(text).id);
    }
  }

  /** What an older version types before a new element must not be taken to follow deleted text. */
  function closeText({ kind, detail }: Span) {
    const character = kind === 'placed' ? idIn(detail) : undefined;
    if (character) fenceUpToText(itemAt(ydoc, character)?.right);
  }

  function noteClients(element: Y.XmlElement) {
    const items = [itemOf(element), ...itemsInside(element)];
    const attributes = items.flatMap((item) => [...(nodeIn(item)?._map.values() ?? [])]);
    for (const { id } of [...items, ...attributes]) {
      const isOwn = id.client === ydoc.clientID;
      record.seen.set(id.client, isOwn ? record.start : Y.getState(ydoc.store, id.client));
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
    addGap: (gap) => void gaps.push(gap),
    addRemoval(element) {
      removed.push(element);
      touched.add(element);
      if (isCut) removedContent.push(readElement(element));
      for (const item of [itemOf(element), ...itemsInside(element)]) {
        if (!item.deleted) removedItems.add(keyOf(item.id));
      }
    },
    see: (element) => void touched.add(element),

    finish() {
      const needsRecord =
        record.spans.length > 0 || removed.length > 0 || (isCut && gaps.length > 0);
      if (!needsRecord) return false;
      for (const source of gaps.flatMap(({ left }) => left)) {
        account(isCut ? 'cut' : 'deleted', source, 1);
      }
      removedContent.forEach(accountForCut);
      removed.forEach(accountForRemoval);
      gaps.forEach(closeGap);
      [...record.spans].forEach(closeText);
      touched.forEach(noteClients);
      appendRecord(transaction, { ...record, spans: joinSpans(record.spans) });
      return true;
    },
  };
}
