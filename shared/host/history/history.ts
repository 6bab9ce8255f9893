import { deflateRawSync, inflateRawSync } from 'node:zlib';
import * as Y from 'yjs';
import type { BodyKey, History } from '../../notes/library.js';
import type { Notices } from '../../notes/notices.js';
import { readProperties } from '../../notes/properties.js';
import { findVersionsToDrop, type Version, type VersionReason } from '../../notes/versions.js';
import type { NoteId } from '../../notes/workspace.js';
import { referencesIn } from '../../richtext/references.js';
import { createContentHandle } from '../../workspace/index.js';
import { bodyLines, openSizeOf } from '../body-text.js';
import type { Storage } from '../storage.js';
import { applyAll, emptyDoc } from '../../workspace/yjs/updates.js';
import { deletedBy, impactOn, isConversion, mayTakeAttachment, type Decoded } from './impact.js';

/** While a note is being edited, a version is taken this often. */
const INTERVAL_MS = 10 * 60 * 1000;
/** In characters. From the smaller size on, a deletion is large if it takes half the note. */
const LARGE = { always: 200, forShortNotes: 20 };
/** An attachment is at least its element, its hash and two more attributes. */
const ATTACHMENT_ITEMS = 4;
/** Edits that have waited this long for the relay were made offline. */
const OFFLINE_AFTER_MS = 30_000;
/** An update of a key or two, and a note of about 400 paragraphs. */
const [TRIFLE_BYTES, LONG_NOTE] = [64, 100_000];
const MAX_REMEMBERED = 1000;

function isBlank(ydoc: Y.Doc) {
  const body = createContentHandle(ydoc);
  const entry = body.timeline.current;
  for (const line of entry?.lines() ?? []) if (line.trim()) return false;
  if (readProperties(body).yaml) return false;
  return entry?.mode !== 'richtext' || referencesIn(entry.fragment).files.length === 0;
}

/** Keeps a version of a note before each change that someone might want to take back. */
export function createHistory({ db, writer, log, spaces, now }: Storage, notices: Notices) {
  /** For notes changed lately: when the last version was taken, and since when edits have waited. */
  const recent = new Map<NoteId, { takenAt: number; unsentSince: number }>();

  const list = (id: NoteId) =>
    db.all<Version>('SELECT id, time, reason FROM versions WHERE doc = ? ORDER BY id DESC', id);
  const hasUnsent = ({ space, doc }: BodyKey) =>
    db.value(
      'SELECT 1 FROM outbox INDEXED BY outbox_by_doc WHERE space = ? AND doc = ? LIMIT 1',
      space,
      doc,
    ) !== undefined;

  function timesOf({ doc }: BodyKey) {
    const times = recent.get(doc) ?? { takenAt: 0, unsentSince: 0 };
    if (recent.size >= MAX_REMEMBERED) recent.clear();
    recent.set(doc, times);
    return times;
  }

  /** Returns what stores the version, inside a transaction, unless there is nothing to keep. */
  function prepare(key: BodyKey, before: Y.Doc, reason: VersionReason) {
    const { doc } = key;
    timesOf(key).takenAt = now();
    if (isBlank(before)) return undefined;
    const state = deflateRawSync(Y.encodeStateAsUpdate(before), { level: 1 });
    // A routine version shows the note as its last edit left it, which may be long ago.
    const editedAt = db.value<number>('SELECT updated_at FROM index_notes WHERE id = ?', doc);
    const time = reason === 'edit' ? Math.min(editedAt ?? Infinity, now()) : now();
    return () => {
      const [last] = db.all<{ id: number }>(
        'SELECT id FROM versions WHERE id = (SELECT max(id) FROM versions WHERE doc = ?) AND state = ?',
        doc,
        state,
      );
      if (!last) {
        db.run(
          'INSERT INTO versions (doc, time, reason, state) VALUES (?, ?, ?, ?)',
          doc,
          time,
          reason,
          state,
        );
      } else if (reason === 'overwrite') {
        db.run('UPDATE versions SET reason = ? WHERE id = ?', reason, last.id);
      }
      for (const id of findVersionsToDrop(list(doc), now()))
        db.run('DELETE FROM versions WHERE id = ?', id);
    };
  }

  function isHalfOf(key: BodyKey, deleted: number) {
    let left = 0;
    for (const line of bodyLines(log, key)) if ((left += line.length) > deleted) return false;
    return true;
  }

  /** A picture is few items in Yjs, so only reading the note as it was shows that one has gone. */
  const takesAttachment = (key: BodyKey, decoded: Decoded) =>
    db.value('SELECT 1 FROM file_uses WHERE doc = ? LIMIT 1', key.doc) !== undefined &&
    mayTakeAttachment(log.view(key), decoded) &&
    impactOn(log.stored(key), decoded).takesAttachment;

  const isDue = (key: BodyKey) => Math.abs(now() - timesOf(key).takenAt) >= INTERVAL_MS;

  function beforeEdit(key: BodyKey, update: Uint8Array) {
    if (!hasUnsent(key)) timesOf(key).unsentSince = now();
    const decoded = Y.decodeUpdate(update);
    const deleted = deletedBy(decoded);
    const isLarge =
      deleted >= LARGE.always ||
      (deleted >= LARGE.forShortNotes && isHalfOf(key, deleted)) ||
      (deleted >= ATTACHMENT_ITEMS && takesAttachment(key, decoded));
    const reason = isConversion(decoded)
      ? 'conversion'
      : isLarge
        ? 'deletion'
        : isDue(key) && 'edit';
    if (!reason) return;
    // An open doc has the edit already. The log does not, but a long note takes too long to read
    // from it between two keys, so its routine version includes the few letters just added.
    const isTrifle = reason === 'edit' && deleted === 0 && update.length <= TRIFLE_BYTES;
    const before = isTrifle && openSizeOf(log, key) >= LONG_NOTE ? log.view(key) : log.stored(key);
    const run = prepare(key, before, reason);
    if (run) writer.enqueue({ run });
  }

  function beforeReceiving(key: BodyKey, updates: readonly Uint8Array[], hasUnplaced = false) {
    if (!log.has(key)) return;
    const before = log.view(key);
    const impacts = updates.map((update) => impactOn(before, Y.decodeUpdate(update)));
    const size = impacts.reduce((sum, { added, deleted }) => sum + added + deleted, 0);
    const isOverwrite = hasUnplaced || impacts.some(({ takesUnseenWords }) => takesUnseenWords);
    const converts = impacts.some((impact) => impact.converts);
    const isLarge = size >= LARGE.always || impacts.some((impact) => impact.takesAttachment);
    if (size === 0 && !isLarge && !isOverwrite && !converts) return;

    const times = timesOf(key);
    const wasOffline = hasUnsent(key) && now() - times.unsentSince > OFFLINE_AFTER_MS;
    if (wasOffline) times.unsentSince = now();
    const reason =
      (isOverwrite && 'overwrite') ||
      (converts && 'conversion') ||
      ((wasOffline || isLarge) && 'merge') ||
      (isDue(key) && 'edit');
    if (reason) prepare(key, before, reason)?.();
    if (isOverwrite) notices.add({ kind: 'unplaced', noteId: key.doc });
  }

  function keepUnplaced(key: BodyKey) {
    const run = prepare(key, log.view(key), 'overwrite');
    if (run) writer.enqueue({ run });
    notices.add({ kind: 'unplaced', noteId: key.doc });
  }

  log.beforeChange(({ space, doc, updates, isLocal, isNew, crossing }) => {
    if (doc === 'workspace' || isNew) return;
    try {
      if (crossing?.mayBeDoubled) notices.add({ kind: 'doubled', noteId: doc });
      if (crossing?.hasUnplaced && isLocal) keepUnplaced({ space, doc });
      if (isLocal) updates.forEach((update) => beforeEdit({ space, doc }, update));
      else beforeReceiving({ space, doc }, updates, crossing?.hasUnplaced);
    } catch (error) {
      // A version is never worth more than the change itself.
      console.error(`Could not keep a version of note ${doc}:`, error);
    }
  });

  log.onChange(({ doc, kind }) => {
    if (kind !== 'removed' || doc === 'workspace') return;
    if (!spaces.holdsNote(doc)) {
      writer.enqueue({ run: () => db.run('DELETE FROM versions WHERE doc = ?', doc) });
    }
  });

  const history: History = {
    list: (id) => (writer.flush(), list(id)),
    read(id, versionId) {
      const state = db.value<Uint8Array>(
        'SELECT state FROM versions WHERE doc = ? AND id = ?',
        id,
        versionId,
      );
      if (!state) throw new Error('That version is no longer kept.');
      return createContentHandle(
        applyAll(emptyDoc(id), [new Uint8Array(inflateRawSync(state))], null),
      );
    },
    take(key, reason) {
      const run = prepare(key, log.view(key), reason);
      if (!run) return undefined;
      writer.enqueue({ run });
      return history.list(key.doc)[0]?.id;
    },
  };

  return history;
}
