// The update log is the truth: a doc is what its stored updates add up to. An update takes one of
// two ways in.
//
//   local      The doc in memory has it first. It is `unsaved` until the writer has committed it,
//              which is before the event loop turns unless the disk is failing.
//   received   It is committed first, in sync's transaction, and reaches the doc in memory after.
//
// Now and then a doc's updates are compacted: replaced by one that holds its whole state. The log
// knows nothing of sync or of any index. They follow it through `onWrite` and `onChange`.
import * as Y from 'yjs';
import { totalLength } from '../bytes.js';
import { createSignal } from '../signal.js';
import { applyInSteps } from '../yjs/update-steps.js';
import { applyAll } from '../yjs/updates.js';
import { createBoundDoc, FROM_STORAGE, type BoundDoc } from './bound-doc.js';
import { createCrossings, type Crossing } from './crossings.js';
import { nameOf, workspaceOf, type DocKey, type DocName } from './doc-key.js';
import type { BindOptions, ComingChange, DocChange, LogWrite, UpdateLog } from './log-types.js';
import type { UpdateTable } from './update-table.js';
import type { Writer } from './writer.js';

const COMPACT_WHILE_OPEN_AFTER = 1000;
const COMPACT_WHEN_CLOSED_AFTER = 20;
/** Compacting writes the whole doc, so a large workspace waits for an update per this many bytes. */
const BYTES_PER_UPDATE = 1000;

/** An open doc, with the number and size of its updates in the log. */
type OpenDoc = { bound: BoundDoc; count: number; bytes: number };

export function createUpdateLog({
  table,
  writer,
  createDoc,
}: {
  table: UpdateTable;
  writer: Pick<Writer, 'enqueue' | 'flush'>;
  /** Makes a doc with whatever every doc of its kind starts from, which need not be stored. */
  createDoc: (doc: DocName) => Y.Doc;
}): UpdateLog {
  const crossings = createCrossings();
  const comingChanges = createSignal<ComingChange>();
  const writes = createSignal<LogWrite>();
  const changes = createSignal<DocChange>();
  const openDocs = new Map<string, OpenDoc>();
  const unsaved = new Map<string, { key: DocKey; updates: Uint8Array[] }>();

  const boundDoc = (key: DocKey) => openDocs.get(nameOf(key))?.bound;
  const has = (key: DocKey) => unsaved.has(nameOf(key)) || table.count(key) > 0;

  function read(key: DocKey) {
    const waiting = unsaved.get(nameOf(key))?.updates ?? [];
    return [...table.read(key), ...waiting];
  }

  function stored(key: DocKey) {
    return applyAll(createDoc(key.doc), read(key), FROM_STORAGE);
  }

  function view(key: DocKey) {
    const bound = boundDoc(key);
    bound?.finish();
    return bound?.ydoc ?? stored(key);
  }

  /** What it takes for these updates and the doc's own edits to keep their meaning. */
  function findCrossing(key: DocKey, updates: readonly Uint8Array[]) {
    if (key.doc === 'workspace' || updates.length === 0 || !has(key)) return undefined;
    return crossings.resolve(nameOf(key), updates, boundDoc(key)?.ydoc, () => stored(key));
  }

  function storeLocal(
    key: DocKey,
    update: Uint8Array,
    { isNew = false, crossing }: { isNew?: boolean; crossing?: Crossing } = {},
  ) {
    comingChanges.emit({ ...key, updates: [update], isLocal: true, isNew, crossing });
    const name = nameOf(key);
    const waiting = unsaved.get(name) ?? { key, updates: [] };
    waiting.updates.push(update);
    unsaved.set(name, waiting);
    writer.enqueue({
      run() {
        table.insert(key, update);
        writes.emit({ kind: 'local', key, update });
      },
      onCommit: () => unsaved.delete(name),
    });
    changes.emit({ ...key, kind: isNew ? 'created' : 'edited' });
  }

  /** Returns the doc's new size, if it could be compacted. */
  function compact(key: DocKey, ydoc?: Y.Doc) {
    // Compacting takes room, so it stays out of the writer's queue, where failing would block saves.
    if (!writer.flush()) return undefined;
    try {
      // The state includes updates that are still waiting for ones they depend on.
      const state = Y.encodeStateAsUpdate(ydoc ?? view(key));
      table.transaction(() => {
        table.deleteDoc(key);
        table.insert(key, state);
        writes.emit({ kind: 'compacted', key });
      });
      return state.length;
    } catch (error) {
      console.error('Could not compact the update log:', error);
      return undefined;
    }
  }

  function compactIfDue(key: DocKey, added: readonly Uint8Array[]) {
    const open = openDocs.get(nameOf(key));
    if (!open) {
      if (table.count(key) > COMPACT_WHEN_CLOSED_AFTER) compact(key);
      return;
    }
    open.count += added.length;
    open.bytes += totalLength(added);
    const allowedBySize = key.doc === 'workspace' ? open.bytes / BYTES_PER_UPDATE : 0;
    const allowed = Math.max(COMPACT_WHILE_OPEN_AFTER, allowedBySize);
    if (open.count <= allowed || open.bound.isBehind()) return;
    open.bytes = compact(key) ?? open.bytes;
    open.count = 1;
  }

  /** Starts storing the changes to a doc that has been loaded from `updates`. */
  function attach(
    key: DocKey,
    ydoc: Y.Doc,
    updates: readonly Uint8Array[],
    { appliesInSlices = false }: BindOptions = {},
  ) {
    const bound = createBoundDoc(ydoc, {
      appliesInSlices,
      onEdit(update) {
        storeLocal(key, update);
        compactIfDue(key, [update]);
      },
    });
    const open = { bound, count: updates.length, bytes: totalLength(updates) };
    openDocs.set(nameOf(key), open);

    return function unbind() {
      if (boundDoc(key) !== bound) return;
      bound.finish();
      detach(key);
      if (open.count > COMPACT_WHEN_CLOSED_AFTER) compact(key, ydoc);
    };
  }

  function detach(key: DocKey) {
    boundDoc(key)?.detach();
    openDocs.delete(nameOf(key));
  }

  function receive(key: DocKey, received: readonly Uint8Array[], { shouldReplay = true } = {}) {
    const crossing = shouldReplay ? findCrossing(key, received) : undefined;
    if (received.length > 0) {
      comingChanges.emit({ ...key, updates: received, isLocal: false, crossing });
      for (const update of received) table.insert(key, update);
      writes.emit({ kind: 'received', key });
    }
    // The replay is stored with them, as what it needs is gone once they have been applied.
    const replay = crossing?.replay;
    if (replay) {
      table.insert(key, replay);
      writes.emit({ kind: 'local', key, update: replay });
    }
    const updates = replay ? [...received, replay] : received;

    return function afterCommit() {
      const announce = () => changes.emit({ ...key, kind: 'received' });
      const bound = boundDoc(key);
      if (bound) bound.applySoon(updates, announce);
      else announce();
      if (updates.length > 0) compactIfDue(key, updates);
    };
  }

  return {
    bind(key, ydoc, options) {
      const updates = read(key);
      applyAll(ydoc, updates, FROM_STORAGE);
      return attach(key, ydoc, updates, options);
    },
    *bindInSteps(key, ydoc, options) {
      const updates = read(key);
      for (const update of updates) yield* applyInSteps(ydoc, update);
      return attach(key, ydoc, updates, options);
    },
    isOpen: (key) => openDocs.has(nameOf(key)),

    has,
    read,
    emptyDoc: ({ doc }) => createDoc(doc),
    stored,
    view,
    stateOf(key) {
      if (!boundDoc(key)) {
        const [first, second] = read(key);
        if (first && !second) return first;
      }
      return Y.encodeStateAsUpdate(view(key));
    },
    storedSize: table.sizeOf,
    spaces: table.spaces,
    contentDocsAfter: table.contentDocsAfter,
    unsaved() {
      return [...unsaved.values()].flatMap(({ key: { space, doc }, updates }) =>
        updates.map((update) => ({ space, doc, update })),
      );
    },

    create: (key, update) => storeLocal(key, update, { isNew: true }),
    append(key, update) {
      const crossing = findCrossing(key, [update]);
      const whole = crossing?.replay ? Y.mergeUpdates([update, crossing.replay]) : update;
      storeLocal(key, whole, { crossing });
      boundDoc(key)?.apply([whole]);
    },
    receive,
    *applyStored(space) {
      const bound = boundDoc(workspaceOf(space));
      bound?.step();
      while (bound?.isBehind()) {
        yield;
        bound.step();
      }
    },
    isBehind: (space) => boundDoc(workspaceOf(space))?.isBehind() ?? false,
    compact(key) {
      compact(key);
    },
    remove(key) {
      detach(key);
      unsaved.delete(nameOf(key));
      writer.enqueue({
        run() {
          table.deleteDoc(key);
          writes.emit({ kind: 'removed', key });
        },
      });
      changes.emit({ ...key, kind: 'removed' });
    },
    removeSpace(space) {
      writer.enqueue({
        run() {
          table.deleteSpace(space);
          writes.emit({ kind: 'space-removed', space });
        },
      });
    },

    beforeChange: comingChanges.subscribe,
    onWrite: writes.subscribe,
    onChange: changes.subscribe,
  };
}
