import type { Node } from 'prosemirror-model';
import type { StateField, Transaction } from 'prosemirror-state';
import { Mapping, StepMap } from 'prosemirror-transform';
import { DecorationSet, type Decoration } from 'prosemirror-view';

/**
 * The range of the text blocks that a transaction changed, and the decorations outside it, moved
 * along. It compares documents, since a step from Yjs replaces the whole of one.
 */
export function clearChangedBlocks(
  { before, doc, docChanged }: Transaction,
  decorations: DecorationSet,
) {
  const start = docChanged ? before.content.findDiffStart(doc.content) : null;
  const end = start === null ? null : before.content.findDiffEnd(doc.content);
  if (start === null || !end) return undefined;
  // The ends cross where what was typed repeats what stands beside it.
  const overlap = Math.max(0, start - Math.min(end.a, end.b));
  const [oldEnd, newEnd] = [end.a + overlap, end.b + overlap];
  const [$from, $to] = [doc.resolve(start), doc.resolve(newEnd)];
  const [from, to] = [
    $from.parent.isTextblock ? $from.start() : start,
    $to.parent.isTextblock ? $to.end() : newEnd,
  ];
  const moved = decorations.map(
    new Mapping([new StepMap([start, oldEnd - start, newEnd - start])]),
    doc,
  );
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
