import { deletionsIn, type DecodedUpdate } from '../../yjs/decoded-updates.js';
import { hasDeletions, isDeletedIn, type DeleteSet } from '../../yjs/delete-sets.js';
import { idRange, offsetId, type Id } from '../../yjs/ids.js';
import { holdsString, stringIn } from '../../yjs/item-content.js';
import { isItem } from '../../yjs/items.js';
import { itemAt } from '../../yjs/store.js';
import type { Arrival } from './arrival.js';
import type { Span } from './records.js';

/** Shorter text turns up twice by chance. */
export const SHORTEST_DOUBLE = 4;
/** This many characters from the end of moved text are looked for in added text. */
const COMPARED_ENDING = 4 * SHORTEST_DOUBLE;

/**
 * Whether text that this doc knows to have been moved has also been copied by an arriving change
 * with no record, such as a change from an older version. Nothing ties that second copy to its
 * source, so both copies stay in the note.
 */
export function hasUnrecordedCopy({ ydoc, updates, lineage, wasKnown }: Arrival) {
  function liveCharacter(id: Id) {
    const item = itemAt(ydoc, id);
    if (!item || item.deleted) return '';
    return stringIn(item)?.charAt(id.clock - item.id.clock) ?? '';
  }

  /** Whether no record says that an id is a copy, or has one. */
  function hasNoRelatives(id: Id) {
    const { copies } = lineage.familyOf(id);
    return !copies[0]?.record && copies.length === 1;
  }

  /** The live text that an update has added with no record. */
  function textAddedBy({ structs }: DecodedUpdate) {
    return structs
      .filter((struct) => isItem(struct) && holdsString(struct))
      .filter(({ id }) => !wasKnown(id) && hasNoRelatives(id))
      .map(({ id, length }) => idRange(id, length).map(liveCharacter).join(''))
      .join('');
  }

  /** Whether an update deletes the source of a move, and adds text that reads like it. */
  function repeatsMove({ kind, from, length }: Span, deletions: DeleteSet, added: string) {
    if (kind !== 'moved' || length < SHORTEST_DOUBLE) return false;
    if (!isDeletedIn(deletions, offsetId(from, length - 1))) return false;
    const moved = idRange(from, length)
      .map((id) => liveCharacter(lineage.latest(id)))
      .join('');
    const ending = moved.slice(-COMPARED_ENDING);
    const readsAlike = added.includes(ending) || moved.includes(added);
    return ending.trim().length >= SHORTEST_DOUBLE && readsAlike;
  }

  return updates.some((update) => {
    const deletions = deletionsIn(update);
    if (!hasDeletions(deletions)) return false;
    const added = textAddedBy(update);
    if (added.length < SHORTEST_DOUBLE) return false;
    const knownSpans = lineage.records.flatMap(({ id, spans }) => (wasKnown(id) ? spans : []));
    return knownSpans.some((span) => repeatsMove(span, deletions, added));
  });
}
