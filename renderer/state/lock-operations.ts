import { tick } from 'svelte';
import { NO_PASSWORD_YET, SHARED_CANNOT_LOCK } from '../../shared/notes/lock-text.js';
import { PERSONAL_SPACE } from '../../shared/notes/space-ids.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { AppParts } from './app-parts.js';
import type { Overlay } from './overlays.svelte.js';

/** These may show some of a note, or be about to change it. */
const OVERLAYS_OF_A_NOTE: Overlay['kind'][] = ['history', 'link', 'menu', 'confirm', 'viewer'];

/** Locking notes and removing their locks. Each asks for the password unless locked notes are open. */
export function createLockOperations(parts: AppParts) {
  const { host, navigation, editor, find, overlays, locks } = parts;
  const { selection } = navigation;
  const selected = () => (selection.count === 1 ? selection.note : null);

  host.on('lockProblem', overlays.showError);
  // The words that were looked for may be a locked note's.
  locks.onClose(find.reset);

  /** The note that this window locked last, until it has closed. */
  let lockedHere: NoteId | undefined;

  async function lock(id: NoteId, password?: string) {
    lockedHere = id;
    await host.request('lockNote', password === undefined ? { id } : { id, password });
    // A note that stayed on show would look as if nothing had happened.
    await host.request('closeLockedNotes', {});
  }

  async function removeLock(id: NoteId, password?: string) {
    await host.request('removeLock', password === undefined ? { id } : { id, password });
    overlays.toast({ message: 'Lock removed' });
  }

  async function startLocking() {
    const note = selected();
    if (!note) return;
    if (note.spaceId !== PERSONAL_SPACE) return overlays.showError(SHARED_CANNOT_LOCK);
    if (locks.areOpen) return lock(note.id);
    const hasPassword = await host.request('hasLockPassword', {});
    overlays.open({
      kind: 'password',
      purpose: hasPassword ? 'lock' : 'firstLock',
      run: ({ current, next }) => lock(note.id, hasPassword ? current : next),
    });
  }

  async function startRemoving() {
    const note = selected();
    if (!note) return;
    if (!locks.needsPassword(note)) return removeLock(note.id);
    overlays.open({
      kind: 'password',
      purpose: 'remove',
      run: ({ current }) => removeLock(note.id, current),
    });
  }

  async function startChangingPassword() {
    if (!(await host.request('hasLockPassword', {}))) {
      return overlays.toast({ message: NO_PASSWORD_YET });
    }
    overlays.open({
      kind: 'password',
      purpose: 'change',
      async run(passwords) {
        await host.request('changeLockPassword', passwords);
        overlays.toast({ message: 'Password changed' });
      },
    });
  }

  return {
    /** Call it just before the note on show gives way to the password field. */
    beforeNoteCloses({ wasLocked }: { wasLocked: boolean }) {
      const isLockedElsewhere = !wasLocked && lockedHere !== editor.shownId;
      lockedHere = undefined;
      if (isLockedElsewhere && editor.hasFocus()) {
        overlays.toast({ message: 'This note was just locked elsewhere. What you wrote is kept.' });
      }
      find.reset();
      const kind = overlays.current?.kind;
      if (kind && OVERLAYS_OF_A_NOTE.includes(kind)) void tick().then(() => overlays.close());
    },
    commands: {
      lockNote: {
        run: startLocking,
        isEnabled: () => selected() !== null && !selected()?.isLocked,
      },
      removeLock: { run: startRemoving, isEnabled: () => selected()?.isLocked === true },
      closeLockedNotes: {
        run: () => host.request('closeLockedNotes', {}),
        isEnabled: () => locks.areOpen,
      },
      changeLockPassword: { run: startChangingPassword },
    },
  };
}

export type LockOperations = ReturnType<typeof createLockOperations>;
