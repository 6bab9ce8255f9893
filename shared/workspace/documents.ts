import type * as Y from 'yjs';
import { createYDoc, seedTimeline } from './content/entry.js';
import { createContentHandle, type ContentHandle } from './content/handle.js';
import type { DocumentOptions, Row } from './define-table.js';
import type { Table } from './table.js';
import { createThrottle } from './throttle.js';

const TOUCH_INTERVAL_MS = 5000;

export type DocumentAddress = { table: string; name: string; id: string };

/** Loads a content doc and keeps it stored. Returns what to call when the doc closes. */
export type ConnectDocument = (
  address: DocumentAddress,
  ydoc: Y.Doc,
) => (() => void) | Promise<() => void>;

/** The origin for an update that was made on this device, but in another process. */
export type ReplicaOrigin = { isLocalReplica: true };

export type OpenDocument = ContentHandle & {
  /** Gives up this reference; the last one unloads the doc. Closing twice is harmless. */
  close: () => void;
};

export type Documents<TId extends string> = {
  /** Throws if the table has no such row. Opening writes nothing. */
  open: (id: TId) => Promise<OpenDocument>;
  isOpen: (id: TId) => boolean;
  /** Unloads every doc, whoever holds it. */
  closeAll: () => void;
};

type Loaded = { references: number; ready: Promise<ContentHandle>; unload: () => void };

/** Records the time of an edit, in a row that has the field for it. */
export function touchRow(table: Table<Row>, id: string, field: string, time: number) {
  if (field in (table.get(id) ?? {})) table.update(id, { [field]: time });
}

export function createDocuments({
  table,
  tableName,
  name,
  options: { initialMode, touches = 'updatedAt' },
  connect,
  now,
}: {
  table: { has: (id: string) => boolean; touch: (id: string, field: string, time: number) => void };
  tableName: string;
  name: string;
  options: DocumentOptions;
  connect: ConnectDocument;
  now: () => number;
}): Documents<string> {
  const loaded = new Map<string, Loaded>();

  function touchOnEdit(id: string, ydoc: Y.Doc) {
    let editedAt = 0;
    const touch = createThrottle(() => table.touch(id, touches, editedAt), TOUCH_INTERVAL_MS);
    ydoc.on('update', (_update, origin: Partial<ReplicaOrigin> | null, _ydoc, transaction) => {
      if (!transaction.local && !origin?.isLocalReplica) return;
      editedAt = now();
      touch.call();
    });
    return touch.flush;
  }

  function load(id: string) {
    const ydoc = createYDoc();
    if (initialMode) seedTimeline(ydoc, initialMode);
    let flushTouch = () => {};
    let disconnect: (() => void) | undefined;

    async function connectDoc() {
      disconnect = await connect({ table: tableName, name, id }, ydoc);
      if (!ydoc.isDestroyed) {
        // Listen only once it has loaded, or Yjs would encode the whole doc again for the listener.
        flushTouch = touchOnEdit(id, ydoc);
        return createContentHandle(ydoc);
      }
      disconnect();
      throw new Error(`The ${name} of ${id} was closed while it was opening.`);
    }

    const entry: Loaded = {
      references: 0,
      ready: connectDoc(),
      unload() {
        if (loaded.get(id) !== entry) return;
        loaded.delete(id);
        flushTouch();
        disconnect?.();
        ydoc.destroy();
      },
    };
    loaded.set(id, entry);
    return entry;
  }

  return {
    async open(id) {
      if (!table.has(id)) throw new Error(`There is no row ${id} in ${tableName}.`);
      const entry = loaded.get(id) ?? load(id);
      entry.references += 1;
      let isClosed = false;
      function close() {
        if (isClosed) return;
        isClosed = true;
        entry.references -= 1;
        if (entry.references === 0) entry.unload();
      }
      try {
        // The prototype keeps the handle's getters live.
        return Object.assign(Object.create(await entry.ready) as ContentHandle, { close });
      } catch (error) {
        close();
        throw error;
      }
    },
    isOpen: (id) => loaded.has(id),
    closeAll: () => [...loaded.values()].forEach((entry) => entry.unload()),
  };
}
