import * as Y from 'yjs';
import type { NoteId, SpaceId } from '../../shared/notes/workspace.js';
import { createSignal } from '../../shared/workspace/index.js';
import type { Sqlite } from './sqlite.js';
import type { Writer } from './writer.js';

export type DocKey = { space: SpaceId; doc: NoteId | 'workspace' };

const COMPACT_WHILE_OPEN_AFTER = 1000;
const COMPACT_ON_CLOSE_AFTER = 20;

const nameOf = ({ space, doc }: DocKey) => `${space}/${doc}`;

/** Every doc as a list of Yjs updates: appended as they happen, and compacted now and then. */
export function createUpdateLog(db: Sqlite, writer: Writer) {
  const appends = createSignal<DocKey>();
  /** Updates that the writer has not committed, so that a doc reopened meanwhile has them. */
  const unsaved = new Map<string, Set<Uint8Array>>();
  const bound = new Map<string, { ydoc: Y.Doc; detach: () => void }>();

  const insert = ({ space, doc }: DocKey, update: Uint8Array) =>
    db.run('INSERT INTO updates (space, doc, bytes) VALUES (?, ?, ?)', space, doc, update);
  const deleteAll = ({ space, doc }: DocKey) =>
    db.run('DELETE FROM updates WHERE space = ? AND doc = ?', space, doc);

  function read(key: DocKey) {
    const sql = 'SELECT bytes FROM updates WHERE space = ? AND doc = ? ORDER BY id';
    return [...db.column<Uint8Array>(sql, key.space, key.doc), ...(unsaved.get(nameOf(key)) ?? [])];
  }

  function append(key: DocKey, update: Uint8Array) {
    const name = nameOf(key);
    const waiting = unsaved.get(name) ?? new Set();
    unsaved.set(name, waiting.add(update));
    writer.enqueue({
      run() {
        insert(key, update);
        db.run('INSERT OR IGNORE INTO unindexed VALUES (?, ?)', key.space, key.doc);
      },
      onCommit: () => unsaved.delete(name),
    });
    appends.emit(key);
  }

  /** Applies what is stored to `ydoc`, and returns how many updates that was. */
  function load(key: DocKey, ydoc: Y.Doc) {
    const updates = read(key);
    Y.transact(
      ydoc,
      () => updates.forEach((update) => Y.applyUpdate(ydoc, update)),
      'storage',
      false,
    );
    return updates.length;
  }

  /** Loads `ydoc` and stores its changes, until the returned function is called. */
  function bind(key: DocKey, ydoc: Y.Doc) {
    let count = load(key, ydoc);

    function compact() {
      // Compacting takes room, so it stays out of the writer's queue, where failing would block saves.
      if (!writer.flush()) return;
      // The state includes updates that are still waiting for ones they depend on.
      const state = Y.encodeStateAsUpdate(ydoc);
      count = 1;
      try {
        db.transaction(() => {
          deleteAll(key);
          insert(key, state);
        });
      } catch (error) {
        console.error('Could not compact the update log:', error);
      }
    }

    function onUpdate(update: Uint8Array) {
      append(key, update);
      count += 1;
      if (count > COMPACT_WHILE_OPEN_AFTER) compact();
    }

    function detach() {
      ydoc.off('update', onUpdate);
      bound.delete(nameOf(key));
    }

    ydoc.on('update', onUpdate);
    bound.set(nameOf(key), { ydoc, detach });
    return () => {
      if (bound.get(nameOf(key))?.ydoc !== ydoc) return;
      detach();
      if (count > COMPACT_ON_CLOSE_AFTER) compact();
    };
  }

  return {
    load,
    bind,
    /** Only for a doc that is not bound. */
    append,
    onAppend: appends.subscribe,
    boundDoc: (key: DocKey) => bound.get(nameOf(key))?.ydoc,
    /** Deletes a doc for good. If it is open, its later changes are not stored. */
    remove(key: DocKey) {
      bound.get(nameOf(key))?.detach();
      writer.enqueue({ run: () => deleteAll(key) });
    },
  };
}

export type UpdateLog = ReturnType<typeof createUpdateLog>;
