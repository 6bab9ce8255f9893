import { generateNKeysBetween } from 'fractional-indexing';

export type Ordered = { id: string; order: string };

const compare = (a: string, b: string) => Number(a > b) - Number(a < b);

/** Two devices can pick the same key, so the id breaks ties. */
export const byOrder = (a: Ordered, b: Ordered) => compare(a.order, b.order) || compare(a.id, b.id);

/**
 * Keys for `count` new items at `index` among sorted siblings. Where the neighbours there leave
 * no gap, `moved` gives new keys for the siblings that must make room.
 */
export function placeAt(siblings: readonly Ordered[], index: number, count = 1) {
  const before = siblings[index - 1]?.order;
  let end = index;
  while (end < siblings.length && siblings[end]?.order === before) end += 1;
  const crowded = siblings.slice(index, end);
  const keys = generateNKeysBetween(before, siblings[end]?.order, count + crowded.length);
  const moved = crowded.map(({ id }, at) => ({ id, order: keys[count + at] as string }));
  return { keys: keys.slice(0, count), moved };
}
