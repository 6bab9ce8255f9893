import * as Y from 'yjs';
import type { NoteId, NoteRow, SpaceId } from '../../shared/notes/workspace.js';
import { ID_PATTERN } from '../../shared/workspace/index.js';
import { isIntact, type DocKey } from '../../shared/workspace/storage/update-log.js';
import {
  applyAll,
  emptyDoc,
  isValidUpdate,
  isWaitingForUpdates,
} from '../../shared/workspace/yjs/updates.js';
import { rawRows } from './raw-rows.js';

/** `doubtful` updates do not match their checksums. */
export type SalvagedDoc = DocKey & { updates: Uint8Array[]; doubtful: Uint8Array[] };

const kindOf = (value: unknown) =>
  value === null ? '-' : value instanceof Uint8Array ? 'b' : typeof value === 'string' ? 't' : 'n';
const isId = (text: unknown) => typeof text === 'string' && ID_PATTERN.test(text);

export const isDocKey = (space: unknown, doc: unknown) =>
  (space === 'personal' || isId(space)) && (doc === 'workspace' || isId(doc));

/** All that is worth having in a database file, whatever its state. */
export function salvage(path: string) {
  const docs = new Map<string, SalvagedDoc>();
  const versions: [doc: string, time: number, reason: string, state: Uint8Array][] = [];
  /** The index is a second, poorer copy: rows, folders and plain text. */
  const listed = new Map<number, NoteRow & { space: SpaceId }>();
  const texts = new Map<number, string>();
  const folders: string[] = [];

  for (const { rowid, values } of rawRows(path)) {
    const shape = values.map(kindOf).join('');
    const [, first, second, third, fourth] = values;
    if (/^-ttb[n-]?$/.test(shape) && isDocKey(first, second)) {
      const [name, bytes] = [`${String(first)}/${String(second)}`, third as Uint8Array];
      const doc = docs.get(name) ?? {
        ...({ space: first, doc: second } as DocKey),
        updates: [],
        doubtful: [],
      };
      docs.set(name, doc);
      // The outbox's rows have this shape too, and no checksum. They come last, as a second copy.
      if (!isIntact(bytes, (fourth ?? null) as number | null)) doc.doubtful.push(bytes);
      else doc.updates[shape.endsWith('n') ? 'unshift' : 'push'](bytes);
    } else if (shape === '-tntb' && isId(first)) {
      versions.push(values.slice(1) as (typeof versions)[number]);
    } else if (shape === '-t') {
      texts.set(rowid, first as string);
    } else if (shape === 'ttt' && isId(values[0])) {
      folders.push(second as string);
    } else if (/^-tt[t-]nnn[n-]{2}tttt/.test(shape) && isId(first)) {
      const [, id, space, folderId, isPinned, createdAt, updatedAt, deletedAt] = values;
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
      listed.set(rowid, row as NoteRow & { space: SpaceId });
    }
  }
  const notes = new Map(
    [...listed].map(([key, row]) => [row.id as NoteId, { ...row, text: texts.get(key) }]),
  );
  return { docs, versions, notes, folders };
}

export type Salvage = ReturnType<typeof salvage>;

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
