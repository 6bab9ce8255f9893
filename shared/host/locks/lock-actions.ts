import {
  LOCKED,
  NO_PASSWORD_YET,
  OTHER_PASSWORD,
  SHARED_CANNOT_LOCK,
} from '../../notes/lock-text.js';
import type { LockActions } from '../../notes/locks.js';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { NoteId } from '../../notes/workspace.js';
import { createContentHandle } from '../../workspace/index.js';
import { bodySummary } from '../body-text.js';
import { saveNow, type LockContext } from './context.js';
import { createLockId } from './lock-table.js';
import { createOpenKeys, withNewKeys, type OpenKeys } from './open-keys.js';
import { openPasswordKeys, setPassword } from './password.js';
import type { PlainSealer } from './seal-plain.js';
import { mergeOpened } from './merging.js';
import { openEntries, personalKey } from './sealed-doc.js';
import { createOpener } from './sealing.js';
import type { Settler } from './settle.js';

const NEEDS_PASSWORD = 'That takes the password for locked notes.';

/** @param rememberedKeys what serves a call that gives no password */
export function createLockActions(
  { storage, library, personal, locks, sealedDocs }: LockContext,
  { plain, settler }: { plain: PlainSealer; settler: Settler },
  rememberedKeys: OpenKeys,
): LockActions {
  const { log } = storage;
  const { tables } = personal;

  async function keysFor(password: string | undefined) {
    if (password !== undefined) return createOpenKeys(await openPasswordKeys(personal, password));
    if (rememberedKeys.count() === 0) throw new Error(NEEDS_PASSWORD);
    return rememberedKeys;
  }

  /** Returns the note's row. */
  function requireLockable(id: NoteId) {
    const isPersonal = library.spaceOfNote(id).id === PERSONAL_SPACE;
    const row = isPersonal && tables.notes.get(id);
    if (!row) throw new Error(SHARED_CANNOT_LOCK);
    if (locks.isLocked(id)) throw new Error('That note is locked already.');
    const [missing] = plain.missingFiles(id);
    if (missing !== undefined) {
      throw new Error(`“${missing}” has not reached this device yet, so it could not be locked.`);
    }
    return row;
  }

  function requireLocked(id: NoteId) {
    library.spaceOfNote(id);
    if (!locks.isLocked(id)) throw new Error('That note is not locked.');
  }

  /** Each of the note's active locks, with its key pair and its updates. */
  function openLocks(id: NoteId, keys: OpenKeys) {
    requireLocked(id);
    return locks.activeOf(id).map((lock) => {
      const pair = keys.pairOf(lock);
      if (!pair) throw new Error(keys.count() > 0 ? OTHER_PASSWORD : LOCKED);
      const entries = sealedDocs.use(lock.id, (doc) => doc.entries());
      const updates = [...openEntries(entries, createOpener('update', pair)).values()];
      return { lock, pair, updates };
    });
  }

  return {
    async lock(id, password) {
      requireLockable(id);
      const isFirst = tables.passwordKeys.count() === 0 && password !== undefined;
      const key = isFirst
        ? await setPassword(personal, password, [])
        : (await keysFor(password)).newest();
      if (!key) throw new Error(NEEDS_PASSWORD);
      const lockedAt = Math.max(storage.now(), (locks.allOf(id)[0]?.lockedAt ?? 0) + 1);
      const lock = {
        ...requireLockable(id),
        ...withNewKeys({ id: createLockId(), noteId: id, lockedAt }, key),
        title: bodySummary(log, personalKey(id)).title,
        isErased: false,
      };
      // The body goes first, so that no device has the lock without it. Settling does the rest.
      plain.sealBody(lock);
      locks.add(lock);
    },

    async remove(id, password) {
      requireLocked(id);
      const opened = openLocks(id, await keysFor(password));
      saveNow(storage);
      personal.batch(() => {
        for (const { lock, pair } of opened) {
          tables.locks.update(lock.id, { publishedKey: pair.privateKey });
        }
        if (opened[0]) locks.restoreRow(opened[0].lock);
      });
      settler.unsealRemoved(id);
    },

    async read(id, password) {
      requireLocked(id);
      const updates = openLocks(id, await keysFor(password)).flatMap((each) => each.updates);
      return createContentHandle(mergeOpened(id, updates).ydoc);
    },

    async changePassword(current, next) {
      if (tables.passwordKeys.count() === 0) throw new Error(NO_PASSWORD_YET);
      const added = await setPassword(personal, next, await openPasswordKeys(personal, current));
      if (rememberedKeys.count() > 0) rememberedKeys.add([added]);
    },
  };
}
