// What shared/workspace/yjs/ assumes of Yjs's private fields and binary format. If an upgrade of
// Yjs fails a test here, change that folder to match. Nothing outside it reads them.
import { toHexString } from 'lib0/buffer';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import * as decoded from '../../../shared/workspace/yjs/decoded-updates.js';
import * as deleteSets from '../../../shared/workspace/yjs/delete-sets.js';
import * as edits from '../../../shared/workspace/yjs/edit-items.js';
import * as content from '../../../shared/workspace/yjs/item-content.js';
import * as items from '../../../shared/workspace/yjs/items.js';
import * as roomUpdates from '../../../shared/workspace/yjs/room-updates.js';
import * as store from '../../../shared/workspace/yjs/store.js';
import * as transactions from '../../../shared/workspace/yjs/transactions.js';
import * as undoStack from '../../../shared/workspace/yjs/undo-stack.js';
import { applyInSteps, checkInSteps } from '../../../shared/workspace/yjs/update-steps.js';
import { isWaitingForUpdates, leastSizeOf } from '../../../shared/workspace/yjs/updates.js';
import { LOG } from '../../../shared/workspace/sync/protocol.js';

const CLIENT = 7;
const id = (clock) => ({ client: CLIENT, clock });

function createDoc(client = CLIENT) {
  const ydoc = new Y.Doc();
  ydoc.clientID = client;
  return ydoc;
}

function copyOf(ydoc) {
  const copy = createDoc(CLIENT + 1);
  Y.applyUpdate(copy, Y.encodeStateAsUpdate(ydoc));
  return copy;
}

/** `<p>abcd</p>`. The element has clock 0, its text 1, and the letters 2 to 5. */
function createLine() {
  const ydoc = createDoc();
  const root = ydoc.getXmlFragment('root');
  const line = new Y.XmlElement('p');
  const text = new Y.XmlText('abcd');
  root.push([line]);
  line.push([text]);
  return { ydoc, root, line, text };
}

function updateFrom(ydoc, change) {
  let made;
  ydoc.once('update', (update) => (made = update));
  ydoc.transact(change);
  return made;
}

const stringsIn = (text) => [...items.childItems(text)].map(content.stringIn);

describe('items', () => {
  test('a run of characters is one item, with an id for each UTF-16 code unit', () => {
    const { text } = createLine();
    text.insert(4, '😀');
    const item = items.firstItemOf(text);
    expect(items.isItem(item)).toBe(true);
    expect([item.id, item.lastId, item.length]).toEqual([id(2), id(7), 6]);
    expect([item.deleted, item.countable]).toEqual([false, true]);
    expect(stringsIn(text)).toEqual(['abcd😀']);
  });

  test('a nested type and its item lead to each other, and a top-level type has no item', () => {
    const { root, line, text } = createLine();
    const letters = items.firstItemOf(text);
    expect(items.idOf(line)).toEqual(id(0));
    expect(items.findItemOf(root)).toBeUndefined();
    expect(content.elementIn(items.itemOf(line))).toBe(line);
    expect(content.textIn(items.parentItem(letters))).toBe(text);
    expect(items.textAround(letters)).toBe(text);
    expect(items.parentTypeOf(items.itemOf(line))).toBe(root);
    expect(items.mapKeyOf(letters)).toBeNull();
  });

  test('neighbours include deleted items, and origins stay as they were written', () => {
    const { ydoc, text } = createLine();
    text.insert(2, 'x');
    text.delete(1, 1);
    const x = store.itemAt(ydoc, id(6));
    expect([items.originOf(x), items.rightOriginOf(x)]).toEqual([id(3), id(4)]);
    expect([items.leftOf(x).id, items.rightOf(x).id]).toEqual([id(3), id(4)]);
    expect(items.liveLeftOf(x).id).toEqual(id(2));
  });

  test('a map keeps the latest item of each key, which follows the one that it replaced', () => {
    const { line } = createLine();
    line.setAttribute('level', 1);
    line.setAttribute('level', 2);
    const item = items.mapItemsOf(line).get('level');
    expect([items.mapKeyOf(item), content.mapValueIn(item)]).toEqual(['level', 2]);
    expect(content.holdsPlainValues(item)).toBe(true);
    expect([items.originOf(item), items.leftOf(item).id]).toEqual([id(6), id(6)]);
    line.removeAttribute('level');
    expect(items.mapItemsOf(line).get('level').deleted).toBe(true);
  });

  test('of two values set at once, the higher client’s stays', () => {
    const low = createDoc(1);
    const high = createDoc(2);
    high.getMap().set('key', 'high');
    low.getMap().set('key', 'low');
    Y.applyUpdate(low, Y.encodeStateAsUpdate(high));
    const item = items.mapItemsOf(low.getMap()).get('key');
    expect([item.id.client, items.leftOf(item).id.client]).toEqual([2, 1]);
  });
});

describe('content', () => {
  test('a mark is a marker at each end, and neither counts', () => {
    const { text } = createLine();
    expect(items.mayHaveMarkers(text)).toBe(false);
    text.format(1, 2, { bold: {} });
    const markers = [...items.childItems(text)].filter(content.holdsMarker);
    expect(markers.map(content.markerIn)).toMatchObject([
      { key: 'bold', value: {} },
      { key: 'bold', value: null },
    ]);
    expect(markers.map(({ countable }) => countable)).toEqual([false, false]);
    expect(items.mayHaveMarkers(text)).toBe(true);
  });

  test('each binary value has an item of its own, and keeps its identity', () => {
    const list = createDoc().getArray();
    list.push([Uint8Array.of(1), Uint8Array.of(2)]);
    const [first, second] = [...items.childItems(list)].map(content.bytesIn);
    expect(first).toBe(list.get(0));
    expect(second).toBe(list.get(1));
  });

  test('deleted content can be read until its transaction ends', () => {
    const { ydoc, text } = createLine();
    ydoc.transact(() => {
      text.delete(0, 4);
      expect(stringsIn(text)).toEqual(['abcd']);
    });
    expect(content.isCollected(store.itemAt(ydoc, id(2)))).toBe(true);
  });

  test('the ids in a collected element have no item', () => {
    const { ydoc, root } = createLine();
    root.delete(0);
    expect(content.isCollected(store.itemAt(ydoc, id(0)))).toBe(true);
    expect(store.hasId(ydoc, id(2))).toBe(true);
    expect(store.itemAt(ydoc, id(2))).toBeUndefined();
  });

  test('an element that the filter keeps has its ids in order, without their text', () => {
    const { ydoc, root, text } = createLine();
    ydoc.gcFilter = (item) => !content.nodeIn(item);
    root.delete(0);
    const letters = store.itemAt(ydoc, id(2));
    expect(items.textAround(letters)).toBe(text);
    expect([content.isCollected(letters), letters.length]).toEqual([true, 4]);
  });
});

describe('the store', () => {
  test('it has each client’s structs in the order of their clocks', () => {
    const { ydoc } = createLine();
    expect([store.clientsOf(ydoc), store.clientCountOf(ydoc)]).toEqual([[CLIENT], 1]);
    expect([store.nextOwnId(ydoc), store.nextClockOf(ydoc, 99)]).toEqual([id(6), 0]);
    expect(store.structsFrom(ydoc, CLIENT, 1).map(({ length }) => length)).toEqual([1, 4]);
    expect([store.restOfStruct(ydoc, id(3)), store.restOfStruct(ydoc, id(6))]).toEqual([
      3,
      Infinity,
    ]);
    expect([store.isLive(ydoc, id(5)), store.isLive(ydoc, id(6))]).toEqual([true, false]);
  });

  test('it knows its top-level types without creating them', () => {
    const { ydoc } = createLine();
    expect(store.hasTopLevelType(copyOf(ydoc), 'root')).toBe(true);
    expect(store.hasTopLevelType(ydoc, 'other')).toBe(false);
  });

  test('an early update’s structs wait, but its deletions are made at once', () => {
    const { ydoc, text } = createLine();
    const copy = copyOf(ydoc);
    const first = updateFrom(ydoc, () => text.insert(4, 'e'));
    const second = updateFrom(ydoc, () => {
      text.insert(5, 'f');
      text.delete(0, 1);
    });
    Y.applyUpdate(copy, second);
    expect([store.hasPendingStructs(copy), store.isLive(copy, id(2))]).toEqual([true, false]);
    const { structs } = decoded.decodeUpdate(store.pendingUpdateOf(copy));
    expect(structs.map(content.stringIn)).toEqual(['f']);
    Y.applyUpdate(copy, first);
    expect([store.hasPendingStructs(copy), store.isLive(copy, id(7))]).toEqual([false, true]);
  });

  test('what waits can be dropped', () => {
    const { ydoc, text } = createLine();
    const first = Y.encodeStateAsUpdate(ydoc);
    const other = createDoc(1);
    Y.applyUpdate(
      other,
      updateFrom(ydoc, () => text.delete(0, 1)),
    );
    expect(isWaitingForUpdates(other)).toBe(true);
    Y.applyUpdate(
      other,
      updateFrom(ydoc, () => text.insert(0, 'x')),
    );
    store.dropPending(other);
    expect(isWaitingForUpdates(other)).toBe(false);
    Y.applyUpdate(other, first);
    expect(other.getXmlFragment('root').toString()).toBe('<p>abcd</p>');
  });
});

describe('editing by id', () => {
  test('an insertion goes before deleted text, where Yjs’s own goes behind it', () => {
    const { ydoc, text } = createLine();
    text.delete(1, 2);
    ydoc.transact((transaction) => edits.insertString(transaction, text, id(2), 'x'));
    expect(stringsIn(text)).toEqual(['a', 'x', undefined, 'd']);
    text.insert(2, 'y');
    expect(stringsIn(text)).toEqual(['a', 'x', undefined, 'y', 'd']);
  });

  test('nodes, tombstones and deletions reach another doc', () => {
    const { ydoc, root, line, text } = createLine();
    ydoc.transact((transaction) => {
      const tombstone = edits.insertTombstone(transaction, line, id(1));
      edits.insertNode(transaction, line, tombstone.id, new Y.XmlElement('br'));
      edits.deleteItem(transaction, id(3), 2);
    });
    expect([line.length, text.length]).toEqual([2, 2]);
    expect(copyOf(ydoc).getXmlFragment('root').toString()).toBe('<p>ad<br></br></p>');
    ydoc.transact((transaction) => edits.deleteElement(transaction, line));
    expect([root.length, store.isLive(ydoc, id(2))]).toEqual([0, false]);
  });

  test('Yjs’s own indexes are still right afterwards', () => {
    const { ydoc, text } = createLine();
    text.insert(2, '-');
    text.insert(4, '-');
    ydoc.transact((transaction) => edits.insertString(transaction, text, undefined, '12'));
    text.insert(6, '!');
    expect(text.toString()).toBe('12ab-c!-d');
  });
});

describe('transactions', () => {
  test('an open one knows the clocks before it, and its deletions so far', () => {
    const { ydoc, text } = createLine();
    ydoc.transact((transaction) => {
      text.insert(4, 'e');
      text.delete(3, 1);
      const before = deleteSets.sortedCopyOf(transactions.deletionsBy(transaction));
      text.delete(2, 1);
      const deletions = transactions.deletionsBy(transaction);
      expect(transactions.nextClockBefore(transaction, CLIENT)).toBe(6);
      expect(deleteSets.countDeletedRanges(deletions)).toBe(2);
      expect(deleteSets.isDeletedIn(before, id(4))).toBe(false);
      expect(deleteSets.isDeletedIn(deleteSets.sortedCopyOf(deletions), id(4))).toBe(true);
    });
  });

  test('marked as local, it keeps the doc’s client id after applying an update', () => {
    const other = createDoc(CLIENT + 1);
    other.getText('other').insert(0, 'x');
    const ydoc = createDoc();
    const origins = [];
    ydoc.on('update', (_update, _origin, _ydoc, { local }) => origins.push(local));
    ydoc.transact((transaction) => {
      Y.applyUpdate(ydoc, Y.encodeStateAsUpdate(other));
      expect(transaction.local).toBe(false);
      ydoc.getText().insert(0, 'a');
      transactions.markAsLocal(transaction);
    });
    expect([origins, ydoc.clientID]).toEqual([[true], CLIENT]);
  });

  test('it lists the types that it has deleted, nested ones too', () => {
    const { ydoc, root, line, text } = createLine();
    const types = [];
    ydoc.transact((transaction) => {
      root.delete(0);
      transactions.forEachDeletedType(transaction, (type) => types.push(type));
    });
    expect(types.length).toBe(2);
    expect(types[0]).toBe(line);
    expect(types[1]).toBe(text);
  });

  test('it knows which types and keys it has changed', () => {
    const ydoc = createDoc();
    const rows = ydoc.getMap();
    const row = rows.set('row', new Y.Map());
    let last;
    ydoc.on('afterTransaction', (transaction) => (last = transaction));
    row.set('order', 'a');
    expect([transactions.hasChanged(last, row), transactions.hasChanged(last, rows)]).toEqual([
      true,
      false,
    ]);
    expect(transactions.hasChangedDeeply(last, rows)).toBe(true);
    expect(transactions.hasChangedKeyInChild(last, rows, 'order')).toBe(true);
    expect(transactions.hasChangedKeyInChild(last, rows, 'name')).toBe(false);
  });

  test('observers run inside its clean-up, and each clean-up has its own identity', () => {
    const { ydoc, text } = createLine();
    const seen = [];
    text.observe(() => {
      seen.push({
        isOurs: transactions.isInTransactionFrom(ydoc, 'ours'),
        cleanup: transactions.currentCleanupOf(ydoc),
      });
    });
    ydoc.transact(() => text.insert(0, 'x'), 'ours');
    ydoc.transact(() => text.insert(0, 'y'), 'theirs');
    expect(seen.map(({ isOurs }) => isOurs)).toEqual([true, false]);
    expect(seen[0].cleanup).not.toBe(seen[1].cleanup);
    expect(transactions.isInTransaction(ydoc)).toBe(false);
    expect(ydoc.transact(() => transactions.isInTransaction(ydoc))).toBe(true);
  });

  test('an observer can read what was added, and a map that was removed', () => {
    const list = createDoc().getArray();
    const map = new Y.Map([['cell', 'milk']]);
    const seen = [];
    list.observe((event) => {
      seen.push([
        transactions.childrenAddedBy(event).length,
        transactions.entriesOfRemovedMap(map, event),
      ]);
    });
    list.push([map]);
    list.delete(0);
    expect(seen).toEqual([
      [1, []],
      [0, [['cell', 'milk']]],
    ]);
  });

  test.each([
    [false, 1],
    [true, 2],
  ])('if marker clean-up is skipped (%s), %i unused markers stay', (isSkipped, count) => {
    const { ydoc, text } = createLine();
    text.format(1, 2, { bold: {} });
    const copy = copyOf(ydoc);
    if (isSkipped) copy.on('afterTransaction', transactions.skipMarkerCleanup);
    Y.applyUpdate(
      copy,
      updateFrom(ydoc, (transaction) => edits.deleteItem(transaction, id(3), 2)),
    );
    expect([id(6), id(7)].filter((marker) => store.isLive(copy, marker)).length).toBe(count);
  });
});

describe('decoded updates', () => {
  test('only an item without origins names its parent and its key', () => {
    const { ydoc, line, text } = createLine();
    ydoc.gc = false;
    line.setAttribute('level', 1);
    line.setAttribute('level', 2);
    text.insert(1, 'x');
    const { structs } = decoded.decodeUpdate(Y.encodeStateAsUpdate(ydoc));
    expect(structs.map(decoded.parentNamedBy)).toEqual([
      'root',
      id(0),
      id(1),
      null,
      id(0),
      null,
      null,
    ]);
    expect(structs.map(items.mapKeyOf)).toEqual([null, null, null, null, 'level', null, null]);
    expect(content.elementIn(structs[0]).nodeName).toBe('p');
  });

  test('clocks that an update leaves out are a skip', () => {
    const { ydoc, text } = createLine();
    const [first, , third] = [...'xyz'].map((letter) =>
      updateFrom(ydoc, () => text.insert(0, letter)),
    );
    const { structs } = decoded.decodeUpdate(Y.mergeUpdates([first, third]));
    expect(structs.map(decoded.isSkip)).toEqual([false, true, false]);
  });

  test('its deletions can be measured against a doc, which stays as it is', () => {
    const { ydoc, text } = createLine();
    const copy = copyOf(ydoc);
    const deletions = decoded.deletionsIn(
      decoded.decodeUpdate(updateFrom(ydoc, () => text.delete(1, 2))),
    );
    expect([deleteSets.hasDeletions(deletions), deleteSets.countDeletedIds(deletions)]).toEqual([
      true,
      2,
    ]);
    expect([4, 5].map((end) => deleteSets.deletesBeyond(deletions, () => end))).toEqual([
      true,
      false,
    ]);
    const found = [];
    deleteSets.forEachDeletedStruct(copy, deletions, (struct, count) =>
      found.push([content.stringIn(struct), count]),
    );
    expect(found).toEqual([['abcd', 2]]);
    expect(deleteSets.someDeletedStruct(createDoc(), deletions, () => true)).toBe(false);
  });
});

describe('the bytes of an update', () => {
  test('they are the same as those that devices have stored', () => {
    const { ydoc, text } = createLine();
    text.delete(3, 1);
    const structs = ['070104726f6f74030170', '0700070006', '0400070103616263', '81070401'];
    expect(toHexString(Y.encodeStateAsUpdate(ydoc))).toBe(`01040700${structs.join('')}0107010501`);
    expect(leastSizeOf(ydoc)).toBeLessThanOrEqual(Y.encodeStateAsUpdate(ydoc).length);
  });

  test('an update to a room is written as Yjs writes it, and read back', () => {
    const ydoc = createDoc();
    const log = ydoc.getArray(LOG);
    const sealed = [Uint8Array.of(1, 2), Uint8Array.of(3)];
    const added = updateFrom(ydoc, () => log.push(sealed));
    const removed = updateFrom(ydoc, () => log.delete(0));
    const deleted = [{ ...id(0), length: 1 }];
    expect(roomUpdates.writeRoomUpdate(id(0), sealed, [])).toEqual(added);
    expect(roomUpdates.writeRoomUpdate(id(2), [], deleted)).toEqual(removed);
    const { entries } = roomUpdates.readRoomUpdate(added);
    expect(entries).toEqual(sealed.map((bytes, clock) => ({ ...id(clock), sealed: bytes })));
    expect(entries[0].sealed.buffer).toBe(added.buffer);
    expect(roomUpdates.readRoomUpdate(removed).deleted).toEqual(deleted);
  });

  test('a hollow update gives a doc a state vector', () => {
    const ydoc = createDoc(1);
    Y.applyUpdate(ydoc, roomUpdates.vectorOnlyUpdate(new Map([[CLIENT, 300]])));
    expect(store.nextClockOf(ydoc, CLIENT)).toBe(300);
  });

  test('a long update of maps can be cut into runs, each of which is an update', () => {
    const ydoc = createDoc();
    for (let row = 0; row < 1500; row += 1) ydoc.getMap().set(`row ${row % 1200}`, { row });
    const update = Y.encodeStateAsUpdate(ydoc);
    const check = checkInSteps(update);
    let step = check.next();
    while (!step.done) step = check.next();
    expect(step.value).toBe(true);

    const copy = createDoc(1);
    const clocks = Array.from(applyInSteps(copy, update), () => store.nextClockOf(copy, CLIENT));
    expect([...new Set(clocks)]).toEqual([0, 500, 1000, 1500]);
    expect(Y.encodeStateAsUpdate(copy)).toEqual(update);
  });
});

describe('an undo manager’s steps', () => {
  test('they are ranges of ids, and work on a copy that is given the deleted text', () => {
    const ydoc = createDoc();
    const text = ydoc.getText();
    const manager = new Y.UndoManager(text, { captureTimeout: 0 });
    text.insert(0, 'abcd');
    text.delete(1, 2);
    const steps = structuredClone(undoStack.readUndoSteps(manager));
    expect(steps.undo[1].deletions).toEqual(new Map([[CLIENT, [{ clock: 1, len: 2 }]]]));
    const [deleted] = undoStack.readDeletedText(text);
    expect(deleted).toEqual({ id: id(1), text: 'bc', redone: null });

    const host = copyOf(ydoc);
    const copy = copyOf(host);
    expect(undoStack.readDeletedText(copy.getText())).toEqual([]);
    const other = new Y.UndoManager(copy.getText());
    const update = updateFrom(copy, (transaction) =>
      undoStack.restoreDeletedText(transaction, deleted),
    );
    expect(update).toBeUndefined();
    undoStack.writeUndoSteps(other, steps);
    other.undo();
    expect(copy.getText().toString()).toBe('abcd');
    expect(undoStack.readDeletedText(copy.getText())[0].redone).toEqual({
      client: copy.clientID,
      clock: 0,
    });
    other.undo();
    expect(copy.getText().toString()).toBe('');
  });
});
