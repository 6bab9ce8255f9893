// Holds each space's workspace doc in memory, from when it is first needed. A space is in one of
// these states:
//
//   unloaded     Its notes can still be listed, from the index, and opened, from the log.
//   preloading   Only the personal space, at start-up. It is being read in slices, out of sight.
//                Whoever needs it sooner finishes that.
//   whole        It shows all that is stored.
//   behind       Many rows from another device are being applied in slices. Its rows can be read
//                and changed, but one that seems to be missing may not be. Changes are announced
//                only once it is whole again.
import * as Y from 'yjs';
import { viewShares, type Shares } from '../notes/shares.js';
import { PERSONAL_SPACE } from '../notes/space-ids.js';
import { notesWorkspace, type NoteId, type Space, type SpaceId } from '../notes/workspace.js';
import { createDocuments, type Documents } from '../workspace/documents.js';
import { createSignal, createWorkspace, type Unsubscribe } from '../workspace/index.js';
import { runAtOnce, type Steps } from '../workspace/scheduler.js';
import { workspaceOf } from '../workspace/storage/doc-key.js';
import type { DocStorage } from '../workspace/storage/storage.js';
import { createLockTable, type LockTable } from './locks/lock-table.js';

const PRELOAD_SLICE_MS = 6;
const WATCHED_TABLES = ['notes', 'folders', 'smartFolders', 'erased', 'shares'] as const;
const IN_STEPS = { appliesInSlices: true };

export type RowsChanged = {
  space: SpaceId;
  table: (typeof WATCHED_TABLES)[number];
  ids: ReadonlySet<string>;
  isLocal: boolean;
};

export type Spaces = {
  /** Loads the space if need be. It may be behind. */
  get: (id: SpaceId) => Space;
  isLoaded: (id: SpaceId) => boolean;
  /** False only while the space is behind. */
  isWhole: (id: SpaceId) => boolean;
  /** Applies at once all that the space is behind by. */
  makeWhole: (id: SpaceId) => void;
  /** A space already in memory that satisfies the predicate. */
  findLoaded: (predicate: (space: Space) => boolean) => Space | undefined;
  /** The spaces that this device belongs to, in the order in which they win a note that two hold. */
  ids: () => SpaceId[];
  shares: () => Shares;
  /** Loads the personal space if need be. */
  locks: () => LockTable;
  /** Whether any space has a row for the note, readable or not. */
  holdsNote: (id: NoteId) => boolean;
  /** Does not load the space. Until that is loaded, the caller must know that a note is in it. */
  bodiesOf: (id: SpaceId) => Documents<NoteId>;
  /** Loads the personal space in slices, from when `start` settles. */
  preload: (start: Promise<unknown>) => Promise<void>;
  onRowsChanged: (listener: (change: RowsChanged) => void) => Unsubscribe;
  onLoaded: (listener: (id: SpaceId) => void) => Unsubscribe;
  /** Calls back once nobody has a note's body open any more. */
  onBodyClosed: (listener: (id: NoteId) => void) => Unsubscribe;
  unload: (id: SpaceId) => void;
  /** Closing a body may still change its row, so this comes before closing what watches rows. */
  closeBodies: () => void;
  close: () => void;
};

export function createSpaces({ log, scheduler }: DocStorage, now: () => number): Spaces {
  const loaded = new Map<SpaceId, { space: Space; unbind: Unsubscribe }>();
  const bodies = new Map<SpaceId, Documents<NoteId>>();
  const rowChanges = createSignal<RowsChanged>();
  const loads = createSignal<SpaceId>();
  const closings = createSignal<NoteId>();
  let lockTable: LockTable | undefined;
  /** Changes to spaces that are behind, by space and table. */
  const unannounced = new Map<string, RowsChanged & { ids: Set<string> }>();
  /** The times of edits that are not in their rows yet, as writing those would load the space. */
  const editTimes = new Map<NoteId, { space: SpaceId; time: number }>();
  /** From the call to `preload` until it ends. */
  let isPreloading = false;
  let halfLoaded: { ydoc: Y.Doc; steps: Steps<Unsubscribe> } | undefined;

  log.onChange(({ space, doc }) => {
    if (doc !== 'workspace') return;
    // The steps were reading the log as it was before this change.
    if (space === PERSONAL_SPACE) halfLoaded = undefined;
    if (log.isBehind(space)) return;
    for (const [name, change] of unannounced) {
      if (change.space !== space) continue;
      unannounced.delete(name);
      rowChanges.emit(change);
    }
  });

  function announce(change: RowsChanged) {
    const { space, table, ids, isLocal } = change;
    if (isLocal || !log.isBehind(space)) return rowChanges.emit(change);
    const name = `${space}/${table}`;
    const gathered = unannounced.get(name) ?? { ...change, ids: new Set() };
    for (const id of ids) gathered.ids.add(id);
    unannounced.set(name, gathered);
  }

  function writeEditTimes() {
    for (const [id, { space, time }] of editTimes) {
      editTimes.delete(id);
      try {
        get(space).tables.notes.update(id, { updatedAt: time });
      } catch (error) {
        // The edit itself must still be saved.
        console.error(`Could not record the time of an edit to ${id}:`, error);
      }
    }
  }

  function createBodies(space: SpaceId): Documents<NoteId> {
    const mayHold = (id: string) => loaded.get(space)?.space.tables.notes.has(id as NoteId) ?? true;
    return createDocuments({
      table: {
        has: mayHold,
        touch(id, _field, time) {
          if (!mayHold(id)) return;
          editTimes.set(id as NoteId, { space, time });
          if (!isPreloading || loaded.has(space)) writeEditTimes();
        },
      },
      tableName: 'notes',
      name: 'body',
      now,
      options: notesWorkspace.tables.notes.documents.body,
      connect({ id }, ydoc) {
        const unbind = log.bind({ space, doc: id as NoteId }, ydoc);
        return () => {
          unbind();
          closings.emit(id as NoteId);
        };
      },
    });
  }

  function bodiesOf(space: SpaceId) {
    const documents = bodies.get(space) ?? createBodies(space);
    bodies.set(space, documents);
    return documents;
  }

  /** Makes a space of a workspace doc that has been loaded. */
  function adopt(id: SpaceId, ydoc: Y.Doc, unbind: Unsubscribe): Space {
    const workspace = createWorkspace(notesWorkspace, { ydoc, now });
    if (id === PERSONAL_SPACE) {
      lockTable = createLockTable(workspace);
      workspace.tables.notes = lockTable.notes;
    }
    for (const table of WATCHED_TABLES) {
      // A guest could write rows in a share's own `shares` table, and so make this device join more.
      if (table === 'shares' && id !== PERSONAL_SPACE) continue;
      workspace.tables[table].observe((ids, { isLocal }) => {
        announce({ space: id, table, ids, isLocal });
      });
    }
    const documents = { ...workspace.documents, notes: { body: bodiesOf(id) } };
    const space = { ...workspace, id, documents };
    loaded.set(id, { space, unbind });
    loads.emit(id);
    return space;
  }

  /** Returns the personal space if that ends its preload. A step that throws ends it too. */
  function continuePreload(hasTime: () => boolean) {
    const taken = halfLoaded;
    halfLoaded = undefined;
    while (taken && hasTime()) {
      const step = taken.steps.next();
      if (step.done) return adopt(PERSONAL_SPACE, taken.ydoc, step.value);
    }
    halfLoaded = taken;
    return undefined;
  }

  async function preload(start: Promise<unknown>) {
    isPreloading = true;
    try {
      await start;
      if (!isPreloading || loaded.has(PERSONAL_SPACE)) return;
      const ydoc = new Y.Doc();
      halfLoaded = { ydoc, steps: log.bindInSteps(workspaceOf(PERSONAL_SPACE), ydoc, IN_STEPS) };
      while (halfLoaded) {
        continuePreload(scheduler.startSlice(PRELOAD_SLICE_MS).hasTime);
        if (halfLoaded) await scheduler.waitForNextTurn();
      }
    } finally {
      isPreloading = false;
      writeEditTimes();
    }
  }

  function load(id: SpaceId) {
    const preloaded = id === PERSONAL_SPACE && continuePreload(() => true);
    if (preloaded) return preloaded;
    const ydoc = new Y.Doc();
    return adopt(id, ydoc, log.bind(workspaceOf(id), ydoc, IN_STEPS));
  }

  const get = (id: SpaceId) => loaded.get(id)?.space ?? load(id);
  const shares = () => viewShares(get(PERSONAL_SPACE).tables.shares);

  function ids() {
    const shared = shares().getAll();
    return [PERSONAL_SPACE, ...shared.map(({ id }) => id).sort()];
  }

  function unload(id: SpaceId) {
    bodies.get(id)?.closeAll();
    writeEditTimes();
    const entry = loaded.get(id);
    entry?.unbind();
    entry?.space.close();
    loaded.delete(id);
  }

  function closeBodies() {
    isPreloading = false;
    for (const documents of bodies.values()) documents.closeAll();
    writeEditTimes();
  }

  return {
    get,
    isLoaded: (id) => loaded.has(id),
    isWhole: (id) => !log.isBehind(id),
    makeWhole: (id) => runAtOnce(log.applyStored(id)),
    findLoaded: (predicate) => [...loaded.values()].find(({ space }) => predicate(space))?.space,
    ids,
    shares,
    locks() {
      get(PERSONAL_SPACE);
      return lockTable as LockTable;
    },
    holdsNote: (id) => ids().some((space) => get(space).tables.notes.isStored(id)),
    bodiesOf,
    preload,
    onRowsChanged: rowChanges.subscribe,
    onLoaded: loads.subscribe,
    onBodyClosed: closings.subscribe,
    unload,
    closeBodies,
    close() {
      closeBodies();
      halfLoaded = undefined;
      for (const id of [...loaded.keys()]) unload(id);
    },
  };
}
