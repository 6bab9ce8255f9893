// Writes a line's inlines to Yjs. A line's children are texts and elements, and a text cannot hold
// an element. So the wanted inlines are cut into *pieces* at each element, and no text holds
// characters from more than one piece.
import * as Y from 'yjs';
import { deleteItem, insertNode, insertString, insertTombstone } from '../../yjs/edit-items.js';
import { isSameId, keyOf, offsetId, type Id } from '../../yjs/ids.js';
import { nodeIn, textIn } from '../../yjs/item-content.js';
import {
  firstItemOf,
  idOf,
  itemOf,
  leftOf,
  parentTypeOf,
  rightOf,
  type Item,
} from '../../yjs/items.js';
import { itemAt, nextOwnId } from '../../yjs/store.js';
import { longestIncreasing } from './longest-increasing.js';
import type { Gap, Recorder } from './recorder.js';
import { wrote } from './records.js';
import {
  isRun,
  readChildren,
  sourceId,
  splitRuns,
  styleChanges,
  type Element,
  type Node,
  type Run,
  type Source,
} from './tree.js';
import {
  recordMarks,
  removeUnusedMarkers,
  watchMarkers,
  writeAttributes,
  writeMarks,
} from './write-styles.js';

/** The runs between two inline elements, or one such element. */
type Piece = Run[] | Element;

function piecesOf(nodes: readonly Node[]) {
  const pieces: Piece[] = [];
  for (const node of nodes) {
    const last = pieces.at(-1);
    if (isRun(node) && Array.isArray(last)) last.push(node);
    else pieces.push(isRun(node) ? [node] : node);
  }
  return pieces;
}

/** Inserts runs without their marks, and returns the id of the last character. */
export function insertRuns(
  recorder: Recorder,
  text: Y.XmlText,
  left: Id | undefined,
  runs: readonly Run[],
) {
  const characters = runs.map((run) => run.text).join('');
  let { id } = insertString(recorder.transaction, text, left, characters);
  for (const run of runs) {
    if (run.source) recorder.addCopy(run.source, run.text.length, id);
    id = offsetId(id, run.text.length);
  }
  return offsetId(id, -1);
}

/** Inserts an element with its attributes, and without its children. */
export function insertWithoutChildren(
  recorder: Recorder,
  parent: Y.XmlFragment,
  left: Id | undefined,
  { name, style, source }: Element,
) {
  const element = new Y.XmlElement(name);
  const { id } = insertNode(recorder.transaction, parent, left, element);
  writeAttributes(element, style);
  if (source) recorder.addCopy(source, 1, id);
  return element;
}

/**
 * Inserts an empty text. Two texts must never touch, as y-prosemirror would copy the second into
 * the first with no record. A deleted item, the spacer, keeps them apart.
 */
export function insertText({ transaction, record }: Recorder, line: Y.XmlElement, left?: Id) {
  const insertSpacer = (after: Id | undefined) => insertTombstone(transaction, line, after).id;
  const { client, clock } = idOf(line);
  const isNewLine = client === record.id.client && clock >= record.start;
  // In a line that others have, another device may add a text at the same place.
  const before = isNewLine ? left : insertSpacer(left);
  const text = new Y.XmlText();
  const item = insertNode(transaction, line, before, text);
  if (textIn(rightOf(item))) insertSpacer(item.id);
  return text;
}

/** A spacer is written just before the text that follows it, so their ids are consecutive. */
function isSpacer(item: Item) {
  const right = rightOf(item);
  if (!item.deleted || !right || nodeIn(item)) return false;
  return isSameId(offsetId(item.id, 1), right.id);
}

/** The text that follows a child, or starts a line, unless something deleted lies between. */
function textDirectlyAfter(line: Y.XmlElement, child: Item | undefined) {
  const next = child ? rightOf(child) : firstItemOf(line);
  const item = next && isSpacer(next) ? rightOf(next) : next;
  return item?.deleted ? undefined : textIn(item);
}

export const isOnlyChild = (text: Y.XmlText) => !leftOf(itemOf(text)) && !rightOf(itemOf(text));

/** A block of code holds no marks, and a line break in it is a character. */
function asCode(nodes: readonly Node[]): Node[] {
  return nodes.flatMap((node) => {
    if (isRun(node)) return { ...node, style: {} };
    return node.name === 'hard_break' ? { text: '\n', style: {}, source: node.source } : [];
  });
}

/** Whether a line can hold an inline. */
export const fitsIn = (lineName: string, node: Node) =>
  lineName !== 'code_block' || isRun(node) || node.name === 'hard_break';

/**
 * Deletes inlines, with one deletion for each run of neighbours in an item. Yjs would break a
 * surrogate pair if its halves were deleted one by one.
 */
function deleteInlines({ transaction }: Recorder, sources: readonly Source[]) {
  for (let at = 0; at < sources.length;) {
    const { id } = sources[at] as Source;
    const item = itemAt(transaction.doc, id) as Item;
    const isNext = (length: number) =>
      sources[at + length]?.id.client === id.client &&
      sources[at + length]?.id.clock === id.clock + length &&
      id.clock + length < item.id.clock + item.length;
    let length = 1;
    while (isNext(length)) length += 1;
    deleteItem(transaction, id, length);
    at += length;
  }
}

/** Whether two lists have the same inlines from the same sources, whatever their styles. */
function haveSameSources(held: readonly Node[], target: readonly Node[]) {
  const describe = (node: Node | undefined) =>
    node?.source && `${keyOf(node.source.id)} ${isRun(node) ? node.text.length : node.name}`;
  return (
    held.length === target.length &&
    held.every((node, at) => describe(node) === describe(target[at]))
  );
}

/** The text that a run's source is in. */
function textHolding(ydoc: Y.Doc, run: Run) {
  const item = itemAt(ydoc, sourceId(run));
  return (item && parentTypeOf(item)) as Y.XmlText;
}

/**
 * Gives each text to the first piece that keeps any of its characters. A text cannot have an element
 * in its middle, so its runs in later pieces are taken out of `kept`, and marked to be shifted.
 */
function assignTexts(ydoc: Y.Doc, pieces: readonly Piece[], kept: Set<Node>) {
  const owners = new Map<Y.XmlText, Piece>();
  for (const piece of pieces) {
    if (!Array.isArray(piece)) continue;
    for (const run of piece.filter((each) => kept.has(each))) {
      const text = textHolding(ydoc, run);
      const owner: Piece = owners.get(text) ?? piece;
      if (owner === piece) {
        owners.set(text, piece);
      } else {
        kept.delete(run);
        run.source = { ...(run.source as Source), copyAs: 'shifted' };
      }
    }
  }
  return owners;
}

/** Notes each stretch of a line's inlines that is not kept. */
function recordGaps(recorder: Recorder, held: readonly Source[], keptIds: ReadonlySet<string>) {
  let gap: Gap | undefined;
  for (const source of held) {
    if (keptIds.has(keyOf(source.id))) {
      if (gap) gap.next = source.id;
      gap = undefined;
      continue;
    }
    if (!gap) {
      gap = { left: [], next: undefined };
      recorder.addGap(gap);
    }
    gap.left.push(source);
  }
}

/**
 * Makes a line hold `nodes`. An inline whose source is in the line stays where it is, if the order
 * allows. Any other with a source is copied, with a record.
 */
export function writeLine(recorder: Recorder, line: Y.XmlElement, nodes: readonly Node[]) {
  const { doc: ydoc } = recorder.transaction;
  const heldRuns = readChildren(line);
  const wanted = line.nodeName === 'code_block' ? asCode(nodes) : nodes;
  const isUnchanged = (node: Node, at: number) =>
    styleChanges(node.style, (wanted[at] as Node).style).length === 0;
  if (haveSameSources(heldRuns, wanted) && heldRuns.every(isUnchanged)) return;

  const heldInlines = splitRuns(heldRuns);
  const held = heldInlines.map(({ source }) => source as Source);
  const target = held.length > 0 ? splitRuns(wanted) : wanted;
  const places = new Map(held.map(({ id }, place) => [keyOf(id), place]));
  const kept = longestIncreasing(target, ({ source }) => source && places.get(keyOf(source.id)));

  const pieces = piecesOf(target);
  const owners = assignTexts(ydoc, pieces, kept);
  const keptIds = new Set([...kept].map((node) => keyOf(sourceId(node))));
  recordGaps(recorder, held, keptIds);
  recorder.see(line);
  const texts = line.toArray().filter((child) => child instanceof Y.XmlText);
  const recordRemovedMarkers = watchMarkers(recorder, texts);
  recordMarks(
    recorder,
    heldInlines,
    target.filter((node) => kept.has(node)),
  );
  deleteInlines(
    recorder,
    held.filter(({ id }) => !keptIds.has(keyOf(id))),
  );

  /** The last child of the line that has been dealt with. */
  let child: Id | undefined;
  /** The last character that has been dealt with, if that child is a text. */
  let character: Id | undefined;

  /**
   * Records which inline a new element follows. Yjs can only say that it follows a whole text, and
   * that text may go on in deleted characters or in others' words.
   */
  function recordPlace(element: Y.XmlElement) {
    // In a line that this change has created, Yjs's order is right and no span is needed. A replay
    // is the exception, because it may write the same line again.
    const isFinal = recorder.record.cause !== 'replay' && wrote(recorder.record, idOf(line));
    if (!isFinal) recorder.addPlace(idOf(element), character ?? child ?? idOf(line));
  }

  /**
   * Records what the start of a text follows, which Yjs does not say. Call it just before inserting
   * there.
   */
  function recordTextStart(text: Y.XmlText) {
    const isNew = firstItemOf(text) === null && wrote(recorder.record, idOf(text));
    if (isNew || isOnlyChild(text)) return;
    recorder.addPlace(nextOwnId(ydoc), child ?? idOf(line));
  }

  function textAtStartOf(piece: Piece) {
    const next = textDirectlyAfter(line, child && itemAt(ydoc, child));
    const isFree = next && (owners.get(next) === piece || (!child && !owners.has(next)));
    return isFree ? next : insertText(recorder, line, child);
  }

  function writeRuns(piece: Run[]) {
    const contents = new Map<Y.XmlText, Run[]>();
    let text: Y.XmlText | undefined;
    let left: Id | undefined;
    for (let at = 0; at < piece.length;) {
      const first = piece[at] as Run;
      let end = at + 1;
      if (kept.has(first)) {
        text = textHolding(ydoc, first);
        left = sourceId(first);
      } else {
        while (end < piece.length && !kept.has(piece[end] as Run)) end += 1;
        text ??= textAtStartOf(piece);
        if (!left && first.source?.copyAs !== 'shifted') recordTextStart(text);
        left = insertRuns(recorder, text, left, piece.slice(at, end));
      }
      const content = contents.get(text) ?? [];
      contents.set(text, content);
      for (; at < end; at += 1) content.push(piece[at] as Run);
      child = idOf(text);
      character = left;
    }
    for (const [each, content] of contents) writeMarks(each, content);
  }

  for (const piece of pieces) {
    if (Array.isArray(piece)) {
      writeRuns(piece);
    } else if (kept.has(piece)) {
      child = sourceId(piece);
      character = undefined;
      writeAttributes(nodeIn(itemAt(ydoc, child)) as Y.XmlElement, piece.style);
    } else {
      const element = insertWithoutChildren(recorder, line, child, piece);
      if (piece.children.length > 0) writeLine(recorder, element, piece.children);
      if (piece.source?.copyAs !== 'shifted') recordPlace(element);
      child = idOf(element);
      character = undefined;
    }
  }
  for (const text of texts) removeUnusedMarkers(recorder.transaction, text);
  recordRemovedMarkers();
}
