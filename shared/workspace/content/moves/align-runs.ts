// Cuts the runs in several lists so that any two runs from different lists hold either exactly the
// same characters or none in common. Undo can then compare whole runs instead of single characters,
// which keeps it quick in a long note.
import type { Id } from '../../yjs/ids.js';
import type { Lineage } from './lineage.js';
import { isRun, sliceRun, sourceId, type Node, type Run } from './tree.js';

/** The same content, cut so that the records say the same of all the characters in a run. */
export function splitByHistory<TNode extends Node>(lineage: Lineage, nodes: readonly TNode[]) {
  return nodes.flatMap((node): (TNode | Run)[] => {
    if (!isRun(node)) return [node];
    const first = sourceId(node);
    return lineage.stretches(first, node.text.length).map(({ id, length }) => {
      const offset = id.clock - first.clock;
      return sliceRun(node, offset, offset + length);
    });
  });
}

/**
 * Returns a function that cuts the runs of any one of the lists. Each list must have been through
 * `splitByHistory`, or be in the note. Each id in `singles` gets a run of its own.
 */
export function createAligner(
  lineage: Lineage,
  lists: readonly (readonly Node[])[],
  singles: readonly Id[],
) {
  /** For each client, the clocks at which a run starts or ends, in terms of the latest copies. */
  const edges = new Map<number, Set<number>>();

  function addEdges(first: Id, length: number) {
    const { client, clock } = lineage.latest(first);
    const clocks = edges.get(client) ?? new Set<number>();
    clocks.add(clock);
    clocks.add(clock + length);
    edges.set(client, clocks);
  }

  for (const run of lists.flat().filter(isRun)) addEdges(sourceId(run), run.text.length);
  for (const id of singles) addEdges(id, 1);

  function cut(run: Run) {
    const { client, clock } = lineage.latest(sourceId(run));
    const clocks = edges.get(client);
    const pieces: Run[] = [];
    let start = 0;
    for (let end = 1; end <= run.text.length; end += 1) {
      if (!clocks?.has(clock + end)) continue;
      pieces.push(sliceRun(run, start, end));
      start = end;
    }
    return pieces;
  }

  return <TNode extends Node>(nodes: readonly TNode[]) =>
    nodes.flatMap((node): (TNode | Run)[] => (isRun(node) ? cut(node) : [node]));
}
