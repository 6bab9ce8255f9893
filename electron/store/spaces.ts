import * as Y from 'yjs';
import { PERSONAL_SPACE } from '../../shared/notes/space-ids.js';
import {
  notesWorkspace,
  type NoteId,
  type Space,
  type SpaceId,
} from '../../shared/notes/workspace.js';
import { viewShares } from '../../shared/notes/shares.js';
import { createSignal, createWorkspace } from '../../shared/workspace/index.js';
import type { UpdateLog } from './update-log.js';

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

  function load(id: SpaceId) {
    const ydoc = new Y.Doc();
    const unbind = log.bind({ space: id, doc: 'workspace' }, ydoc);
    const workspace = createWorkspace(notesWorkspace, {
      ydoc,
      now,
      connectDocument: (address, body) => log.bind({ space: id, doc: address.id as NoteId }, body),
    });
    for (const table of TABLES) {
      workspace.tables[table].observe((ids, { isLocal }) => {
        // Only one's own word decides what one belongs to.
        if (table !== 'shares' || id === PERSONAL_SPACE)
          rowChanges.emit({ space: id, table, ids, isLocal });
      });
    }
    const space = { ...workspace, id };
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
    const entry = loaded.get(id);
    entry?.space.documents.notes.body.closeAll();
    entry?.unbind();
    entry?.space.close();
    loaded.delete(id);
  }

  return {
    get,
    shares,
    unload,
    ids,
    holdsNote: (id: NoteId) => ids().some((space) => get(space).tables.notes.isStored(id)),
    /** A space already in memory that satisfies the predicate. */
    findLoaded: (predicate: (space: Space) => boolean) =>
      [...loaded.values()].find(({ space }) => predicate(space))?.space,
    onRowsChanged: rowChanges.subscribe,
    /** Closing a body may still touch its row. */
    closeBodies: () => loaded.forEach(({ space }) => space.documents.notes.body.closeAll()),
    close: () => [...loaded.keys()].forEach(unload),
  };
}

export type Spaces = ReturnType<typeof createSpaces>;
