// The first half of receiving: an update to a room is opened, and sorted by the docs that it changes.
import type * as Y from 'yjs';
import type { Steps } from '../scheduler.js';
import { workspaceOf, type DocName } from '../storage/doc-key.js';
import { UNREADABLE } from '../storage/ledger.js';
import type { EntryId, RoomUpdate } from '../yjs/room-updates.js';
import { applyInSteps, checkInSteps } from '../yjs/update-steps.js';
import type { SyncContext } from './context.js';
import { openEntry, type DocContent, type OpenedEntry } from './entries.js';
import type { InFlight } from './in-flight.js';
import { groupParts, joinParts } from './parts.js';

/** A new entry. It has no `content` if it is this device's own, or a part that has been joined. */
export type Arrival = EntryId & { size: number; isOwn: boolean; content?: DocContent };

/** An entry that has left the room. If that is not expected, its content may have to be sent again. */
export type Deletion = EntryId & { size: number; isExpected: boolean };

/** What one update to a room does to one doc's entries. */
export type EntryChanges = {
  doc: DocName | typeof UNREADABLE;
  arrived: Arrival[];
  deleted: Deletion[];
  /** What arrived, as a doc, where that will be needed and takes long to make. */
  theirs?: Y.Doc;
};

export function hasUnexpectedDeletion({ deleted }: EntryChanges) {
  return deleted.some(({ isExpected }) => !isExpected);
}

/** Joins the parts of each update whose parts all came together. Others wait in the ledger. */
function* joinArrivedParts(arrived: readonly Arrival[], context: SyncContext): Steps {
  const parts = arrived.flatMap((arrival) =>
    arrival.content?.kind === 'part' ? { ...arrival.content, arrival } : [],
  );
  for (const group of groupParts(parts)) {
    const whole = joinParts(group);
    const last = group.at(-1);
    if (!whole || !last) continue;
    for (const { arrival } of group) arrival.content = undefined;
    const isValid = yield* checkInSteps(whole);
    if (isValid) last.arrival.content = { kind: 'update', doc: last.doc, bytes: whole };
    else context.onDamagedEntry();
  }
}

/** Storing may compare the workspace with what arrived. For many rows, that is prepared in steps. */
function* prepareTheirWorkspace(changes: EntryChanges, { space, log, outbox }: SyncContext): Steps {
  const key = workspaceOf(space);
  const contents = changes.arrived.flatMap(({ content }) => content ?? []);
  if (contents.length === 0 || contents.some(({ kind }) => kind === 'part')) return;
  if (!hasUnexpectedDeletion(changes) && !outbox.isWholeDue(key)) return;
  const theirs = log.emptyDoc(key);
  try {
    for (const { bytes } of contents) yield* applyInSteps(theirs, bytes);
    changes.theirs = theirs;
  } catch {
    // Storing meets the same fault, and makes the whole doc due.
  }
}

/**
 * Returns each doc's changes, the workspace's first so that rows come before their content. Entries
 * that belong to no doc go straight to the ledger. Returns `undefined` if the space has ended.
 */
export function* openUpdate(
  context: SyncContext,
  room: number,
  { entries, deleted }: RoomUpdate,
  inFlight: InFlight,
): Steps<EntryChanges[] | undefined> {
  const { space, keys, ledger, outbox } = context;
  const byDoc = new Map<EntryChanges['doc'], EntryChanges>();

  function changesTo(doc: EntryChanges['doc']) {
    const changes = byDoc.get(doc) ?? { doc, arrived: [], deleted: [] };
    byDoc.set(doc, changes);
    return changes;
  }

  function skip(id: EntryId, size: number, kind: OpenedEntry['kind']) {
    if (kind === 'damaged') context.onDamagedEntry();
    // Deleting a damaged entry tells the devices that have its content to send it again.
    const isUnwanted = kind !== 'newer';
    ledger.addEntry(room, { ...id, doc: UNREADABLE, size: isUnwanted ? 0 : size, isUnwanted });
  }

  const workspaceChanges = changesTo('workspace');
  for (const { sealed, ...id } of entries) {
    const size = sealed.length;
    const own = inFlight.recognize(id, sealed);
    if (own?.isAltered) {
      // Other devices may mistake the altered entry for a newer format and not ask again, so resend.
      outbox.addWhole({ space, doc: own.doc });
      skip(id, size, 'damaged');
    } else if (own) {
      changesTo(own.doc).arrived.push({ ...id, size, isOwn: true });
    } else {
      const entry = openEntry(keys, sealed);
      if (entry.kind === 'ended' && context.onEnded()) return undefined;
      if ('doc' in entry) {
        changesTo(entry.doc).arrived.push({ ...id, size, isOwn: false, content: entry });
      } else if (entry.kind === 'announcement') {
        ledger.addAnnouncement(room, id, sealed);
      } else {
        skip(id, size, entry.kind);
      }
    }
    yield;
  }
  for (const { arrived } of byDoc.values()) yield* joinArrivedParts(arrived, context);

  for (const span of deleted) {
    for (const { doc, isUnwanted, isUnjoined, ...entry } of ledger.entriesIn(room, span)) {
      // This device never had the content of a part that it did not join, so it has none to send again.
      const isExpected = isUnwanted || isUnjoined || inFlight.isDeleting(entry);
      changesTo(doc).deleted.push({ ...entry, isExpected });
    }
  }
  yield* prepareTheirWorkspace(workspaceChanges, context);
  return [...byDoc.values()];
}
