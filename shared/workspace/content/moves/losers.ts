// Finds the copies that have to go, so that one of each family is left, or none if any was deleted.
import type { Arrival } from './arrival.js';
import { idRange, isLive, type Id } from './items.js';
import type { Copy, Family, Lineage } from './lineage.js';

/** In characters. Past this, doubled text is left in the note, as sorting it out would take too long. */
const MAX_RIVALRIES = 100_000;

function mayHaveLosers({ ydoc, isAccountedFor }: Lineage, { copies, isDeleted }: Family) {
  const mayBePresent = (id: Id) => isLive(ydoc, id) || !isAccountedFor(id);
  const rivals = copies.filter(({ id, isLeaf, isCut }) => isCut || (isLeaf && mayBePresent(id)));
  return rivals.slice(isDeleted ? 0 : 1).some(({ isCut }) => !isCut);
}

/** The families of some deleted ids, and those of the arriving records that may have a copy too many. */
export function findRivalries({ lineage, records }: Arrival, deleted: readonly Id[]) {
  const stretches = records.flatMap(({ id, spans }) =>
    spans.flatMap(({ kind, from, length, to }) => {
      const firsts = kind === 'restored' ? [from, { client: id.client, clock: to ?? 0 }] : [from];
      return firsts.flatMap((first) => lineage.stretches(first, length));
    }),
  );
  const contested = stretches.filter(({ id }) => mayHaveLosers(lineage, lineage.familyOf(id)));
  const isCutShort = contested.reduce((sum, { length }) => sum + length, 0) > MAX_RIVALRIES;
  const ids = isCutShort ? [] : contested.flatMap(({ id, length }) => idRange(id, length));
  return { families: new Set([...deleted, ...ids].map(lineage.familyOf)), isCutShort };
}

/** A copy that has to go. Without a winner, its family was deleted or cut. */
export type Loser = { copy: Copy; winner?: Copy; kind: 'merged' | 'deleted' };

export function findLosers({ isPresent }: Arrival, families: Iterable<Family>) {
  return [...families].flatMap(({ copies, isDeleted }): Loser[] => {
    const rivals = copies.filter(({ id, isLeaf, isCut }) => isCut || (isLeaf && isPresent(id)));
    const winner = isDeleted ? undefined : rivals.shift();
    return rivals
      .filter(({ isCut }) => !isCut)
      .map((copy) => ({
        copy,
        winner: winner?.isCut ? undefined : winner,
        kind: isDeleted ? 'deleted' : 'merged',
      }));
  });
}
