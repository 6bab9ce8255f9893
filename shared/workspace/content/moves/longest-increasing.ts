/** The most items that are already in the order of their ranks. Those without a rank are left out. */
export function longestIncreasing<TItem>(
  items: readonly TItem[],
  rankOf: (item: TItem) => number | undefined,
) {
  type Link = { item: TItem; rank: number; previous: Link | undefined };
  /** For each length, the sequence of that length which ends in the lowest rank. */
  const ends: Link[] = [];
  for (const item of items) {
    const rank = rankOf(item);
    if (rank === undefined) continue;
    let low = 0;
    let high = ends.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((ends[middle] as Link).rank < rank) low = middle + 1;
      else high = middle;
    }
    ends[low] = { item, rank, previous: ends[low - 1] };
  }
  const longest = new Set<TItem>();
  for (let link = ends.at(-1); link; link = link.previous) longest.add(link.item);
  return longest;
}
