import { crc32 } from 'node:zlib';
import * as Y from 'yjs';
import type { Sqlite } from '../../../node/sqlite.js';
import type { NoteId, SpaceId } from '../../notes/workspace.js';
import { createSignal } from '../index.js';
import { createCrossings, type Crossing } from './crossings.js';
import { applyInSteps } from '../yjs/update-steps.js';
import type { Writer } from './writer.js';
import { applyAll, emptyDoc } from '../yjs/updates.js';

export type DocKey = { space: SpaceId; doc: NoteId | 'workspace' };
export type DocChange = DocKey & { kind: 'created' | 'edited' | 'received' | 'removed' };

const COMPACT_WHILE_OPEN_AFTER = 1000;
/** Compacting writes the whole doc, so a large workspace waits for an update per this many bytes. */
const BYTES_PER_UPDATE = 1000;
const COMPACT_WHEN_CLOSED_AFTER = 20;
/** More unsent updates than this are sent as the doc's whole state. */
const MAX_UNSENT = 100;
/** A workspace takes in more bytes than this in steps. */
const GRADUAL_FROM = 128 * 1024;
/** The origin of updates that are in the log already. */
const STORED = 'storage';

export const isIntact = (bytes: Uint8Array, crc: number | null) =>
  crc === null || crc32(bytes) === crc;

const nameOf = ({ space, doc }: DocKey) => `${space}/${doc}`;
const sizeOf = (updates: readonly Uint8Array[]) =>
  updates.reduce((sum, { length }) => sum + length, 0);
const OF_DOC = 'WHERE space = ? AND doc = ?';

/**
 * Every doc as a list of Yjs updates: appended as they happen, and compacted now and then. In a
 * space that syncs, an update enters the outbox in the transaction that stores it.
 */
export function createUpdateLog(db: Sqlite, writer: Writer, onDamage: () => void) {
  const changes = createSignal<DocChange>();
  const comingChanges = createSignal<
    DocKey & {
      updates: readonly Uint8Array[];
      isLocal: boolean;
      isNew?: boolean;
      crossing?: Crossing;
    }
  >();
  /** Updates that the writer has not committed, so that a doc reopened meanwhile has them. */
  const unsaved = new Map<string, Set<Uint8Array>>();
  const bound = new Map<
    string,
    { ydoc: Y.Doc; count: number; bytes: number; detach: () => void }
  >();
  /** For an open doc that is behind the log, the steps that bring it up to date. */
  const arriving = new Map<string, Generator<void, void>>();

  const run = (sql: string, { space, doc }: DocKey, ...more: (Uint8Array | number)[]) =>
    db.run(sql, space, doc, ...more);
  const count = (table: string, { space, doc }: DocKey) =>
    db.value<number>(`SELECT count(*) FROM ${table} ${OF_DOC}`, space, doc) ?? 0;
  const insert = (key: DocKey, update: Uint8Array) =>
    run(
      'INSERT INTO updates (space, doc, bytes, crc) VALUES (?, ?, ?, ?)',
      key,
      update,
      crc32(update),
    );
  const markUnindexed = (key: DocKey) => run('INSERT OR IGNORE INTO unindexed VALUES (?, ?)', key);

  const addToOutbox = (key: DocKey, update: Uint8Array) =>
    run(
      'INSERT INTO outbox (space, doc, bytes) SELECT space, ?2, ?3 FROM sync_spaces WHERE space = ?1',
      key,
      update,
    );
  const has = (key: DocKey) => unsaved.has(nameOf(key)) || count('updates', key) > 0;

  function read(key: DocKey) {
    const sql = `SELECT bytes, crc FROM updates ${OF_DOC} ORDER BY id`;
    const saved = db.all<{ bytes: Uint8Array; crc: number | null }>(sql, key.space, key.doc);
    if (!saved.every(({ bytes, crc }) => isIntact(bytes, crc))) {
      onDamage();
      throw new Error('What is stored does not match its checksum.');
    }
    return [...saved.map(({ bytes }) => bytes), ...(unsaved.get(nameOf(key)) ?? [])];
  }

  /** A copy of the doc as the log has it. */
  const stored = (key: DocKey) => applyAll(emptyDoc(key.doc), read(key), STORED);
  /** For reading only: the doc in memory if it is open, or else a copy. */
  function view(key: DocKey) {
    finishArriving(key);
    return bound.get(nameOf(key))?.ydoc ?? stored(key);
  }

  const crossings = createCrossings();

  /** What it takes for updates and a stored note's own edits to keep their meaning. */
  function crossingOf(key: DocKey, updates: readonly Uint8Array[]) {
    if (key.doc === 'workspace' || updates.length === 0 || !has(key)) return undefined;
    return crossings.resolve(nameOf(key), updates, bound.get(nameOf(key))?.ydoc, () => stored(key));
  }

  /** Takes one step, and returns whether there are more. */
  function advance(key: DocKey) {
    const steps = arriving.get(nameOf(key));
    if (!steps) return false;
    let isDone = true;
    try {
      isDone = steps.next().done === true;
    } finally {
      if (isDone) arriving.delete(nameOf(key));
      if (isDone) changes.emit({ ...key, kind: 'received' });
    }
    return !isDone;
  }

  function finishArriving(key: DocKey) {
    while (advance(key));
  }

  function record(
    key: DocKey,
    update: Uint8Array,
    kind: 'created' | 'edited' = 'edited',
    crossing?: Crossing,
  ) {
    const isNew = kind === 'created';
    comingChanges.emit({ ...key, updates: [update], isLocal: true, isNew, crossing });
    const name = nameOf(key);
    unsaved.set(name, (unsaved.get(name) ?? new Set<Uint8Array>()).add(update));
    writer.enqueue({
      run() {
        insert(key, update);
        markUnindexed(key);
        addToOutbox(key, update);
      },
      onCommit: () => unsaved.delete(name),
    });
    changes.emit({ ...key, kind });
  }

  /** Returns the doc's new size, if it could. */
  function compact(key: DocKey, ydoc?: Y.Doc) {
    // Compacting takes room, so it stays out of the writer's queue, where failing would block saves.
    if (!writer.flush()) return undefined;
    try {
      // The state includes updates that are still waiting for ones they depend on.
      const state = Y.encodeStateAsUpdate(ydoc ?? view(key));
      db.transaction(() => {
        run(`DELETE FROM updates ${OF_DOC}`, key);
        insert(key, state);
        if (count('outbox', key) <= MAX_UNSENT) return;
        run(`DELETE FROM outbox ${OF_DOC}`, key);
        run('INSERT INTO outbox (space, doc) VALUES (?, ?)', key);
      });
      return state.length;
    } catch (error) {
      console.error('Could not compact the update log:', error);
      return undefined;
    }
  }

  function countUpdates(key: DocKey, added: readonly Uint8Array[]) {
    const open = bound.get(nameOf(key));
    if (open) open.count += added.length;
    if (open && key.doc === 'workspace') open.bytes += sizeOf(added);
    if (arriving.has(nameOf(key))) return;
    if (
      open
        ? open.count <= Math.max(COMPACT_WHILE_OPEN_AFTER, open.bytes / BYTES_PER_UPDATE)
        : count('updates', key) <= COMPACT_WHEN_CLOSED_AFTER
    ) {
      return;
    }
    const bytes = compact(key);
    if (open) open.count = 1;
    if (open?.bytes && bytes) open.bytes = bytes;
  }

  /** Loads `ydoc` and stores its changes, until the returned function is called. */
  function bind(key: DocKey, ydoc: Y.Doc) {
    const updates = read(key);
    return attach(key, applyAll(ydoc, updates, STORED), updates);
  }

  /** As `bind`, in short steps. The caller gives it up if the doc changes before the last one. */
  function* bindInSteps(key: DocKey, ydoc: Y.Doc) {
    const updates = read(key);
    for (const update of updates) yield* applyInSteps(ydoc, update);
    return attach(key, ydoc, updates);
  }

  function attach(key: DocKey, ydoc: Y.Doc, updates: readonly Uint8Array[]) {
    function onUpdate(update: Uint8Array, origin: unknown) {
      if (origin === STORED) return;
      record(key, update);
      countUpdates(key, [update]);
    }

    const binding = {
      ydoc,
      count: updates.length,
      bytes: key.doc === 'workspace' ? sizeOf(updates) : 0,
      detach() {
        ydoc.off('update', onUpdate);
        bound.delete(nameOf(key));
      },
    };
    ydoc.on('update', onUpdate);
    bound.set(nameOf(key), binding);
    return () => {
      if (bound.get(nameOf(key)) !== binding) return;
      finishArriving(key);
      binding.detach();
      if (binding.count > COMPACT_WHEN_CLOSED_AFTER) compact(key, ydoc);
    };
  }

  function applyIfOpen(key: DocKey, updates: readonly Uint8Array[]) {
    const open = bound.get(nameOf(key));
    if (open) applyAll(open.ydoc, updates, STORED);
  }

  function* applyGradually(key: DocKey, updates: readonly Uint8Array[]) {
    for (const update of updates) {
      const ydoc = bound.get(nameOf(key))?.ydoc;
      if (ydoc && update.length > GRADUAL_FROM) yield* applyInSteps(ydoc, update, STORED);
      else yield applyIfOpen(key, [update]);
    }
  }

  function stateOf(key: DocKey) {
    const [only, second] = bound.has(nameOf(key)) ? [] : read(key);
    return only && !second ? only : Y.encodeStateAsUpdate(view(key));
  }

  return {
    bind,
    bindInSteps,
    read,
    stored,
    view,
    stateOf,
    storedSize: ({ space, doc }: DocKey) =>
      db.value<number>(`SELECT total(length(bytes)) FROM updates ${OF_DOC}`, space, doc) ?? 0,
    isArriving: (key: DocKey) => arriving.has(nameOf(key)),
    advance,
    finishArriving,
    isOpen: (key: DocKey) => bound.has(nameOf(key)),
    has,
    /** The updates that the writer is still holding. */
    unsaved: () =>
      [...unsaved].flatMap(([name, updates]) => {
        const [space, doc] = name.split('/');
        return [...updates].map((update) => ({ ...({ space, doc } as DocKey), update }));
      }),
    /** Calls back before updates enter the log: for received ones, in the same transaction. */
    beforeChange: comingChanges.subscribe,
    onChange: changes.subscribe,

    /** Stores the whole of a new doc, which is not open and has no past to keep. */
    create: (key: DocKey, update: Uint8Array) => record(key, update, 'created'),

    /** Adds an update that was made on this device, perhaps to an earlier state of the doc. */
    append(key: DocKey, update: Uint8Array) {
      const crossing = crossingOf(key, [update]);
      const whole = crossing?.replay ? Y.mergeUpdates([update, crossing.replay]) : update;
      record(key, whole, 'edited', crossing);
      applyIfOpen(key, [whole]);
    },

    /**
     * Stores other devices' updates in the caller's transaction. Call the result once it commits. Many
     * rows at once are then still arriving, until the caller has used `advance` or `finishArriving`.
     */
    receive(key: DocKey, received: readonly Uint8Array[]) {
      // The replay is stored with them, as what it needs is gone once they have been applied.
      const crossing = crossingOf(key, received);
      const updates = crossing?.replay ? [...received, crossing.replay] : received;
      if (received.length > 0) {
        comingChanges.emit({ ...key, updates: received, isLocal: false, crossing });
      }
      if (crossing?.replay) addToOutbox(key, crossing.replay);
      for (const update of updates) insert(key, update);
      if (updates.length > 0) markUnindexed(key);
      return () => {
        finishArriving(key);
        if (key.doc === 'workspace' && sizeOf(updates) > GRADUAL_FROM) {
          arriving.set(nameOf(key), applyGradually(key, updates));
        } else {
          applyIfOpen(key, updates);
          changes.emit({ ...key, kind: 'received' });
        }
        if (updates.length > 0) countUpdates(key, updates);
      };
    },

    /** Deletes a doc for good, here and on the relay. If it is open, later changes are not stored. */
    remove(key: DocKey) {
      bound.get(nameOf(key))?.detach();
      unsaved.delete(nameOf(key));
      writer.enqueue({
        run() {
          for (const table of ['updates', 'outbox', 'withheld']) {
            run(`DELETE FROM ${table} ${OF_DOC}`, key);
          }
          run(`UPDATE sync_entries SET is_unwanted = 1, part = NULL ${OF_DOC}`, key);
        },
      });
      changes.emit({ ...key, kind: 'removed' });
    },
  };
}

export type UpdateLog = ReturnType<typeof createUpdateLog>;
