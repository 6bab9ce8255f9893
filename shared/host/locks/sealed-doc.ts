// A sealed doc is stored and synced like any note's body, but holds only a list of entries. Each is a
// Yjs update of the locked note, sealed to its lock. Whole states go at the front of the list and
// edits at the end, so the first entry is one that the others can be merged into.
import type * as Y from 'yjs';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { NoteId } from '../../notes/workspace.js';
import { fromBase64, toBase64 } from '../../workspace/bytes.js';
import type { UpdateLog } from '../../workspace/storage/log-types.js';
import { emptyDoc, isValidUpdate } from '../../workspace/yjs/updates.js';
import { isFromNewerVersion, type Open } from './sealing.js';

export const personalKey = (doc: NoteId) => ({ space: PERSONAL_SPACE, doc });

export type SealedDoc = {
  /** In base64, as the log takes bytes in a body for a record of moved text. */
  entries: () => string[];
  /** Returns the entry. */
  addEdit: (sealed: Uint8Array) => string;
  /** Adds a whole state in place of the entries that it covers. Returns the entry. */
  addState: (sealed: Uint8Array, covered?: ReadonlySet<string>) => string;
  remove: (entries: ReadonlySet<string>) => void;
};

export type SealedDocs = {
  /** Keeps the doc in memory until `close`. */
  open: (lockId: NoteId) => SealedDoc & { close: () => void };
  use: <TResult>(lockId: NoteId, use: (doc: SealedDoc) => TResult) => TResult;
};

function sealedDocOf(ydoc: Y.Doc): SealedDoc {
  const list = ydoc.getArray<string>('sealed');

  function remove(entries: ReadonlySet<string>) {
    const places = list.toArray().flatMap((entry, at) => (entries.has(entry) ? at : []));
    ydoc.transact(() => places.reverse().forEach((at) => list.delete(at)));
  }

  return {
    entries: () => list.toArray(),
    addEdit(sealed) {
      const entry = toBase64(sealed);
      list.push([entry]);
      return entry;
    },
    addState(sealed, covered = new Set()) {
      const entry = toBase64(sealed);
      ydoc.transact(() => {
        remove(covered);
        list.unshift([entry]);
      });
      return entry;
    },
    remove,
  };
}

export function createSealedDocs(log: UpdateLog): SealedDocs {
  const loaded = new Map<NoteId, { doc: SealedDoc; unbind: () => void; users: number }>();

  function load(lockId: NoteId) {
    const ydoc = emptyDoc(lockId);
    return { doc: sealedDocOf(ydoc), unbind: log.bind(personalKey(lockId), ydoc), users: 0 };
  }

  function open(lockId: NoteId) {
    const held = loaded.get(lockId) ?? load(lockId);
    loaded.set(lockId, held);
    held.users += 1;
    function close() {
      held.users -= 1;
      if (held.users > 0) return;
      loaded.delete(lockId);
      held.unbind();
    }
    return { ...held.doc, close };
  }

  return {
    open,
    use(lockId, use) {
      const doc = open(lockId);
      try {
        return use(doc);
      } finally {
        doc.close();
      }
    },
  };
}

/**
 * The updates in these entries, by entry. Any device can add an entry, so one that does not open is
 * passed over. But this throws for a newer version's, which may hold words.
 */
export function openEntries(entries: Iterable<string>, open: Open) {
  const updates = new Map<string, Uint8Array>();
  for (const entry of entries) {
    let sealed = new Uint8Array();
    try {
      sealed = fromBase64(entry);
      const update = open(sealed);
      if (isValidUpdate(update)) updates.set(entry, update);
    } catch (error) {
      if (isFromNewerVersion(sealed)) throw error;
    }
  }
  return updates;
}
