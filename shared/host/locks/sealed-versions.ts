// A locked note's versions are sealed to its lock, and stored under the lock's id.
import { LOCKED } from '../../notes/lock-text.js';
import type { LockRow, NoteId } from '../../notes/workspace.js';
import { equalBytes } from '../../workspace/bytes.js';
import type { VersionTable } from '../history/version-table.js';
import type { LockContext } from './context.js';
import { createOpener, createSealer, type KeyPair } from './sealing.js';

/** Gives each version of one doc to another, in a new form. */
function moveVersions(
  { storage: { writer, versions } }: LockContext,
  from: NoteId,
  to: NoteId,
  convert: (state: Uint8Array) => Uint8Array,
) {
  writer.enqueue({
    run() {
      for (const { id } of versions.list(from)) {
        const state = versions.stateOf(from, id);
        if (state) versions.replace(id, to, convert(state));
      }
    },
  });
}

export function sealVersions(context: LockContext, lock: LockRow) {
  moveVersions(context, lock.noteId, lock.id, createSealer('version', lock.publicKey));
}

export function unsealVersions(context: LockContext, lock: LockRow, pair: KeyPair) {
  const open = createOpener('version', pair);
  moveVersions(context, lock.id, lock.noteId, (sealed) => {
    try {
      return open(sealed);
    } catch {
      // A write that throws would hold up every later one. The version was unreadable already.
      return sealed;
    }
  });
}

/** The version table as the history of locked notes sees it: by note, and in plain. */
export function viewSealedVersions(
  { storage, locks, windowKeys }: LockContext,
  lockToWrite: (id: NoteId) => LockRow | undefined,
): VersionTable {
  const { versions } = storage;

  function list(doc: NoteId) {
    const all = locks.activeOf(doc).flatMap(({ id }) => versions.list(id));
    return all.sort((a, b) => b.id - a.id);
  }

  function stateOf(doc: NoteId, id: number) {
    for (const lock of locks.activeOf(doc)) {
      const sealed = versions.stateOf(lock.id, id);
      if (!sealed) continue;
      const pair = windowKeys.pairOf(lock);
      if (!pair) throw new Error(LOCKED);
      return createOpener('version', pair)(sealed);
    }
    return undefined;
  }

  return {
    ...versions,
    list,
    hasAny: (doc) => list(doc).length > 0,
    stateOf,
    findNewestWith(doc, state) {
      const [newest] = list(doc);
      try {
        const stored = newest && stateOf(doc, newest.id);
        return stored && equalBytes(stored, state) ? newest.id : undefined;
      } catch {
        // The note may have locked again since its last keystroke.
        return undefined;
      }
    },
    insert(version) {
      const lock = lockToWrite(version.doc) ?? locks.activeOf(version.doc).find(windowKeys.pairOf);
      if (!lock) return;
      const state = createSealer('version', lock.publicKey)(version.state);
      versions.insert({ ...version, doc: lock.id, state });
    },
  };
}
