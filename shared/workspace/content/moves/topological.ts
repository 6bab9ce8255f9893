type Vertex = { successors: Vertex[]; unmet: number; indexes: number[]; isDone: boolean };

/**
 * Sorts values so that each edge's first key comes before its second, also by way of keys that no
 * value has. Of the values that may come next, the earliest does. So it does in a cycle, too.
 */
export function sortStably<TValue>(
  values: readonly TValue[],
  keyOf: (value: TValue) => string,
  edges: Iterable<readonly [string, string]>,
) {
  const vertices = new Map<string, Vertex>();
  function vertexOf(key: string) {
    const vertex = vertices.get(key) ?? { successors: [], unmet: 0, indexes: [], isDone: false };
    vertices.set(key, vertex);
    return vertex;
  }

  const inOrder = values.map((value) => vertexOf(keyOf(value)));
  inOrder.forEach((vertex, index) => vertex.indexes.push(index));
  for (const [first, second] of edges) {
    if (first === second) continue;
    vertexOf(first).successors.push(vertexOf(second));
    vertexOf(second).unmet += 1;
  }

  const sorted: TValue[] = [];
  const ready = new Set([...vertices.values()].filter(({ unmet }) => unmet === 0));
  const rankOf = ({ indexes }: Vertex) => indexes[0] ?? -1;
  while (sorted.length < values.length) {
    let next = ready.size === 0 ? inOrder.find(({ isDone }) => !isDone) : undefined;
    for (const vertex of ready) {
      if (!next || rankOf(vertex) < rankOf(next)) next = vertex;
    }
    if (!next) break;
    ready.delete(next);
    next.isDone = true;
    for (const index of next.indexes) sorted.push(values[index] as TValue);
    for (const successor of next.successors) {
      successor.unmet -= 1;
      if (successor.unmet === 0 && !successor.isDone) ready.add(successor);
    }
  }
  return sorted;
}
