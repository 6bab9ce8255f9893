import type { History, Library } from '../../notes/library.js';
import { LOCKED } from '../../notes/lock-text.js';
import type { NoteId } from '../../notes/workspace.js';
import type { LockLoader } from './loader.js';

/** The library as windows have it: with the locked notes in it, while their password has been given. */
export function createWindowLibrary(library: Library, locks: LockLoader): Library {
  function requireOpen(id: NoteId) {
    const service = locks.current();
    if (!service?.canOpen(id)) throw new Error(LOCKED);
    return service;
  }

  const historyOf = (id: NoteId): History =>
    library.isLocked(id) ? requireOpen(id).history : library.history;

  return {
    ...library,
    openBody: async (id) => (library.isLocked(id) ? requireOpen(id) : library).openBody(id),
    history: {
      list: (id) => historyOf(id).list(id),
      read: (id, versionId) => historyOf(id).read(id, versionId),
      take: (key, reason) => historyOf(key.doc).take(key, reason),
      keepRejected: (id, content) => historyOf(id).keepRejected(id, content),
    },
    locks: async () => (await locks.load()).forWindows,
  };
}
