import * as Y from 'yjs';
import {
  notesWorkspace,
  type NoteId,
  type Space,
  type SpaceId,
} from '../../shared/notes/workspace.js';
import { createSignal, createWorkspace } from '../../shared/workspace/index.js';
import type { UpdateLog } from './update-log.js';

export type RowsChanged = { space: SpaceId; table: 'notes' | 'folders'; ids: ReadonlySet<string> };

/** Loads each space's workspace from the log when it is first needed, and keeps it stored. */
export function createSpaces(log: UpdateLog, now: () => number) {
  const loaded = new Map<SpaceId, { space: Space; unbind: () => void }>();
  const rowChanges = createSignal<RowsChanged>();

  function load(id: SpaceId) {
    const ydoc = new Y.Doc();
    const unbind = log.bind({ space: id, doc: 'workspace' }, ydoc);
    const space = createWorkspace(notesWorkspace, {
      ydoc,
      now,
      connectDocument: (address, body) => log.bind({ space: id, doc: address.id as NoteId }, body),
    });
    for (const table of ['notes', 'folders'] as const) {
      space.tables[table].observe((ids) => rowChanges.emit({ space: id, table, ids }));
    }
    loaded.set(id, { space, unbind });
    return space;
  }

  return {
    get: (id: SpaceId) => loaded.get(id)?.space ?? load(id),
    /** The id of a space already in memory that satisfies the predicate. */
    findLoaded: (predicate: (space: Space) => boolean) =>
      [...loaded].find(([, { space }]) => predicate(space))?.[0],
    onRowsChanged: rowChanges.subscribe,
    /** Closing a body may still touch its row. */
    closeBodies: () => loaded.forEach(({ space }) => space.documents.notes.body.closeAll()),
    close() {
      for (const { space, unbind } of loaded.values()) {
        unbind();
        space.close();
      }
    },
  };
}

export type Spaces = ReturnType<typeof createSpaces>;
