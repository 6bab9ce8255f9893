import * as Y from 'yjs';
import type { BodyKey, History } from '../../notes/library.js';
import type { Notices } from '../../notes/notices.js';
import { readProperties } from '../../richtext/properties.js';
import { findVersionsToDrop, type VersionReason } from '../../notes/versions.js';
import type { NoteId } from '../../notes/workspace.js';
import { referencesIn } from '../../richtext/references.js';
import { createContentHandle } from '../../workspace/index.js';
import { decodeUpdate, type DecodedUpdate } from '../../workspace/yjs/decoded-updates.js';
import { bodyLines, openSizeOf } from '../body-text.js';
import type { Storage } from '../storage.js';
import { applyAll, emptyDoc } from '../../workspace/yjs/updates.js';
import { deletedBy, impactOn, isConversion, mayTakeAttachment } from './impact.js';
import { isSealedDoc } from '../locks/lock-table.js';

/** While a note is being edited, a version is taken this often. */
const INTERVAL_MS = 10 * 60 * 1000;
/** In characters. From the smaller size on, a deletion is large if it takes half the note. */
const LARGE = { always: 200, forShortNotes: 20 };
/** An attachment is at least its element, its hash and two more attributes. */
const ATTACHMENT_ITEMS = 4;
/** Edits that have waited this long for the relay were made offline. */
const OFFLINE_AFTER_MS = 30_000;
/** An update of a keystroke or two. */
const TINY_EDIT_BYTES = 64;
/** In characters: about 400 paragraphs. */
const LONG_NOTE = 100_000;
const MAX_REMEMBERED = 1000;

function isBlank(ydoc: Y.Doc) {
  const body = createContentHandle(ydoc);
  const entry = body.timeline.current;
  for (const line of entry?.lines() ?? []) if (line.trim()) return false;
  if (readProperties(body).yaml) return false;
  return entry?.mode !== 'richtext' || referencesIn(entry.fragment).files.length === 0;
}

/** Keeps a version of a note before each change that someone might want to take back. */
export function createHistory(storage: Storage, notices: Notices): History {
  const { writer, log, outbox, spaces, versions, fileUses, indexLookups, codecs, now } = storage;
  /** For notes changed lately: when the last version was taken, and since when edits have waited. */
  const recent = new Map<NoteId, { takenAt: number; unsentSince: number }>();

  const compress = (ydoc: Y.Doc) => codecs.deflate(Y.encodeStateAsUpdate(ydoc));

  function timesOf({ doc }: BodyKey) {
    const times = recent.get(doc) ?? { takenAt: 0, unsentSince: 0 };
    if (recent.size >= MAX_REMEMBERED) recent.clear();
    recent.set(doc, times);
    return times;
  }

  /**
   * Returns a function that stores `before` as a version, to run in a transaction. A blank note
   * gets none.
   */
  function prepareVersion(key: BodyKey, before: Y.Doc, reason: VersionReason) {
    const { doc } = key;
    timesOf(key).takenAt = now();
    if (isBlank(before)) return undefined;
    const state = compress(before);
    // A routine version shows the note as its last edit left it, which may be long ago.
    const editedAt = indexLookups.note(doc)?.updatedAt ?? Infinity;
    const time = reason === 'edit' ? Math.min(editedAt, now()) : now();
    return () => {
      const sameId = versions.findNewestWith(doc, state);
      if (sameId === undefined) versions.insert({ doc, time, reason, state });
      else if (reason === 'overwrite') versions.setReason(sameId, reason);
      for (const id of findVersionsToDrop(versions.list(doc), now())) versions.remove(id);
    };
  }

  /** Whether what is left of a note is no longer than what was deleted from it. */
  function hasLostHalf(key: BodyKey, deleted: number) {
    let left = 0;
    for (const line of bodyLines(log, key)) {
      left += line.length;
      if (left > deleted) return false;
    }
    return true;
  }

  /** A picture is few items in Yjs, so only reading the note as it was shows that one has gone. */
  const takesAttachment = (key: BodyKey, decoded: DecodedUpdate) =>
    fileUses.usesAnyFile(key.doc) &&
    mayTakeAttachment(log.view(key), decoded) &&
    impactOn(log.stored(key), decoded).takesAttachment;

  const isDue = (key: BodyKey) => Math.abs(now() - timesOf(key).takenAt) >= INTERVAL_MS;

  function reasonBeforeEdit(key: BodyKey, decoded: DecodedUpdate): VersionReason | undefined {
    if (isConversion(decoded)) return 'conversion';
    const deleted = deletedBy(decoded);
    const isLarge =
      deleted >= LARGE.always ||
      (deleted >= LARGE.forShortNotes && hasLostHalf(key, deleted)) ||
      (deleted >= ATTACHMENT_ITEMS && takesAttachment(key, decoded));
    if (isLarge) return 'deletion';
    return isDue(key) ? 'edit' : undefined;
  }

  function beforeEdit(key: BodyKey, update: Uint8Array) {
    if (!outbox.has(key)) timesOf(key).unsentSince = now();
    const decoded = decodeUpdate(update);
    const reason = reasonBeforeEdit(key, decoded);
    if (!reason) return;
    // An open doc has the edit already. The log does not, but a long note takes too long to read
    // from it between keystrokes, so its routine version includes the few letters just added.
    const isTinyEdit =
      reason === 'edit' && deletedBy(decoded) === 0 && update.length <= TINY_EDIT_BYTES;
    const before =
      isTinyEdit && openSizeOf(log, key) >= LONG_NOTE ? log.view(key) : log.stored(key);
    const run = prepareVersion(key, before, reason);
    if (run) writer.enqueue({ run });
  }

  function beforeReceiving(key: BodyKey, updates: readonly Uint8Array[], hasUnplaced = false) {
    if (!log.has(key)) return;
    const before = log.view(key);
    const impacts = updates.map((update) => impactOn(before, decodeUpdate(update)));
    const size = impacts.reduce((sum, { added, deleted }) => sum + added + deleted, 0);
    const isOverwrite = hasUnplaced || impacts.some(({ takesUnseenWords }) => takesUnseenWords);
    const converts = impacts.some((impact) => impact.converts);
    const isLarge = size >= LARGE.always || impacts.some((impact) => impact.takesAttachment);
    if (size === 0 && !isLarge && !isOverwrite && !converts) return;

    const times = timesOf(key);
    const wasOffline = outbox.has(key) && now() - times.unsentSince > OFFLINE_AFTER_MS;
    if (wasOffline) times.unsentSince = now();
    let reason: VersionReason | undefined;
    if (isOverwrite) reason = 'overwrite';
    else if (converts) reason = 'conversion';
    else if (wasOffline || isLarge) reason = 'merge';
    else if (isDue(key)) reason = 'edit';
    const storeVersion = reason && prepareVersion(key, before, reason);
    storeVersion?.();
    if (isOverwrite) notices.add({ kind: 'unplaced', noteId: key.doc });
  }

  function keepUnplaced(key: BodyKey) {
    const run = prepareVersion(key, log.view(key), 'overwrite');
    if (run) writer.enqueue({ run });
    notices.add({ kind: 'unplaced', noteId: key.doc });
  }

  log.beforeChange(({ space, doc, updates, isLocal, isNew, crossing }) => {
    if (doc === 'workspace' || isNew || isSealedDoc({ space, doc })) return;
    try {
      if (crossing?.mayBeDoubled) notices.add({ kind: 'doubled', noteId: doc });
      if (crossing?.hasUnplaced && isLocal) keepUnplaced({ space, doc });
      if (isLocal) updates.forEach((update) => beforeEdit({ space, doc }, update));
      else beforeReceiving({ space, doc }, updates, crossing?.hasUnplaced);
    } catch (error) {
      // The change must still be stored, even without a version.
      console.error(`Could not keep a version of note ${doc}:`, error);
    }
  });

  log.onChange(({ doc, kind }) => {
    if (kind !== 'removed' || doc === 'workspace') return;
    if (!spaces.holdsNote(doc)) {
      writer.enqueue({ run: () => versions.removeAllFor(doc) });
    }
  });

  function list(id: NoteId) {
    writer.flush();
    return versions.list(id);
  }

  return {
    list,
    read(id, versionId) {
      const state = versions.stateOf(id, versionId);
      if (!state) throw new Error('That version is no longer kept.');
      return createContentHandle(applyAll(emptyDoc(id), [codecs.inflate(state)], null));
    },
    take(key, reason) {
      const run = prepareVersion(key, log.view(key), reason);
      if (!run) return undefined;
      writer.enqueue({ run });
      return list(key.doc)[0]?.id;
    },
    keepRejected(doc, { ydoc }) {
      const state = compress(ydoc);
      writer.enqueue({
        run: () => versions.insert({ doc, time: now(), reason: 'overwrite', state }),
      });
    },
  };
}
