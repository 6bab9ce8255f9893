// Finds the copies that have to go, so that one of each family is left, or none if any was deleted.
import type { Arrival } from './arrival.js';
import { idRange, isLive, type Id } from './items.js';
import { branchOf, isByHand, type Copy, type Family, type Lineage } from './lineage.js';

/** In characters. Past this, doubled text is left in the note, as sorting it out would take too long. */
const MAX_RIVALRIES = 100_000;

function mayHaveLosers({ ydoc, isAccountedFor }: Lineage, { copies, isDeleted }: Family) {
  const mayBePresent = (id: Id) => isLive(ydoc, id) || !isAccountedFor(id);
  const rivals = copies.filter(({ id, isLeaf, isCut }) => isCut || (isLeaf && mayBePresent(id)));
  return (isDeleted || rivals.length > 1) && rivals.some(({ isCut }) => !isCut);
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

const wasMovedByHand = (copy: Copy, other: Copy) => branchOf(copy, other).some(isByHand);

/** Two devices replayed the same word, and then someone moved the copy that loses. That place counts. */
export const takesLosersPlace = ({ copy, winner }: Loser) =>
  winner !== undefined && wasMovedByHand(copy, winner) && !wasMovedByHand(winner, copy);

/** A cut takes along the copies that only shifts and replays have made, whatever their precedence. */
function isCutAway(rivals: readonly Copy[]) {
  const staying = rivals.filter(({ isCut }) => !isCut);
  return rivals.some((cut) => cut.isCut && !staying.some((copy) => wasMovedByHand(copy, cut)));
}

export function findLosers({ ydoc, isPresent }: Arrival, families: Iterable<Family>) {
  /** The winner cannot take a swept paste's place, and may be cut away by a device that lacks the paste. */
  function mustWait(loser: Loser) {
    if (isLive(ydoc, loser.copy.id) || !loser.winner || !takesLosersPlace(loser)) return false;
    return branchOf(loser.copy, loser.winner).some(({ span }) => span?.kind === 'pasted');
  }

  return [...families].flatMap(({ copies, isDeleted }): Loser[] => {
    const rivals = copies.filter(({ id, isLeaf, isCut }) => isCut || (isLeaf && isPresent(id)));
    const hasWinner = !isDeleted && !rivals[0]?.isCut && !isCutAway(rivals);
    const winner = hasWinner ? rivals[0] : undefined;
    return rivals
      .filter((copy) => !copy.isCut && copy !== winner)
      .map((copy): Loser => ({ copy, winner, kind: isDeleted ? 'deleted' : 'merged' }))
      .filter((loser) => !mustWait(loser));
  });
}
