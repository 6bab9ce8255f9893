// A long update travels as a group of parts. A relay can repeat, drop or reorder sealed entries, and
// the wrong parts put end to end can still be a valid update, so only the sealed numbers are trusted.
import { concatBytes } from '../bytes.js';
import type { Part } from '../storage/ledger.js';

/**
 * The update that one group's parts make, each taken once and in the order of its index. It is
 * `undefined` while a part is missing, or if the parts disagree on how many there are.
 */
export function joinParts(parts: readonly Part[]) {
  const count = parts[0]?.count;
  if (parts.some((part) => part.count !== count || part.index >= part.count)) return undefined;
  const byIndex = new Map(parts.map((part) => [part.index, part]));
  if (byIndex.size !== count) return undefined;
  const ordered = [...byIndex.values()].sort((a, b) => a.index - b.index);
  return concatBytes(ordered.map(({ bytes }) => bytes));
}

/** Sorts one doc's parts into their groups. */
export function groupParts<TPart extends Part>(parts: readonly TPart[]) {
  const groups = new Map<string, TPart[]>();
  for (const part of parts) {
    const group = groups.get(part.group) ?? [];
    group.push(part);
    groups.set(part.group, group);
  }
  return [...groups.values()];
}
