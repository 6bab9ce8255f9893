// The second half of receiving: one doc's changes go into the ledger and the update log.
import type * as Y from 'yjs';
import type { DocKey } from '../storage/doc-key.js';
import { UNREADABLE } from '../storage/ledger.js';
import { applyAll, isValidUpdate, missingFrom } from '../yjs/updates.js';
import type { SyncContext } from './context.js';
import { PART_BYTES } from './entries.js';
import { hasUnexpectedDeletion, type Arrival, type EntryChanges } from './open-update.js';
import { joinParts } from './parts.js';

/** The update that an entry holds, or that it completes. */
function takeUpdate({ ledger, onDamagedEntry }: SyncContext, room: number, arrival: Arrival) {
  const { content } = arrival;
  if (content?.kind !== 'part') return content?.bytes;
  const parts = ledger.addPart(room, arrival, content.doc, content);
  const whole = parts && joinParts(parts);
  if (!whole) return undefined;
  ledger.markJoined(content.doc, content.group);
  if (isValidUpdate(whole)) return whole;
  onDamagedEntry();
  return undefined;
}

/**
 * A doc is incomplete from when a part is left waiting until a whole update comes. A sender that was
 * cut off leaves parts behind and starts again, so those do not count beside a whole long update.
 */
function trackCompleteness(
  { ledger }: SyncContext,
  { doc }: DocKey,
  arrived: readonly Arrival[],
  updates: readonly Uint8Array[],
) {
  const hasParts = arrived.some(({ content }) => content?.kind === 'part');
  const hasLongUpdate = updates.some(({ length }) => length > PART_BYTES);
  const hasUnopenedPart = arrived.some(({ content, size }) => !content && size > PART_BYTES);
  if (hasParts && !hasLongUpdate) ledger.markIncomplete(doc);
  else if (updates.length > 0 || hasUnopenedPart) ledger.markComplete(doc);
}

/** Queues for sending exactly those changes to the doc that this device has and the updates lack. */
function queueWhatIsMissing(
  { log, outbox }: SyncContext,
  key: DocKey,
  updates: readonly Uint8Array[],
  theirs: Y.Doc | undefined,
) {
  let missing: Uint8Array | undefined;
  outbox.clear(key);
  try {
    missing = missingFrom(theirs ?? applyAll(log.emptyDoc(key), updates, null), log.view(key));
  } catch {
    // If the doc is damaged here, the sender reports that.
    outbox.addWhole(key);
  }
  if (missing) outbox.add(key, missing);
}

/** Runs inside the caller's transaction. Returns what to do once that has committed, if anything. */
export function storeChanges(context: SyncContext, room: number, changes: EntryChanges) {
  const { space, log, ledger, outbox } = context;
  const { doc, arrived, deleted } = changes;
  for (const id of deleted) ledger.removeEntry(room, id);
  if (doc === UNREADABLE || arrived.length + deleted.length === 0) return undefined;

  const key = { space, doc };
  const isGone = context.isGone(doc);
  // Removing a doc marks its entries, but not those that were still on their way.
  const isRemoved = isGone && !log.has(key);
  const updates: Uint8Array[] = [];
  for (const arrival of arrived) {
    const { client, clock, size, isOwn } = arrival;
    ledger.addEntry(room, { client, clock, doc, size, isUnwanted: isOwn && isRemoved });
    const update = takeUpdate(context, room, arrival);
    if (update) updates.push(update);
  }
  trackCompleteness(context, key, arrived, updates);

  // Deleting an entry never deletes content. Whatever of the doc did not come in its place is sent again.
  const mayBeLost = hasUnexpectedDeletion(changes);
  if (isGone) {
    if (mayBeLost && !isRemoved) outbox.withhold(key);
  } else if (mayBeLost || (updates.length > 0 && outbox.isWholeDue(key))) {
    queueWhatIsMissing(context, key, updates, changes.theirs);
  }

  const isOnlyEcho = arrived.every(({ isOwn }) => isOwn);
  // A viewer's replay would reach nobody else, so it waits for a writer's.
  const shouldReplay = !context.keys.isViewOnly;
  return isOnlyEcho ? undefined : log.receive(key, updates, { shouldReplay });
}
