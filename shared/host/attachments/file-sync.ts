import { messageOf } from '../../workspace/errors.js';
import type { Space } from '../../notes/workspace.js';
import { HASH_PATTERN } from '../../richtext/addresses.js';
import type { Attachments } from './attachments.js';
import type { Trouble } from '../../workspace/sync/connection.js';
import type { SpaceKeys } from '../../workspace/sync/keys.js';
import type { RelayTarget } from '../../workspace/sync/relay-address.js';
import { VisitError } from '../../workspace/sync/one-off-connection.js';
import { createTransfers, IncompleteFileError } from './transfer.js';

const AT_ONCE = 3;
const SLICE_MS = 5;
const RETRY_MS = { first: 1000, longest: 10 * 60 * 1000 };
/** One that no note holds leaves the relay after one to two of these, as it may only have been cut. */
const DROP_CHECK_MS = 10 * 60 * 1000;

type Setback = { count: number; timer?: NodeJS.Timeout; trouble?: Trouble };

/**
 * Syncs a space's attachments. A row in its `files` table says that the relay has one: whoever
 * has the bytes sends them if there is no row, and whoever finds the relay without them removes it.
 */
export function syncFiles({
  space,
  keys,
  relay,
  attachments,
  isSettled,
  onChange,
}: {
  space: Space;
  keys: SpaceKeys;
  relay: RelayTarget;
  attachments: Attachments;
  /** Whether this device has all the space's notes, and may write to it. */
  isSettled: () => boolean;
  onChange: () => void;
}) {
  const { blobs } = attachments;
  const { files: rows } = space.tables;
  const uses = attachments.inSpace(space.id);
  const closing = new AbortController();
  const transfers = createTransfers({ relay, keys, blobs, signal: closing.signal });
  /** Those that may need something done, and among them the ones that someone is waiting for. */
  const [due, wanted] = [new Set(uses.all()), new Set<string>()];
  const running = new Set<string>();
  const setbacks = new Map<string, Setback>();
  let [suspected, dropped] = [new Set<string>(), new Set<string>()];
  let pause: NodeJS.Immediate | undefined;

  /** A row from before the link was reset speaks of other rooms. */
  const onRelay = (hash: string) => {
    const row = rows.get(hash);
    return row?.publicId === keys.publicId ? { hash, size: row.size } : undefined;
  };

  function jobFor(hash: string) {
    const [stored, size] = [onRelay(hash), blobs.sizeOf(hash)];
    if (stored && size === undefined && attachments.isUsed(hash)) {
      return () => transfers.download(stored).then(() => uses.trust(hash));
    }
    if (!stored && size !== undefined && uses.maySend(hash)) {
      return async () => {
        await transfers.upload({ hash, size });
        rows.set({ id: hash, size, publicId: keys.publicId });
      };
    }
    const isErased = uses.wasErased(hash);
    if (stored && (dropped.delete(hash) || (isErased && !uses.isUsed(hash)))) {
      return () => transfers.clear(stored).then(() => rows.delete(hash));
    }
    if (isErased) uses.forgetErased(hash);
    return undefined;
  }

  function fail(hash: string, error: unknown) {
    if (closing.signal.aborted) return;
    const count = (setbacks.get(hash)?.count ?? 0) + 1;
    const delay = Math.min(RETRY_MS.first * 2 ** count, RETRY_MS.longest);
    const setback: Setback = { count, timer: setTimeout(() => retry(hash), delay).unref() };
    setbacks.set(hash, setback);
    if (error instanceof IncompleteFileError) return rows.delete(hash);
    const { isRefusal, reason } =
      error instanceof VisitError ? error.trouble : { isRefusal: true, reason: messageOf(error) };
    setback.trouble = { isRefusal, reason: `An attachment could not sync. ${reason}` };
  }

  function retry(hash: string) {
    const { count = 0, timer } = setbacks.get(hash) ?? {};
    clearTimeout(timer);
    setbacks.set(hash, { count });
    mark(hash);
  }

  function start(hash: string) {
    const job = setbacks.get(hash)?.timer ? undefined : jobFor(hash);
    if (!job) return;
    running.add(hash);
    void job()
      .then(() => setbacks.delete(hash))
      .catch((error: unknown) => fail(hash, error))
      .finally(() => {
        running.delete(hash);
        mark(hash);
      });
  }

  function* waiting() {
    for (const hash of wanted) if (wanted.delete(hash) && due.has(hash)) yield hash;
    yield* due;
  }

  function step() {
    pause = undefined;
    if (!isSettled()) return;
    const deadline = performance.now() + SLICE_MS;
    for (const hash of waiting()) {
      if (running.size >= AT_ONCE) break;
      due.delete(hash);
      try {
        // One that is running is looked at again when it ends.
        if (!running.has(hash)) start(hash);
      } catch (error) {
        fail(hash, error);
      }
      if (performance.now() > deadline && due.size > 0) return poke();
    }
    onChange();
  }

  function poke() {
    if (due.size > 0 && !closing.signal.aborted) pause ??= setImmediate(step);
  }

  function mark(hash: string) {
    due.add(hash);
    poke();
  }

  function findDropped() {
    const found = isSettled() ? uses.dropped().filter(onRelay) : [];
    dropped = new Set(found.filter((hash) => suspected.has(hash)));
    suspected = new Set(found);
    dropped.forEach(mark);
  }

  const dropTimer = setInterval(findDropped, DROP_CHECK_MS).unref();
  const subscriptions = [
    attachments.onUseChanged((hash) => {
      suspected.delete(hash);
      dropped.delete(hash);
      mark(hash);
    }),
    attachments.onWanted((hash) => wanted.add(hash)),
    blobs.onArrival(mark),
    rows.observe((ids) => [...ids].filter((id) => HASH_PATTERN.test(id)).forEach(mark)),
  ];

  return {
    poke,
    remaining: () => due.size + running.size,
    trouble: () => [...setbacks.values()].find(({ trouble }) => trouble)?.trouble,
    retryNow: () => [...setbacks.keys()].forEach(retry),
    /** For a relay that has lost something: what this device has, it checks and sends again. */
    distrustRelay: () =>
      space.batch(() =>
        rows.filter(({ id }) => blobs.has(id)).forEach(({ id }) => rows.delete(id)),
      ),
    close() {
      closing.abort();
      clearImmediate(pause);
      clearInterval(dropTimer);
      setbacks.forEach(({ timer }) => clearTimeout(timer));
      subscriptions.forEach((unsubscribe) => unsubscribe());
    },
  };
}
