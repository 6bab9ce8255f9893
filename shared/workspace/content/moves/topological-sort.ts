/**
 * Sorts values so that each edge's first comes before its second. Of the values that may come
 * next, the earliest in `values` does. If a cycle leaves none that may, the earliest of the rest
 * does.
 */
export function sortTopologically<TValue>(
  values: readonly TValue[],
  edges: Iterable<readonly [TValue, TValue]>,
) {
  const predecessors = new Map(values.map((value) => [value, new Set<TValue>()]));
  for (const [first, second] of edges) predecessors.get(second)?.add(first);

  const sorted: TValue[] = [];
  while (predecessors.size > 0) {
    const left = [...predecessors.keys()];
    const next = left.find((value) => predecessors.get(value)?.size === 0) ?? (left[0] as TValue);
    sorted.push(next);
    predecessors.delete(next);
    for (const unmet of predecessors.values()) unmet.delete(next);
  }
  return sorted;
}
