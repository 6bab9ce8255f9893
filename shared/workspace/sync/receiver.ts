import type * as Y from 'yjs';
import type { Sqlite } from '../../../node/sqlite.js';
import type { SpaceId } from '../../notes/workspace.js';
import { applyInSteps, checkInSteps } from '../yjs/update-steps.js';
import type { DocKey, UpdateLog } from '../storage/update-log.js';
import { applyAll, emptyDoc, isValidUpdate, missingFrom } from '../yjs/updates.js';
import { openEntry, PART_BYTES, type Opened } from './entries.js';
import type { SpaceKeys } from './keys.js';
import type { Ledger } from './ledger.js';
import type { EntryId, OuterUpdate } from '../yjs/outer-log.js';
import { groupParts, joinParts } from './parts.js';

type Doc = DocKey['doc'];
type Arrival = EntryId & { size: number; content?: Extract<Opened, { doc: Doc }> };
type Change = {
  arrived: Arrival[];
  vanished: (EntryId & { size: number; isExpected: boolean })[];
  /** What arrived, as a doc, where that will be needed and takes long to make. */
  theirs?: Y.Doc;
};

export type ReceiverContext = {
  space: SpaceId;
  keys: SpaceKeys;
  db: Sqlite;
  log: UpdateLog;
  ledger: Ledger;
  /** Whether the doc was deleted for good, or moved away, so that it should not be sent again. */
  isGone: (doc: Doc) => boolean;
  onDamaged: () => void;
  /** Returns whether to stop here. */
  onEnded: () => boolean;
};

/** What a room's sender knows, which saves opening and checking this device's own work. */
export type OwnWork = {
  docOf: (id: EntryId) => Doc | undefined;
  /** Whether an entry of its own has come back other than it went. */
  isAltered: (id: EntryId, sealed: Uint8Array) => boolean;
  isReplacing: (id: EntryId) => boolean;
};

/** Joins the parts of an update that all came together. Others wait in the ledger for the rest. */
function* joinArrivedParts(arrived: Arrival[], { onDamaged }: ReceiverContext) {
  const parts = arrived.flatMap((arrival) =>
    arrival.content?.kind === 'part' ? { ...arrival.content, arrival } : [],
  );
  for (const group of groupParts(parts)) {
    const whole = joinParts(group);
    const last = group.at(-1);
    if (!whole || !last) continue;
    for (const { arrival } of group) arrival.content = undefined;
    if (yield* checkInSteps(whole)) {
      last.arrival.content = { kind: 'update', doc: last.doc, bytes: whole };
    } else {
      onDamaged();
    }
  }
}

const hasLoss = ({ vanished }: Change) => vanished.some(({ isExpected }) => !isExpected);

function* prepareRows(change: Change, ledger: Ledger) {
  const contents = change.arrived.flatMap(({ content }) => content ?? []);
  if (contents.length === 0 || contents.some(({ kind }) => kind === 'part')) return;
  if (!hasLoss(change) && !ledger.isWholeDue('workspace')) return;
  const theirs = emptyDoc('workspace');
  try {
    for (const { bytes } of contents) yield* applyInSteps(theirs, bytes);
    change.theirs = theirs;
  } catch {
    // `findMissing` meets the same fault, and asks for the whole doc.
  }
}

/** Opens an update's new entries, and sorts them and its deletions by doc. Yields between entries. */
export function* sortByDoc(
  context: ReceiverContext,
  room: number,
  update: OuterUpdate,
  own: OwnWork,
) {
  const { keys, ledger } = context;
  // The workspace goes first, so that rows come before their bodies.
  const changes = new Map<Doc | '', Change>([['workspace', { arrived: [], vanished: [] }]]);
  function changeFor(doc: Doc | '') {
    const change = changes.get(doc) ?? { arrived: [], vanished: [] };
    changes.set(doc, change);
    return change;
  }

  for (const { sealed, ...id } of update.entries) {
    const arrival = { ...id, size: sealed.length };
    const ownDoc = own.docOf(id);
    let entry = ownDoc ? undefined : openEntry(keys, sealed);
    if (ownDoc && own.isAltered(id, sealed)) {
      // Others may take it for a newer version's, and so never ask for it again.
      entry = { kind: 'damaged' };
      ledger.queue(ownDoc, null);
    }
    if (!entry) {
      changeFor(ownDoc as Doc).arrived.push(arrival);
    } else if ('doc' in entry) {
      changeFor(entry.doc).arrived.push({ ...arrival, content: entry });
    } else if (entry.kind === 'ended' && context.onEnded()) {
      return undefined;
    } else {
      // Removing a damaged entry tells the devices that have its content to send it again.
      const isUnwanted = entry.kind !== 'newer';
      if (entry.kind === 'damaged') context.onDamaged();
      ledger.addEntry(room, id, '', isUnwanted ? 0 : sealed.length, { isUnwanted });
    }
    yield;
  }
  for (const { arrived } of changes.values()) yield* joinArrivedParts(arrived, context);
  for (const span of update.deleted) {
    for (const { doc, isUnwanted, isUnjoined, ...id } of ledger.entriesIn(room, span)) {
      // This device never had the content of a part that it did not join, so it has none to send again.
      const isExpected = isUnwanted === 1 || isUnjoined === 1 || own.isReplacing(id);
      changeFor(doc).vanished.push({ ...id, isExpected });
    }
  }
  yield* prepareRows(changeFor('workspace'), ledger);
  return changes;
}

/** `null` asks for the whole doc, and leaves the sender to report one that is damaged here. */
function findMissing(log: UpdateLog, key: DocKey, arrived: Uint8Array[], theirs?: Y.Doc) {
  try {
    return missingFrom(theirs ?? applyAll(emptyDoc(key.doc), arrived, null), log.view(key));
  } catch {
    return null;
  }
}

/**
 * A doc is incomplete from when a part is left waiting until a whole update comes. A sender that was
 * cut off leaves parts behind and starts again, so those do not count beside a whole long update.
 */
function trackCompleteness(ledger: Ledger, doc: Doc, arrived: Arrival[], updates: Uint8Array[]) {
  const hasParts = arrived.some(({ content }) => content?.kind === 'part');
  const hasLongUpdate = updates.some(({ length }) => length > PART_BYTES);
  // This device's own entries come back unopened.
  const hasOwnPart = arrived.some(({ content, size }) => !content && size > PART_BYTES);
  if (hasParts && !hasLongUpdate) ledger.markIncomplete(doc);
  else if (updates.length > 0 || hasOwnPart) ledger.markComplete(doc);
}

/**
 * Stores one doc's share of an update, inside the caller's transaction. Returns what to do once
 * that has committed.
 */
export function storeChange(context: ReceiverContext, room: number, doc: Doc | '', change: Change) {
  const { arrived, vanished, theirs } = change;
  const { space, log, ledger } = context;
  for (const id of vanished) ledger.removeEntry(room, id);
  if (doc === '' || arrived.length + vanished.length === 0) return undefined;

  const updates = arrived.flatMap(({ content, size, ...id }) => {
    ledger.addEntry(room, id, doc, size);
    if (content?.kind !== 'part') return content?.bytes ?? [];
    const whole = ledger.addPart(room, id, doc, content);
    if (!whole) return [];
    if (isValidUpdate(whole)) return whole;
    context.onDamaged();
    return [];
  });
  trackCompleteness(ledger, doc, arrived, updates);

  // An entry's going never deletes content. Whatever of the doc did not come with it is sent again.
  if (context.isGone(doc)) {
    if (hasLoss(change) && log.has({ space, doc })) ledger.withhold(doc);
  } else if (hasLoss(change) || (updates.length > 0 && ledger.isWholeDue(doc))) {
    const missing = findMissing(log, { space, doc }, updates, theirs);
    ledger.clearOutbox(doc);
    if (missing !== undefined) ledger.queue(doc, missing);
  }
  return log.receive({ space, doc }, updates);
}
