import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import { createSignal, type Unsubscribe } from '../../workspace/index.js';
import type { Storage } from '../storage.js';
import { createLockState, isScrubDue } from './lock-state.js';
import type { LockParts, LockService } from './service.js';

/** The code for locked notes loads once there is one, so those who lock nothing never pay for it. */
export type LockLoader = {
  load: () => Promise<LockService>;
  /** `undefined` until it has loaded. */
  current: () => LockService | undefined;
  /** Calls back once it has loaded, which may be now. This does not make it load. */
  whenLoaded: (listener: (service: LockService) => void) => void;
  /**
   * Resolves once all that this device knows of locks has been acted on: to a warning if some of it
   * has to be tried again.
   */
  settle: () => Promise<string | undefined>;
  /** Calls back when the windows' keys have been opened or closed. */
  onKeysChanged: (listener: () => void) => Unsubscribe;
  /** Calls back with the plain hash of each locked note's attachment that arrives. */
  onFileArrived: (listener: (hash: string) => void) => Unsubscribe;
  /** Calls back with a warning when work on a locked note starts to fail. */
  onProblem: (listener: (warning: string) => void) => Unsubscribe;
  close: () => void;
};

export function createLockLoader(
  storage: Storage,
  hostParts: () => Pick<LockParts, 'library' | 'indexer' | 'attachments' | 'clearCopies'>,
): LockLoader {
  const { spaces, settings } = storage;
  const state = createLockState(settings);
  const loads = createSignal<LockService>();
  const keyChanges = createSignal();
  const arrivals = createSignal<string>();
  const problems = createSignal<string>();
  let service: LockService | undefined;
  let loading: Promise<LockService> | undefined;
  let isClosed = false;

  async function open() {
    const { createLockService } = await import('./service.js');
    if (isClosed) throw new Error('Russet is closing.');
    service = createLockService({
      ...hostParts(),
      storage,
      state,
      onKeysChanged: keyChanges.emit,
      onFileArrived: arrivals.emit,
      onProblem: problems.emit,
    });
    loads.emit(service);
    return service;
  }

  function load() {
    loading ??= open().catch((error: unknown) => {
      loading = undefined;
      throw error;
    });
    return loading;
  }

  function loadInBackground() {
    load().catch((error: unknown) => {
      if (!isClosed) console.error('Could not load locked notes:', error);
    });
  }

  spaces.onLoaded((id) => {
    if (id !== PERSONAL_SPACE) return;
    spaces.get(id).tables.locks.observe(() => {
      if (service) return;
      state.set('hasUnsettledLocks', true);
      loadInBackground();
    });
    if (spaces.locks().noteIds().length > 0) loadInBackground();
  });

  return {
    load,
    current: () => service,
    whenLoaded(listener) {
      if (service) listener(service);
      else loads.subscribe(listener);
    },
    async settle() {
      const isOwed = state.get('hasUnsettledLocks') || isScrubDue(state);
      if (!isOwed && !loading) return undefined;
      return (await load()).settle();
    },
    onKeysChanged: keyChanges.subscribe,
    onFileArrived: arrivals.subscribe,
    onProblem: problems.subscribe,
    close() {
      isClosed = true;
      service?.close();
    },
  };
}
