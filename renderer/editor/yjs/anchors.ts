// Positions that follow their text, through anyone's edits and moves.
import type { Node } from 'prosemirror-model';
import { Selection, type EditorState } from 'prosemirror-state';
import {
  relativePositionToAbsolutePosition,
  ySyncPluginKey,
  type ProsemirrorBinding,
} from 'y-prosemirror';
import * as Y from 'yjs';
import { leafBefore } from '../../../shared/workspace/content/moves/changes.js';
import { readLineage } from '../../../shared/workspace/content/moves/lineage.js';
import {
  inlineIds,
  isLine,
  lineAround,
  outermostDeleted,
} from '../../../shared/workspace/content/moves/lines.js';
import { locate, type Anchor, type Place } from '../../../shared/workspace/content/moves/places.js';
import { isRun, readChildren } from '../../../shared/workspace/content/moves/tree.js';
import { offsetId, toYId, type Id } from '../../../shared/workspace/yjs/ids.js';
import { elementIn } from '../../../shared/workspace/yjs/item-content.js';
import { idOf } from '../../../shared/workspace/yjs/items.js';
import { isLive, itemAt } from '../../../shared/workspace/yjs/store.js';

export const bindingOf = (state: EditorState) =>
  (ySyncPluginKey.getState(state) as { binding: ProsemirrorBinding } | undefined)?.binding;

/** The element of the block at `depth` around a position. The fragment must hold `doc`. */
export function elementAround(fragment: Y.XmlFragment, doc: Node, pos: number, depth?: number) {
  const $pos = doc.resolve(pos);
  let element: unknown = fragment;
  for (let level = 0; level < (depth ?? $pos.depth); level += 1) {
    element = element instanceof Y.XmlFragment ? element.get($pos.index(level)) : undefined;
  }
  return element instanceof Y.XmlElement ? (element as Y.XmlElement) : undefined;
}

function inlineAt(line: Y.XmlElement, index: number) {
  let start = 0;
  for (const node of index < 0 ? [] : readChildren(line)) {
    const length = isRun(node) ? node.text.length : 1;
    if (node.source && index < start + length) return offsetId(node.source.id, index - start);
    start += length;
  }
  return undefined;
}

/**
 * Anchors a position to a character. A caret is anchored to the character before it (`'after'`), so
 * that what its user types stays in one piece. The start of a selection is better anchored to the
 * character after it (`'before'`).
 */
export function anchorAt(
  fragment: Y.XmlFragment,
  doc: Node,
  pos: number,
  side: Anchor['side'] = 'after',
): Anchor | undefined {
  const $given = doc.resolve(pos);
  const nearest = Selection.findFrom($given, 1, true) ?? Selection.findFrom($given, -1, true);
  const line = nearest && elementAround(fragment, doc, nearest.head);
  if (!nearest || !line) return undefined;
  const offset = nearest.$head.parentOffset;
  const next = side === 'before' ? inlineAt(line, offset) : undefined;
  return next
    ? { id: next, side }
    : { id: inlineAt(line, offset - 1) ?? idOf(line), side: 'after' };
}

/** The id of the node that starts at a position. */
export function nodeIdAt(fragment: Y.XmlFragment, doc: Node, pos: number) {
  const $pos = doc.resolve(pos);
  if ($pos.parent.isTextblock) return anchorAt(fragment, doc, pos + 1)?.id;
  const element = elementAround(fragment, doc, pos, $pos.depth + 1);
  return element && idOf(element);
}

/** For an id in a deleted line: the end of the line above the deleted line. */
function placeAbove(ydoc: Y.Doc, id: Id): Place | undefined {
  const item = itemAt(ydoc, id);
  const block = lineAround(item) ?? elementIn(item);
  const line = block && leafBefore(outermostDeleted(block));
  return line && { line, after: inlineIds(line).findLast((each) => isLive(ydoc, each)) };
}

export function toRelative(ydoc: Y.Doc, { id, side }: Anchor) {
  if (isLine(elementIn(itemAt(ydoc, id)))) return new Y.RelativePosition(toYId(id), null, null, -1);
  return new Y.RelativePosition(null, null, toYId(id), side === 'after' ? -1 : 0);
}

/** The same place, in terms of what is in the note now. Nothing if there is no line at or above it. */
export function follow(ydoc: Y.Doc, anchor: Anchor) {
  if (isLive(ydoc, anchor.id)) return toRelative(ydoc, anchor);
  const lineage = readLineage(ydoc);
  const place = locate(lineage, anchor) ?? placeAbove(ydoc, lineage.latest(anchor.id));
  return place && toRelative(ydoc, { id: place.after ?? idOf(place.line), side: 'after' });
}

export function toAbsolute(
  { doc, type, mapping }: ProsemirrorBinding,
  position?: Y.RelativePosition,
) {
  return position ? relativePositionToAbsolutePosition(doc, type, position, mapping) : null;
}

/** Where an anchor is in the editor's document. */
export const positionOf = (binding: ProsemirrorBinding, anchor: Anchor) =>
  toAbsolute(binding, follow(binding.doc, anchor));

/** The position before a node, or before its copy, if either is in the note. */
export function positionOfNode(binding: ProsemirrorBinding, id: Id) {
  const latest = isLive(binding.doc, id) ? id : readLineage(binding.doc).latest(id);
  if (!isLive(binding.doc, latest)) return null;
  return toAbsolute(binding, new Y.RelativePosition(null, null, toYId(latest), 0));
}
