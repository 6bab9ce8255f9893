import type { BrowserStatus } from '../../shared/ipc.js';
import { createSignal } from '../../shared/workspace/signal.js';
import type { Opened, WorkerClient } from './worker-client.js';

/** Follows how safe the notes are in this browser, and has it ask before a closing that would lose some. */
export function createStatus(worker: WorkerClient, { isInMemory, isNew }: Opened) {
  const changes = createSignal();
  let status: BrowserStatus = {
    storage: isInMemory ? 'memory' : 'unasked',
    hasUnsent: false,
    hasUpdate: false,
  };
  let hasAsked = false;
  let isSaving = true;

  function set(next: Partial<BrowserStatus>) {
    status = { ...status, ...next };
    changes.emit();
  }

  async function askToPersist() {
    if (isInMemory || hasAsked) return;
    hasAsked = true;
    const isGranted = await navigator.storage.persist().catch(() => false);
    set({ storage: isGranted ? 'persistent' : 'evictable' });
  }

  function guardClosing(event: BeforeUnloadEvent) {
    const wouldLose = !isSaving || worker.hasEditsUnderWay() || (isInMemory && status.hasUnsent);
    if (wouldLose) event.preventDefault();
  }

  worker.onUnsent((hasUnsent) => {
    set({ hasUnsent });
    if (hasUnsent) void askToPersist();
  });
  worker.onEvent(({ name, payload }) => {
    if (name === 'saveProblem') isSaving = payload === null;
  });
  addEventListener('beforeunload', guardClosing);
  if (!isNew) void askToPersist();

  return {
    current: () => status,
    onChange: changes.subscribe,
    markUpdateWaiting: () => set({ hasUpdate: true }),
    stopGuarding: () => removeEventListener('beforeunload', guardClosing),
  };
}
