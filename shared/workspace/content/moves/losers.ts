// Finds the copies that have to go, so that one of each family is left, or none if any was deleted.
// The *rivals* in a family are the copies that are in the note, or should be, and those that are
// cut.
import { idRange, type Id } from '../../yjs/ids.js';
import { isLive } from '../../yjs/store.js';
import type { Arrival } from './arrival.js';
import { branchOf, wasPlacedByPerson, type Copy, type Family, type Lineage } from './lineage.js';

/**
 * In characters. Past this, doubled text is left in the note, as sorting it out would take too
 * long.
 */
const MAX_CONTESTED = 100_000;

function mayHaveLosers({ ydoc, isAccountedFor }: Lineage, { copies, isDeleted }: Family) {
  const mayBePresent = (id: Id) => isLive(ydoc, id) || !isAccountedFor(id);
  const rivals = copies.filter(({ id, isLeaf, isCut }) => isCut || (isLeaf && mayBePresent(id)));
  return (isDeleted || rivals.length > 1) && rivals.some(({ isCut }) => !isCut);
}

/**
 * The families to search for losers: the family of each id in `deleted`, and each family that an
 * arriving record mentions and that may have too many copies in the note.
 */
export function findContestedFamilies({ lineage, records }: Arrival, deleted: readonly Id[]) {
  const stretches = records.flatMap(({ id, spans }) =>
    spans.flatMap(({ kind, from, length, to }) => {
      const firsts = kind === 'restored' ? [from, { client: id.client, clock: to ?? 0 }] : [from];
      return firsts.flatMap((first) => lineage.stretches(first, length));
    }),
  );
  const families = [...new Set(stretches.map(({ id }) => lineage.familyOf(id)))];
  const withLosers = new Set(families.filter((family) => mayHaveLosers(lineage, family)));
  const contested = stretches.filter(({ id }) => withLosers.has(lineage.familyOf(id)));
  const hasGivenUp = contested.reduce((sum, { length }) => sum + length, 0) > MAX_CONTESTED;
  const ids = hasGivenUp ? [] : contested.flatMap(({ id, length }) => idRange(id, length));
  return { families: new Set([...deleted, ...ids].map(lineage.familyOf)), hasGivenUp };
}

/** A copy that has to go. Without a winner, its family was deleted or cut. */
export type Loser = { copy: Copy; winner?: Copy; kind: 'merged' | 'deleted' };

const wasMovedByHand = (copy: Copy, other: Copy) => branchOf(copy, other).some(wasPlacedByPerson);

/**
 * Whether the winner must move to the loser's place, because a person moved the loser and nobody
 * moved the winner. This happens when two devices replay one word, and a person then moves the copy
 * that loses.
 */
export const takesLosersPlace = ({ copy, winner }: Loser) =>
  winner !== undefined && wasMovedByHand(copy, winner) && !wasMovedByHand(winner, copy);

/**
 * Whether one rival was cut and no person has moved another. All of them then go, whatever their
 * precedence.
 */
function isCutAway(rivals: readonly Copy[]) {
  const staying = rivals.filter(({ isCut }) => !isCut);
  return rivals.some((cut) => cut.isCut && !staying.some((copy) => wasMovedByHand(copy, cut)));
}

export function findLosers({ ydoc, isPresent }: Arrival, families: Iterable<Family>) {
  /**
   * A losing copy that was pasted, and whose block has since been deleted, stays for now. The winner
   * cannot take its place yet, and a device that lacks the paste may remove the winner as cut.
   */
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
