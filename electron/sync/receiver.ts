import type * as Y from 'yjs';
import type { Sqlite } from '../../node/sqlite.js';
import type { SpaceId } from '../../shared/notes/workspace.js';
import { applyInSteps, checkInSteps } from '../store/sliced-load.js';
import type { DocKey, UpdateLog } from '../store/update-log.js';
import { applyAll, emptyDoc, isValidUpdate, missingFrom } from '../store/yjs.js';
import { openEntry, type Opened } from './entries.js';
import type { SpaceKeys } from './keys.js';
import type { Ledger } from './ledger.js';
import type { EntryId, OuterUpdate } from './outer-log.js';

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
function* joinParts(arrived: Arrival[], { onDamaged }: ReceiverContext) {
  const groups = new Map<string, { arrival: Arrival; bytes: Uint8Array }[]>();
  for (const arrival of arrived) {
    if (arrival.content?.kind !== 'part') continue;
    const { doc, group, count, bytes } = arrival.content;
    const parts = [...(groups.get(group) ?? []), { arrival, bytes }];
    groups.set(group, parts);
    if (parts.length !== count) continue;
    const whole = Buffer.concat(parts.map((part) => part.bytes));
    for (const part of parts) part.arrival.content = undefined;
    if (yield* checkInSteps(whole)) arrival.content = { kind: 'update', doc, bytes: whole };
    else onDamaged();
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
    if (!entry) changeFor(ownDoc as Doc).arrived.push(arrival);
    else if ('doc' in entry) changeFor(entry.doc).arrived.push({ ...arrival, content: entry });
    else if (entry.kind === 'ended' && context.onEnded()) return undefined;
    else {
      // Removing a damaged entry tells the devices that have its content to send it again.
      const isUnwanted = entry.kind !== 'newer';
      if (entry.kind === 'damaged') context.onDamaged();
      ledger.addEntry(room, id, '', isUnwanted ? 0 : sealed.length, { isUnwanted });
    }
    yield;
  }
  for (const { arrived } of changes.values()) yield* joinParts(arrived, context);
  for (const span of update.deleted) {
    for (const { doc, isUnwanted, ...id } of ledger.entriesIn(room, span)) {
      changeFor(doc).vanished.push({ ...id, isExpected: isUnwanted === 1 || own.isReplacing(id) });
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
    if (whole && !isValidUpdate(whole)) context.onDamaged();
    return whole && isValidUpdate(whole) ? whole : [];
  });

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
