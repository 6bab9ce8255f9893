// Cuts runs so that those of different lists hold either the same characters or none in common.
// A run can then stand for all of its characters, which keeps Undo quick in a long note.
import type { Id } from './items.js';
import type { Lineage } from './lineage.js';
import { isRun, sliceRun, type Node, type Run, type Source } from './tree.js';

const firstIdOf = ({ source }: Run) => (source as Source).id;

/** The same content, in runs whose characters have all been through the same. */
export function splitByHistory<TNode extends Node>(lineage: Lineage, nodes: readonly TNode[]) {
  return nodes.flatMap((node): (TNode | Run)[] => {
    if (!isRun(node)) return [node];
    const first = firstIdOf(node);
    return lineage.stretches(first, node.text.length).map(({ id, length }) => {
      const offset = id.clock - first.clock;
      return sliceRun(node, offset, offset + length);
    });
  });
}

/**
 * Returns what cuts any one of the lists. They must have been through `splitByHistory`, or be
 * in the note. Each of `singles` gets a run of its own.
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
    edges.set(client, clocks.add(clock).add(clock + length));
  }

  for (const run of lists.flat().filter(isRun)) addEdges(firstIdOf(run), run.text.length);
  for (const id of singles) addEdges(id, 1);

  function cut(run: Run) {
    const { client, clock } = lineage.latest(firstIdOf(run));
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
