// Decides when the mirror works. One round runs at a time: the disk's changes first, then the notes'.
import { setTimeout as sleep } from 'node:timers/promises';
import type {
  ActiveMirrorStatus,
  MirrorCounts,
  MirrorReport,
  MirrorState,
  PauseAnswer,
} from '../../../shared/notes/mirror.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import type { HostServices } from '../host-services.js';
import { causeOf, createContext } from './context.js';
import { createInward, GRACE_MS } from './disk-to-notes.js';
import { createOutward } from './notes-to-disk.js';
import { createWatcher } from './watcher.js';

/** Lets the steps of one save, or a few keys, arrive together. */
const SETTLE_MS = 80;
/** Work that takes longer than this shows its progress, this often. */
const PROGRESS_MS = 400;
/** Only while the folder is away, has failed or cannot be watched. */
const CHECK_MS = { paused: 2000, unwatched: 15_000 };
const MAX_WARNINGS = 1000;
/** A sync ends after this many rounds of fresh changes, even if someone goes on typing. */
const MAX_SETTLING_ROUNDS = 5;

/** @param onStatus makes it watch, and keep the folder current by itself */
export function openEngine(
  parts: HostServices,
  root: string,
  onStatus?: (status: ActiveMirrorStatus) => void,
) {
  const stopping = new AbortController();
  const context = createContext(parts, root, stopping.signal);
  const { storage, indexer, attachments, records, due, touched, counts } = context;
  let state: MirrorState = { state: 'scanning', fraction: 0 };
  let [announced, progressAt, isLoaded] = ['', Infinity, false];
  let queue: Promise<unknown> = Promise.resolve();
  let timer: { handle: NodeJS.Timeout; at: number } | undefined;
  let checkTimer: NodeJS.Timeout | undefined;

  const watcher = createWatcher(context, (path) => {
    if (path === undefined) inward.requestScan();
    else touched.add(path);
    schedule(SETTLE_MS);
  });
  const outward = createOutward(context, progress);
  const inward = createInward(context, {
    progress,
    directory: (path) => onStatus && watcher.add(path),
    scanned({ directories }) {
      watcher.keepOnly(directories);
      outward.requestLayout();
      outward.retry();
    },
  });

  const status = (): ActiveMirrorStatus => ({
    ...state,
    path: root,
    warnings: [...context.warnings.values()].slice(-MAX_WARNINGS),
  });

  function setState(next: MirrorState) {
    state = next;
    const text = JSON.stringify(status());
    if (text !== announced && !stopping.signal.aborted) onStatus?.(status());
    announced = text;
  }

  function progress(fraction: number) {
    if (performance.now() < progressAt || state.state === 'paused') return;
    progressAt = performance.now() + PROGRESS_MS;
    setState({
      state: 'scanning',
      fraction: Math.max(fraction, state.state === 'scanning' ? state.fraction : 0),
    });
  }

  /** Resolves to how long until the next round is needed, if one is. */
  async function round(isHurried: boolean, answer?: PauseAnswer) {
    await context.pace();
    progressAt = Math.min(progressAt, performance.now() + PROGRESS_MS);
    records.commit();
    // Rows that came in bulk are not in the index yet.
    if (indexer.backlog() > 0) await indexer.catchUp();
    await context.pace();
    if (!isLoaded) for (const id of await records.load(context.pace)) due.add(id);
    isLoaded = true;

    const outcome = await inward.run(answer);
    if (outcome === 'waiting') return GRACE_MS / 4;
    const wait = outcome === 'done' ? await outward.run(isHurried) : undefined;
    records.commit();
    await context.syncRenames();
    stopping.signal.throwIfAborted();
    if (wait === 0) return 0;
    progressAt = Infinity;
    setState(outcome === 'done' ? { state: 'current' } : outcome);
    return wait;
  }

  function check() {
    if (state.state === 'paused' && !inward.hasRootChanged()) return planCheck();
    inward.requestScan();
    schedule(0);
  }

  function planCheck() {
    clearTimeout(checkTimer);
    if (!onStatus || stopping.signal.aborted) return;
    if (state.state === 'paused') {
      checkTimer = setTimeout(check, CHECK_MS.paused);
    } else if (state.state === 'failed' || !watcher.isComplete()) {
      checkTimer = setTimeout(check, CHECK_MS.unwatched);
    }
  }

  /** Runs `work` after the rounds before it. A failure becomes the status. */
  function enqueue(work: () => Promise<number | undefined>) {
    return (queue = queue.then(async () => {
      try {
        const wait = await work();
        if (wait !== undefined) schedule(wait);
        if (state.state === 'current' && inward.hasWork()) schedule(SETTLE_MS);
      } catch (error) {
        if (stopping.signal.aborted) return;
        progressAt = Infinity;
        inward.requestScan();
        setState({ state: 'failed', reason: causeOf(error) });
      }
      planCheck();
    }));
  }

  let isQueued = false;
  function schedule(delayMs: number) {
    const at = performance.now() + delayMs;
    if (!onStatus || stopping.signal.aborted || (timer && timer.at <= at)) return;
    clearTimeout(timer?.handle);
    const handle = setTimeout(() => {
      timer = undefined;
      if (isQueued) return;
      isQueued = true;
      void enqueue(() => ((isQueued = false), round(false)));
    }, delayMs);
    timer = { handle, at };
  }

  function onNotesChanged(ids: Iterable<string>) {
    const { size } = due;
    for (const id of ids) due.add(id as NoteId);
    if (due.size > size && state.state !== 'paused') schedule(SETTLE_MS);
  }

  const subscriptions = [
    storage.log.onChange(({ doc }) => doc !== 'workspace' && onNotesChanged([doc])),
    storage.spaces.onRowsChanged(({ table, ids }) => {
      if (table === 'notes') onNotesChanged(ids);
      if (table !== 'folders' && table !== 'shares') return;
      outward.requestLayout();
      if (state.state !== 'paused') schedule(SETTLE_MS);
    }),
    attachments.blobs.onArrival(() => (outward.retry(), due.size > 0 && schedule(SETTLE_MS))),
  ];
  schedule(0);

  return {
    root,
    status,

    /** Scans, and resolves once both sides are in step, or the mirror has paused or failed. */
    async sync(answer?: PauseAnswer): Promise<MirrorReport> {
      let before = { ...counts };
      await enqueue(async () => {
        // What earlier rounds did while this one waited is not its work.
        before = { ...counts };
        inward.requestScan();
        let wait = await round(true, answer);
        for (let left = MAX_SETTLING_ROUNDS; left > 0; wait = await round(true)) {
          if (wait === undefined && (state.state === 'paused' || !inward.hasWork())) break;
          if (wait) await sleep(wait);
          else if (wait === undefined || (state.state === 'current' && due.size < 10)) left -= 1;
        }
        return wait;
      });
      if (stopping.signal.aborted) throw new Error('The mirror was stopped.');
      const made = { ...counts };
      for (const name of Object.keys(made) as (keyof MirrorCounts)[]) made[name] -= before[name];
      return { ...status(), ...made };
    },

    /** Stops at once. Resolves when the round in progress has noticed. */
    close() {
      stopping.abort();
      clearTimeout(timer?.handle);
      clearTimeout(checkTimer);
      watcher.close();
      for (const unsubscribe of subscriptions) unsubscribe();
      return queue;
    },
  };
}

export type Engine = ReturnType<typeof openEngine>;
