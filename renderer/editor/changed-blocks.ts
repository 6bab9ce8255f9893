import type { Node } from 'prosemirror-model';
import type { StateField, Transaction } from 'prosemirror-state';
import { Mapping, StepMap } from 'prosemirror-transform';
import { DecorationSet, type Decoration } from 'prosemirror-view';

/** The text blocks that a transaction changed, and how it has moved the positions outside them. */
export type ChangedRange = { from: number; to: number; mapping: Mapping };

/** It compares the old and new documents, since a step from Yjs replaces the whole document. */
function findChangedRange({ before, doc, docChanged }: Transaction): ChangedRange | undefined {
  const start = docChanged ? before.content.findDiffStart(doc.content) : null;
  const end = start === null ? null : before.content.findDiffEnd(doc.content);
  if (start === null || !end) return undefined;
  // The diff's end comes before its start if what was typed repeats the text beside it.
  const overlap = Math.max(0, start - Math.min(end.a, end.b));
  const oldEnd = end.a + overlap;
  const newEnd = end.b + overlap;
  const $from = doc.resolve(start);
  const $to = doc.resolve(newEnd);
  const from = $from.parent.isTextblock ? $from.start() : start;
  const to = $to.parent.isTextblock ? $to.end() : newEnd;
  const mapping = new Mapping([new StepMap([start, oldEnd - start, newEnd - start])]);
  return { from, to, mapping };
}

const ranges = new WeakMap<Transaction, ChangedRange | undefined>();

/** Several plugins ask on each keystroke, so it is worked out once. */
export function changedRange(tr: Transaction) {
  if (!ranges.has(tr)) ranges.set(tr, findChangedRange(tr));
  return ranges.get(tr);
}

/**
 * Returns the range of the text blocks that a transaction changed, and the decorations outside that
 * range, mapped to their new positions.
 */
export function clearChangedBlocks(tr: Transaction, decorations: DecorationSet) {
  const changed = changedRange(tr);
  if (!changed) return undefined;
  const { from, to, mapping } = changed;
  const moved = decorations.map(mapping, tr.doc);
  return { kept: moved.remove(moved.find(from, to)), from, to };
}

/** A plugin's decorations. After a change, `find` reads only the text blocks that changed. */
export function decorationsByBlock(
  find: (doc: Node, from: number, to: number) => Decoration[],
): StateField<DecorationSet> {
  return {
    init: (_config, { doc }) => DecorationSet.create(doc, find(doc, 0, doc.content.size)),
    apply(tr, decorations) {
      const changed = clearChangedBlocks(tr, decorations);
      if (!changed) return decorations;
      return changed.kept.add(tr.doc, find(tr.doc, changed.from, changed.to));
    },
  };
}
