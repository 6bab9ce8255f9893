import { LOCKED } from '../../shared/notes/lock-text.js';
import type { NoteSummary } from '../../shared/notes/list.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import { createThrottle } from '../../shared/workspace/throttle.js';
import type { HostClient } from '../host/client.js';
import type { EditorState } from './editor.svelte.js';

/** The host is told this often, at most, that someone is using the window. */
const ACTIVITY_INTERVAL_MS = 15_000;
const ACTIVITY_EVENTS = ['keydown', 'pointerdown', 'wheel'] as const;

/** Whether locked notes are open. The host decides that for all windows, and closes them when idle. */
export function createLocksState(
  { host, editor }: { host: HostClient; editor: EditorState },
  areOpenAtStart: boolean,
) {
  let areOpen = $state(areOpenAtStart);
  let changeCount = $state(0);

  const reportActivity = createThrottle(
    () => host.request('keepLockedNotesOpen', {}),
    ACTIVITY_INTERVAL_MS,
  );

  function onActivity() {
    if (areOpen) reportActivity.call();
  }

  for (const name of ACTIVITY_EVENTS) {
    window.addEventListener(name, onActivity, { capture: true, passive: true });
  }
  host.on('areLockedNotesOpen', (next) => {
    areOpen = next;
    changeCount += 1;
  });

  /** Resolves once this window shows locked notes. The host's reply can overtake its event. */
  async function open(password: string, noteId: NoteId) {
    const event = Promise.withResolvers<boolean>();
    const unsubscribe = host.on('areLockedNotesOpen', event.resolve);
    try {
      await host.request('openLockedNotes', { password, noteId });
      await event.promise;
    } finally {
      unsubscribe();
    }
  }

  return {
    get areOpen() {
      return areOpen;
    },
    open,
    /** Calls back whenever the host closes the locked notes, even if none was open. */
    onClose: (listener: () => void) =>
      host.on('areLockedNotesOpen', (next) => {
        if (!next) listener();
      }),
    /** Whether a note must not be shown now. */
    hides: (note: NoteSummary) => note.isLocked === true && !areOpen,
    /** The same, or the note has another password than the one that was given. */
    needsPassword: (note: NoteSummary) =>
      note.isLocked === true && (!areOpen || editor.problem === LOCKED),
    /** Differs from before whenever a note's body has to be opened anew because of its lock. */
    stateOf: (note: NoteSummary) => (note.isLocked ? changeCount : undefined),
  };
}

export type LocksState = ReturnType<typeof createLocksState>;
