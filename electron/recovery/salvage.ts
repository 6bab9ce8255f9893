// Sorts the raw rows of a damaged database into docs, versions and what the index knew. The schema
// may be lost, so a row's table is told by its "shape": a letter for the type of each of its values.
import * as Y from 'yjs';
import type { NoteId, NoteRow, SpaceId } from '../../shared/notes/workspace.js';
import { ID_PATTERN } from '../../shared/workspace/index.js';
import type { DocKey } from '../../shared/workspace/storage/doc-key.js';
import { isIntact } from '../../shared/workspace/storage/update-table.js';
import {
  applyAll,
  emptyDoc,
  isValidUpdate,
  isWaitingForUpdates,
} from '../../shared/workspace/yjs/updates.js';
import { rawRows } from './raw-rows.js';
import { nodeCodecs } from '../../node/codecs.js';
import type { StoredVersion } from '../../shared/host/history/version-table.js';

/** `doubtful` updates do not match their checksums. */
export type SalvagedDoc = DocKey & { updates: Uint8Array[]; doubtful: Uint8Array[] };

/** A note as the index had it. */
export type IndexedNote = NoteRow & { space: SpaceId; text: string | undefined };

export type Salvage = {
  /** By `docName`. */
  docs: Map<string, SalvagedDoc>;
  versions: StoredVersion[];
  /**
   * `notes` and `folders` come from the index, which is a second, less complete copy of the docs.
   */
  notes: Map<NoteId, IndexedNote>;
  /** Each is a `PlacedFolder` as JSON. */
  folders: string[];
};

/**
 * A raw row does not say which table it is from, so it is recognised by its columns' types, one letter
 * each: t for text, n for a number, b for a blob, and - for NULL. An integer primary key is stored as NULL.
 */
const SHAPES = {
  /** id, space, doc, bytes, checksum. A row of `outbox` is the same, without the checksum. */
  update: /^-ttb[n-]?$/,
  /** id, doc, time, reason, state. */
  version: /^-tntb$/,
  /** rowid, text. */
  indexedText: /^-t$/,
  /** id, space, JSON. */
  indexedFolder: /^ttt$/,
  /** rowid, id, space, folder, pin, created, edited, deleted, and derived columns such as the title. */
  indexedNote: /^-tt[t-]nnn[n-]{2}tttt/,
};

function letterOf(value: unknown) {
  if (value === null) return '-';
  if (value instanceof Uint8Array) return 'b';
  return typeof value === 'string' ? 't' : 'n';
}

const isId = (text: unknown) => typeof text === 'string' && ID_PATTERN.test(text);

export const isDocKey = (space: unknown, doc: unknown) =>
  (space === 'personal' || isId(space)) && (doc === 'workspace' || isId(doc));

export const docName = ({ space, doc }: DocKey) => `${space}/${doc}`;

/** The salvaged doc with this key, which is added if there is none yet. */
export function ensureDoc(docs: Salvage['docs'], key: DocKey) {
  const name = docName(key);
  const doc = docs.get(name) ?? { ...key, updates: [], doubtful: [] };
  docs.set(name, doc);
  return doc;
}

/** All that is worth having in a database file, whatever its state. */
export function salvage(path: string): Salvage {
  const docs = new Map<string, SalvagedDoc>();
  const versions: StoredVersion[] = [];
  const folders: string[] = [];
  /** A note's row and its text have the same rowid in their two tables. */
  const noteRows = new Map<number, NoteRow & { space: SpaceId }>();
  const texts = new Map<number, string>();

  for (const { rowid, values } of rawRows(path)) {
    const shape = values.map(letterOf).join('');
    if (SHAPES.update.test(shape)) {
      const [, space, doc, bytes, crc = null] = values;
      if (!isDocKey(space, doc)) continue;
      addUpdate(
        ensureDoc(docs, { space, doc } as DocKey),
        bytes as Uint8Array,
        crc as number | null,
      );
    } else if (SHAPES.version.test(shape)) {
      const [, doc, time, reason, state] = values;
      if (isId(doc)) versions.push({ doc, time, reason, state } as StoredVersion);
    } else if (SHAPES.indexedText.test(shape)) {
      const [, text] = values;
      texts.set(rowid, text as string);
    } else if (SHAPES.indexedFolder.test(shape)) {
      const [id, , json] = values;
      if (isId(id)) folders.push(json as string);
    } else if (SHAPES.indexedNote.test(shape)) {
      const [, id, space, folderId, isPinned, createdAt, updatedAt, deletedAt] = values;
      if (!isId(id)) continue;
      const row = {
        id,
        _v: 1,
        space,
        folderId,
        isPinned: isPinned === 1,
        createdAt,
        updatedAt,
        deletedAt,
      };
      noteRows.set(rowid, row as NoteRow & { space: SpaceId });
    }
  }

  const notes = new Map<NoteId, IndexedNote>();
  for (const [rowid, row] of noteRows) notes.set(row.id, { ...row, text: texts.get(rowid) });
  return { docs, versions, notes, folders };
}

/**
 * Updates with a valid checksum go at the front, so that they are applied first. Updates with no
 * checksum, such as the outbox's, are only a second copy.
 */
function addUpdate(doc: SalvagedDoc, bytes: Uint8Array, crc: number | null) {
  if (!isIntact(nodeCodecs, bytes, crc)) doc.doubtful.push(bytes);
  else if (crc === null) doc.updates.push(bytes);
  else doc.updates.unshift(bytes);
}

function tryApplying(doc: string, updates: readonly Uint8Array[]) {
  if (!updates.every(isValidUpdate)) return undefined;
  try {
    const ydoc = applyAll(emptyDoc(doc), updates, null);
    // It is sound only if it also loads from its own state.
    const state = Y.encodeStateAsUpdate(ydoc);
    applyAll(emptyDoc(doc), [state], null);
    return { state, isWhole: !isWaitingForUpdates(ydoc) };
  } catch {
    return undefined;
  }
}

/**
 * One state from all the updates that can be applied. Yjs ignores what it already has, so where a
 * sound copy comes first, a damaged one of the same change does no harm.
 */
export function mergeReadable(doc: string, updates: readonly Uint8Array[]) {
  const all = tryApplying(doc, updates);
  if (all) return all;
  let merged = tryApplying(doc, []) as { state: Uint8Array };
  for (const update of updates) merged = tryApplying(doc, [merged.state, update]) ?? merged;
  return { state: merged.state, isWhole: false };
}
