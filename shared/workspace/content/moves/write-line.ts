import * as Y from 'yjs';
import { longestIncreasing } from './increasing.js';
import {
  deleteItem,
  idOf,
  insertItem,
  isSameId,
  itemAt,
  keyOf,
  nodeIn,
  offsetId,
  type Id,
} from './items.js';
import type { Gap, Recorder } from './recorder.js';
import { wrote } from './records.js';
import {
  isRun,
  readChildren,
  readRuns,
  sliceRun,
  splitRuns,
  styleChanges,
  type Element,
  type Node,
  type Run,
  type Source,
} from './tree.js';
import {
  recordMarks,
  removeIdleMarkers,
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
  const content = new Y.ContentString(runs.map((run) => run.text).join(''));
  let id: Id = insertItem(recorder.transaction, text, left, content).id;
  for (const run of runs) {
    if (run.source) recorder.addCopy(run.source, run.text.length, id);
    id = offsetId(id, run.text.length);
  }
  return offsetId(id, -1);
}

/** Inserts an element with its attributes, and without its children. */
export function insertShell(
  recorder: Recorder,
  parent: Y.XmlFragment,
  left: Id | undefined,
  { name, style, source }: Element,
) {
  const element = new Y.XmlElement(name);
  const { id } = insertItem(recorder.transaction, parent, left, new Y.ContentType(element));
  writeAttributes(element, style);
  if (source) recorder.addCopy(source, 1, id);
  return element;
}

/**
 * Inserts an empty text. Two texts must never touch, as y-prosemirror would copy the second into
 * the first with no record. A deleted item, the spacer, keeps them apart.
 */
export function insertText({ transaction, record }: Recorder, line: Y.XmlElement, left?: Id) {
  const insertSpacer = (after: Id | undefined) =>
    insertItem(transaction, line, after, new Y.ContentDeleted(1)).id;
  const { client, clock } = idOf(line);
  const isNewLine = client === record.id.client && clock >= record.start;
  // In a line that others have, another device may add a text at the same place.
  const before = isNewLine ? left : insertSpacer(left);
  const text = new Y.XmlText();
  const item = insertItem(transaction, line, before, new Y.ContentType(text));
  if (nodeIn(item.right) instanceof Y.XmlText) insertSpacer(item.id);
  return text;
}

/** The text that follows a child, or starts a line, unless something deleted lies between. */
function textDirectlyAfter(line: Y.XmlElement, child: Y.Item | undefined) {
  const next = child ? child.right : line._start;
  const isSpacer =
    next?.deleted && next.right && isSameId(offsetId(next.id, 1), next.right.id) && !nodeIn(next);
  const item = isSpacer ? next.right : next;
  const node = item?.deleted ? undefined : nodeIn(item);
  return node instanceof Y.XmlText ? node : undefined;
}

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

/** Yjs would break a surrogate pair if its halves were deleted one by one. */
function deleteInlines({ transaction }: Recorder, sources: readonly Source[]) {
  for (let at = 0; at < sources.length;) {
    const { id } = sources[at] as Source;
    const item = itemAt(transaction.doc, id) as Y.Item;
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

  const held = splitRuns(heldRuns).map(({ source }) => source as Source);
  const target = held.length > 0 ? splitRuns(wanted) : wanted;
  const places = new Map(held.map(({ id }, place) => [keyOf(id), place]));
  const kept = longestIncreasing(target, ({ source }) => source && places.get(keyOf(source.id)));
  const sourceOf = (node: Node) => (node.source as Source).id;
  const textOf = (run: Run) => itemAt(ydoc, sourceOf(run))?.parent as Y.XmlText;

  // A text cannot have an element in its middle, so what follows a new one has to be copied.
  const pieces = piecesOf(target);
  const owners = new Map<Y.XmlText, Piece>();
  for (const piece of pieces) {
    for (const run of Array.isArray(piece) ? piece.filter((each) => kept.has(each)) : []) {
      if ((owners.get(textOf(run)) ?? piece) === piece) {
        owners.set(textOf(run), piece);
      } else {
        kept.delete(run);
        run.source = { ...(run.source as Source), copyAs: 'shifted' };
      }
    }
  }

  const keptIds = new Set([...kept].map((node) => keyOf(sourceOf(node))));
  let gap: Gap | undefined;
  for (const source of held) {
    if (keptIds.has(keyOf(source.id))) {
      if (gap) gap.next = source.id;
      gap = undefined;
      continue;
    }
    if (!gap) recorder.addGap((gap = { left: [], next: undefined }));
    gap.left.push(source);
  }
  recorder.see(line);
  const texts = line.toArray().filter((child) => child instanceof Y.XmlText);
  const recordRemovedMarkers = watchMarkers(recorder, texts);
  recordMarks(
    recorder,
    heldRuns,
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

  /** A child can only follow a whole text, which may go on in deleted characters or in others' words. */
  function notePlace(node: Y.XmlElement) {
    const text = character && (itemAt(ydoc, character)?.parent as Y.XmlText);
    if (!character || !text) return;
    // Only a replay writes a line more than once.
    const isFinal = recorder.record.cause !== 'replay' && wrote(recorder.record, idOf(text));
    if (isFinal) return;
    recorder.add({
      kind: 'placed',
      from: idOf(node),
      length: 1,
      detail: [character.client, character.clock],
    });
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
        text = textOf(first);
        left = sourceOf(first);
      } else {
        while (end < piece.length && !kept.has(piece[end] as Run)) end += 1;
        text ??= textAtStartOf(piece);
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
      child = sourceOf(piece);
      character = undefined;
      writeAttributes(nodeIn(itemAt(ydoc, child)) as Y.XmlElement, piece.style);
    } else {
      const element = insertShell(recorder, line, child, piece);
      if (piece.children.length > 0) writeLine(recorder, element, piece.children);
      notePlace(element);
      child = idOf(element);
      character = undefined;
    }
  }
  for (const text of texts) removeIdleMarkers(recorder.transaction, text);
  recordRemovedMarkers();
}

/**
 * Replaces the characters from `from` to `to` in a line by a run, at the cost of a keystroke.
 * Returns what it did, or nothing if the place is not within one text and so needs `writeLine`.
 */
export function typeInLine(
  recorder: Recorder,
  line: Y.XmlElement,
  { from, to }: { from: number; to: number },
  run: Run,
) {
  let start = 0;
  let left = idOf(line);
  for (const child of line.toArray()) {
    const length = child instanceof Y.XmlText ? child.length : 1;
    if (child instanceof Y.XmlText && from >= start && to <= start + length) {
      if (from === start && textDirectlyAfter(line, undefined) !== child) return undefined;
      const held = readRuns(child);
      const removed = sliceRuns(held, from - start, to - start);
      const before = sliceRuns(held, from - start - 1, from - start)[0]?.source?.id;
      left = before ?? left;
      for (const { source, text } of removed) {
        deleteItem(recorder.transaction, (source as Source).id, text.length);
      }
      if (removed.length > 0) {
        recorder.see(line);
        const recordRemovedMarkers = watchMarkers(recorder, [child]);
        removeIdleMarkers(recorder.transaction, child);
        recordRemovedMarkers();
      }
      if (run.text === '') return { left, removed, inserted: [] };
      const last = insertRuns(recorder, child, before, [run]);
      writeMarks(child, [run], from - start);
      const id = offsetId(last, 1 - run.text.length);
      return { left, removed, inserted: [{ ...run, source: { id } }] };
    }
    start += length;
  }
  return undefined;
}

function sliceRuns(runs: readonly Run[], from: number, to: number) {
  const sliced: Run[] = [];
  let start = 0;
  for (const run of runs) {
    const end = start + run.text.length;
    if (Math.max(from, start) < Math.min(to, end)) {
      sliced.push(sliceRun(run, Math.max(from - start, 0), to - start));
    }
    start = end;
  }
  return sliced;
}
