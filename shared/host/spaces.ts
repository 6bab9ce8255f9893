import { setImmediate as rest } from 'node:timers/promises';
import * as Y from 'yjs';
import { PERSONAL_SPACE } from '../notes/space-ids.js';
import { notesWorkspace, type NoteId, type Space, type SpaceId } from '../notes/workspace.js';
import { viewShares } from '../notes/shares.js';
import { createDocuments, type Documents } from '../workspace/documents.js';
import { createSignal, createWorkspace } from '../workspace/index.js';
import type { UpdateLog } from '../workspace/storage/update-log.js';

const SLICE_MS = 6;
const TABLES = ['notes', 'folders', 'smartFolders', 'erased', 'shares'] as const;

export type RowsChanged = {
  space: SpaceId;
  table: (typeof TABLES)[number];
  ids: ReadonlySet<string>;
  isLocal: boolean;
};

/** Loads each space's workspace from the log when it is first needed, and keeps it stored. */
export function createSpaces(log: UpdateLog, now: () => number) {
  const loaded = new Map<SpaceId, { space: Space; unbind: () => void }>();
  const rowChanges = createSignal<RowsChanged>();
  const bodies = new Map<SpaceId, Documents<NoteId>>();
  /** The times of edits that are not in their rows yet. */
  const touches = new Map<NoteId, { space: SpaceId; time: number }>();
  let coming: { ydoc: Y.Doc; steps: Generator<void, () => void> } | undefined;
  let isPreloading = false;

  /** Changes to rows that are still arriving, which nobody may act on until all have. */
  const held = new Map<string, RowsChanged & { ids: Set<string> }>();

  log.onChange(({ space, doc }) => {
    if (space === PERSONAL_SPACE && doc === 'workspace') coming = undefined;
    if (doc !== 'workspace' || log.isArriving({ space, doc })) return;
    for (const [name, change] of held) {
      if (change.space === space && held.delete(name)) rowChanges.emit(change);
    }
  });

  function announce(change: RowsChanged) {
    const { space, table, ids, isLocal } = change;
    if (isLocal || !log.isArriving({ space, doc: 'workspace' })) return rowChanges.emit(change);
    const all = held.get(`${space}/${table}`) ?? { ...change, ids: new Set() };
    held.set(`${space}/${table}`, all);
    for (const id of ids) all.ids.add(id);
  }

  function writeTouches() {
    for (const [id, { space, time }] of touches) {
      touches.delete(id);
      try {
        get(space).tables.notes.update(id, { updatedAt: time });
      } catch (error) {
        // The edit itself must still be saved.
        console.error(`Could not record the time of an edit to ${id}:`, error);
      }
    }
  }

  /** While the space is not loaded, the caller answers for a note's being in it. */
  function bodiesOf(space: SpaceId) {
    const documents: Documents<NoteId> =
      bodies.get(space) ??
      createDocuments({
        table: {
          has: (id) => loaded.get(space)?.space.tables.notes.has(id as NoteId) ?? true,
          touch(id, _field, time) {
            if (loaded.get(space)?.space.tables.notes.has(id as NoteId) === false) return;
            touches.set(id as NoteId, { space, time });
            if (!isPreloading || loaded.has(space)) writeTouches();
          },
        },
        ...{ tableName: 'notes', name: 'body', now },
        options: notesWorkspace.tables.notes.documents.body,
        connect: ({ id }, ydoc) => log.bind({ space, doc: id as NoteId }, ydoc),
      });
    bodies.set(space, documents);
    return documents;
  }

  /** Goes on with a preload until the deadline. Returns the space once it is whole. */
  function advance(deadline: number) {
    const taken = coming;
    coming = undefined;
    while (taken && performance.now() < deadline) {
      const { done, value } = taken.steps.next();
      if (done) return adopt(PERSONAL_SPACE, taken.ydoc, value);
    }
    coming = taken;
    return undefined;
  }

  /** Loads the personal space in slices, from when `start` settles. To need it sooner is to finish it. */
  async function preload(start: Promise<unknown>) {
    isPreloading = true;
    try {
      await start;
      if (!isPreloading || loaded.has(PERSONAL_SPACE)) return;
      const ydoc = new Y.Doc();
      coming = { ydoc, steps: log.bindInSteps({ space: PERSONAL_SPACE, doc: 'workspace' }, ydoc) };
      while (coming && !advance(performance.now() + SLICE_MS)) await rest();
    } finally {
      isPreloading = false;
      writeTouches();
    }
  }

  function load(id: SpaceId) {
    const preloaded = id === PERSONAL_SPACE && advance(Infinity);
    if (preloaded) return preloaded;
    const ydoc = new Y.Doc();
    return adopt(id, ydoc, log.bind({ space: id, doc: 'workspace' }, ydoc));
  }

  function adopt(id: SpaceId, ydoc: Y.Doc, unbind: () => void): Space {
    const workspace = createWorkspace(notesWorkspace, { ydoc, now });
    for (const table of TABLES) {
      workspace.tables[table].observe((ids, { isLocal }) => {
        // Only one's own word decides what one belongs to.
        if (table !== 'shares' || id === PERSONAL_SPACE) {
          announce({ space: id, table, ids, isLocal });
        }
      });
    }
    const space = {
      ...workspace,
      id,
      documents: { ...workspace.documents, notes: { body: bodiesOf(id) } },
    };
    loaded.set(id, { space, unbind });
    return space;
  }

  const get = (id: SpaceId) => loaded.get(id)?.space ?? load(id);
  const shares = () => viewShares(get(PERSONAL_SPACE).tables.shares);

  /** The spaces that this device belongs to, in the order in which they win a note that two hold. */
  const ids = () => [
    PERSONAL_SPACE,
    ...shares()
      .getAll()
      .map(({ id }) => id)
      .sort(),
  ];

  function unload(id: SpaceId) {
    bodies.get(id)?.closeAll();
    writeTouches();
    const entry = loaded.get(id);
    entry?.unbind();
    entry?.space.close();
    loaded.delete(id);
  }

  function closeBodies() {
    isPreloading = false;
    bodies.forEach((documents) => documents.closeAll());
    writeTouches();
  }

  return {
    get,
    preload,
    bodiesOf,
    isLoaded: (id: SpaceId) => loaded.has(id),
    shares,
    unload,
    ids,
    holdsNote: (id: NoteId) => ids().some((space) => get(space).tables.notes.isStored(id)),
    /** A space already in memory that satisfies the predicate. */
    findLoaded: (predicate: (space: Space) => boolean) =>
      [...loaded.values()].find(({ space }) => predicate(space))?.space,
    onRowsChanged: rowChanges.subscribe,
    /** Closing a body may still touch its row. */
    closeBodies,
    close() {
      closeBodies();
      coming = undefined;
      [...loaded.keys()].forEach(unload);
    },
  };
}

export type Spaces = ReturnType<typeof createSpaces>;
