// Decides when the mirror works. It does so in rounds, one at a time: the disk's changes first, then
// the notes'. A round leaves it in one of these states:
//
//   current    Both sides are in step. A change on either starts another round.
//   scanning   A round is taking long, and shows its progress.
//   paused     The folder is away, or most of its files are. Nothing changes until the user answers,
//              or it comes back.
//   failed     A round could not go on. It is tried again now and then.
import type {
  ActiveMirrorStatus,
  MirrorCounts,
  MirrorReport,
  MirrorState,
  PauseAnswer,
} from '../../../shared/notes/mirror.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { createQueue } from '../../../shared/workspace/queue.js';
import type { HostServices } from '../host-services.js';
import { causeOf, createContext, type Context } from './context.js';
import { createDirectoryWatcher } from './directory-watcher.js';
import { createDiskToNotes, GRACE_MS } from './disk-to-notes.js';
import { createNotesToDisk } from './notes-to-disk.js';
import { correctCanvases } from './other-files.js';
import { createTreeWatcher } from './tree-watcher.js';
import type { OnChange } from './watcher.js';

/**
 * The delay from a change to its round. The events of one save, or a few keystrokes, are then
 * handled together.
 */
const SETTLE_MS = 80;
/** Work that takes longer than this shows its progress, this often. */
const PROGRESS_MS = 400;
/** How often to poll, which is done only while the mirror is paused, has failed or cannot watch. */
const CHECK_MS = { paused: 2000, unwatched: 15_000 };
const MAX_WARNINGS = 1000;
/** A sync ends after this many rounds of fresh changes, even if someone goes on typing. */
const MAX_SETTLING_ROUNDS = 5;
/** With fewer notes due than this, a round is following someone's typing, and not a backlog. */
const FEW_NOTES = 10;

export type Engine = {
  root: string;
  status: () => ActiveMirrorStatus;
  /** Scans, and resolves once both sides are in step, or the mirror has paused or failed. */
  sync: (answer?: PauseAnswer) => Promise<MirrorReport>;
  /** Removes locked notes' files, even while the mirror is paused or has failed. */
  removeLocked: (ids: readonly NoteId[]) => Promise<void>;
  /** Stops at once. Resolves when the round in progress has noticed. */
  close: () => Promise<unknown>;
};

const createWatcher = (context: Context, onChange: OnChange) =>
  process.platform === 'win32'
    ? createTreeWatcher(context.root, onChange)
    : createDirectoryWatcher(context, onChange);

/** With `onStatus`, it watches both sides and runs by itself. Without, it runs only in `sync`. */
export function openEngine(
  services: HostServices,
  root: string,
  onStatus?: (status: ActiveMirrorStatus) => void,
): Engine {
  const stopping = new AbortController();
  const context = createContext(services, root, stopping.signal);
  const { storage, indexer, blobs, records, due, touched, counts } = context;
  const { scheduler } = storage;
  const rounds = createQueue();
  const roundTimer = scheduler.createTimer(queueRound);
  const checkTimer = scheduler.createTimer(check);
  let state: MirrorState = { state: 'scanning', fraction: 0 };
  let lastAnnounced = '';
  /** When the round timer is due, and when progress may next be shown. */
  let nextRoundAt = Infinity;
  let nextProgressAt = Infinity;
  let areRecordsLoaded = false;
  let isRoundQueued = false;

  const watcher = createWatcher(context, (path) => {
    if (path === undefined) diskToNotes.requestScan();
    else touched.add(path);
    schedule(SETTLE_MS);
  });
  const notesToDisk = createNotesToDisk(context, progress);
  const diskToNotes = createDiskToNotes(context, {
    progress,
    directory(path) {
      if (onStatus) watcher.add(path);
    },
    scanned({ directories }) {
      watcher.keepOnly(directories);
      notesToDisk.requestLayout();
      notesToDisk.retry();
    },
  });

  const status = (): ActiveMirrorStatus => ({
    ...state,
    path: root,
    ...(!context.addsIds() && { addsIds: false }),
    warnings: [...context.warnings.values()].slice(-MAX_WARNINGS),
  });

  function setState(next: MirrorState) {
    state = next;
    const text = JSON.stringify(status());
    if (text !== lastAnnounced && !stopping.signal.aborted) onStatus?.(status());
    lastAnnounced = text;
  }

  function progress(fraction: number) {
    if (scheduler.now() < nextProgressAt || state.state === 'paused') return;
    nextProgressAt = scheduler.now() + PROGRESS_MS;
    setState({
      state: 'scanning',
      fraction: Math.max(fraction, state.state === 'scanning' ? state.fraction : 0),
    });
  }

  /** Resolves to how long until the next round is needed, if one is. */
  async function round(isImmediate: boolean, answer?: PauseAnswer) {
    await context.pace();
    nextProgressAt = Math.min(nextProgressAt, scheduler.now() + PROGRESS_MS);
    records.commit();
    // Rows that came in bulk are not in the index yet.
    if (indexer.backlog() > 0) await indexer.catchUp();
    await context.pace();
    if (!areRecordsLoaded) for (const id of await records.load(context.pace)) due.add(id);
    areRecordsLoaded = true;

    const outcome = await diskToNotes.run(answer);
    if (outcome === 'waiting') return GRACE_MS / 4;
    const wait = outcome === 'done' ? await notesToDisk.run(isImmediate) : undefined;
    records.commit();
    await correctCanvases(context);
    await context.syncRenames();
    stopping.signal.throwIfAborted();
    if (wait === 0) return 0;
    nextProgressAt = Infinity;
    setState(outcome === 'done' ? { state: 'current' } : outcome);
    return wait;
  }

  function check() {
    if (state.state === 'paused' && !diskToNotes.hasRootChanged()) return planCheck();
    diskToNotes.requestScan();
    schedule(0);
  }

  function planCheck() {
    checkTimer.stop();
    if (!onStatus || stopping.signal.aborted) return;
    if (state.state === 'paused') {
      checkTimer.start(CHECK_MS.paused);
    } else if (state.state === 'failed' || !watcher.isComplete()) {
      checkTimer.start(CHECK_MS.unwatched);
    }
  }

  /** Runs `work` after the rounds before it. A failure becomes the status. */
  function enqueue(work: () => Promise<number | undefined>) {
    return rounds.run(async () => {
      try {
        const wait = await work();
        if (wait !== undefined) schedule(wait);
        if (state.state === 'current' && diskToNotes.hasWork()) schedule(SETTLE_MS);
      } catch (error) {
        if (stopping.signal.aborted) return;
        nextProgressAt = Infinity;
        diskToNotes.requestScan();
        setState({ state: 'failed', reason: causeOf(error) });
      }
      planCheck();
    });
  }

  function queueRound() {
    nextRoundAt = Infinity;
    if (isRoundQueued) return;
    isRoundQueued = true;
    void enqueue(() => {
      isRoundQueued = false;
      return round(false);
    });
  }

  /** Starts a round after this delay, unless a round is due sooner. */
  function schedule(delayMs: number) {
    const at = scheduler.now() + delayMs;
    if (!onStatus || stopping.signal.aborted || nextRoundAt <= at) return;
    nextRoundAt = at;
    roundTimer.restart(delayMs);
  }

  function onNotesChanged(ids: Iterable<string>) {
    const { size } = due;
    for (const id of ids) due.add(id as NoteId);
    if (due.size > size && state.state !== 'paused') schedule(SETTLE_MS);
  }

  const subscriptions = [
    storage.log.onChange(({ doc }) => {
      if (doc !== 'workspace') onNotesChanged([doc]);
    }),
    storage.spaces.onRowsChanged(({ table, ids }) => {
      if (table === 'notes') onNotesChanged(ids);
      if (table !== 'folders' && table !== 'shares') return;
      notesToDisk.requestLayout();
      if (state.state !== 'paused') schedule(SETTLE_MS);
    }),
    blobs.onArrival(() => {
      notesToDisk.retry();
      if (due.size > 0) schedule(SETTLE_MS);
    }),
  ];
  schedule(0);

  return {
    root,
    status,

    async sync(answer) {
      let before = { ...counts };
      await enqueue(async () => {
        // The counts are read again here, so that the report leaves out what earlier rounds did
        // while this sync waited in the queue.
        before = { ...counts };
        diskToNotes.requestScan();
        let wait = await round(true, answer);
        let roundsLeft = MAX_SETTLING_ROUNDS;
        while (roundsLeft > 0) {
          if (wait === undefined) {
            if (state.state === 'paused' || !diskToNotes.hasWork()) break;
            roundsLeft -= 1;
          } else if (wait) {
            await scheduler.wait(wait);
          } else if (state.state === 'current' && due.size < FEW_NOTES) {
            roundsLeft -= 1;
          }
          wait = await round(true);
        }
        return wait;
      });
      if (stopping.signal.aborted) throw new Error('The mirror was stopped.');
      const made = { ...counts };
      for (const name of Object.keys(made) as (keyof MirrorCounts)[]) made[name] -= before[name];
      return { ...status(), ...made };
    },

    removeLocked: (ids) =>
      rounds.run(async () => {
        for (const id of ids) await notesToDisk.removeLocked(id);
      }),

    close() {
      stopping.abort();
      roundTimer.stop();
      checkTimer.stop();
      watcher.close();
      for (const unsubscribe of subscriptions) unsubscribe();
      return rounds.whenIdle();
    },
  };
}
