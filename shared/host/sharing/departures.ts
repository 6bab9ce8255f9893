// After a move to another relay, this tells those who are still on the old one. It leaves a signed
// announcement in the personal space and in each of one's own shares there. moving.ts follows those.
// It also marks there the keys that have been replaced.
import { openEntry, sealAnnouncement } from '../../workspace/sync/entries.js';
import { deriveKeys } from '../../workspace/sync/keys.js';
import { inRoom, isRefusedWith, type OpenRoom } from '../../workspace/sync/one-off-connection.js';
import { CLOSE } from '../../workspace/sync/protocol.js';
import { isOnThisComputer, type RelayTarget } from '../../workspace/sync/relay-address.js';
import type { SharingContext } from './context.js';
import { ownerKeyOf, readMove, signStatement, type Move, type Signer } from './owner-statements.js';
import { isSameRelay } from './relay-checks.js';
import type { Departure } from './vault.js';

const LONGEST_ANNOUNCEMENT = 2048;
const RETRY_MS = 10 * 60 * 1000;
const DAY_MS = 24 * 60 * 60 * 1000;
const GIVE_UP_AFTER_MS = 30 * DAY_MS;
/** How long a caller waits for an old relay. After a day, it is likely to be gone for good. */
const PATIENCE_MS = { firstDay: 5000, later: 1000 };

export type Departures = {
  /** Tells one old relay. Rejects if it cannot be reached. */
  tell: (departure: Departure) => Promise<void>;
  /** Tries each old relay that has not been told yet. It waits a few seconds at most, and never rejects. */
  tellAll: () => Promise<void>;
  /** As `tellAll`, in the background, unless that was tried a short time ago. */
  tellAllSoon: () => void;
  /** An old relay that could not be reached at the last try. */
  untoldRelay: () => string | null;
};

export function createDepartures(context: SharingContext): Departures {
  const { storage, vault, relay, retirement, network, signal, onChange } = context;
  const { scheduler, now } = storage;
  const unreachable = new Set<string>();
  let running: Promise<void> | undefined;
  let retryAt = 0;

  const pending = () => vault.account.departures ?? [];

  /** Resolves to the moves that were announced in the signer's space before. */
  async function announce(old: RelayTarget, signer: Signer, move: Move): Promise<Move[]> {
    const keys = deriveKeys(signer.secret);
    const statement = signStatement(signer, { kind: 'moved', ...move });

    async function readAndWrite({ entries, write }: OpenRoom) {
      await write([sealAnnouncement(keys, statement)], []);
      const short = entries.filter(({ sealed }) => sealed.length < LONGEST_ANNOUNCEMENT);
      return short.flatMap(({ sealed }) => {
        const entry = openEntry(keys, sealed);
        return (entry.kind === 'announcement' && readMove(entry.bytes, ownerKeyOf(signer))) || [];
      });
    }

    try {
      return await inRoom({ relay: old, keys, room: 0 }, signal, readAndWrite);
    } catch (error) {
      const isGone =
        isRefusedWith(error, CLOSE.unknownSpace) || isRefusedWith(error, CLOSE.spaceClosed);
      if (isGone) return [];
      throw error;
    }
  }

  /**
   * Another of one's devices moved at the same time, to another relay. The device that notices has
   * the last word: it announces its own move again, as the later one, on both of those relays.
   */
  async function overrule(rival: Move, { relay: old, signers }: Departure) {
    const leftAt = Math.max(rival.at, vault.account.movedAt ?? 0) + 1;
    const added = [old, { url: rival.to }].map((each) => ({
      relay: each,
      leftAt,
      signers,
      retiring: [],
    }));
    await vault.update(({ departures = [] }) => ({
      movedAt: leftAt,
      departures: [...departures, ...added],
    }));
  }

  async function tell(departure: Departure) {
    const { relay: oldAddress, leftAt, signers, retiring, chosenAfter = Infinity } = departure;
    const present = relay.address();
    const to = relay.publicUrl();
    if (!present || !to) return;
    // With no access token, a space that the old relay never had is not added to it.
    const old = { url: oldAddress.url, network };
    // Another way to the same relay, such as through a tunnel, may suit this device alone.
    if (await isSameRelay({ ...present, network }, old, vault.account.secret, signal)) return;
    for (const each of retiring) await retirement.markEnded({ ...oldAddress, network }, each);

    if (signers.length > 0 && isOnThisComputer(to) && !isOnThisComputer(old.url)) {
      throw new Error('Other computers cannot reach that address.');
    }
    const at = Math.max(leftAt, vault.account.movedAt ?? 0);
    const earlier: Move[] = [];
    for (const signer of signers) earlier.push(...(await announce(old, signer, { to, at })));
    const rival = earlier.find((move) => move.at > chosenAfter && move.to !== to);
    if (rival) await overrule(rival, departure);
  }

  async function tellOrKeep(departure: Departure) {
    const { url } = departure.relay;
    try {
      await tell(departure);
    } catch {
      unreachable.add(url);
      if (now() - departure.leftAt < GIVE_UP_AFTER_MS) return;
    }
    unreachable.delete(url);
    await vault.update(({ departures = [] }) => ({
      departures: departures.filter((each) => each !== departure),
    }));
  }

  async function tellEach() {
    retryAt = scheduler.now() + RETRY_MS;
    const tried = new Set<Departure>();
    const untried = () => pending().filter((each) => !tried.has(each));
    // Telling one relay can add others.
    while (untried().length > 0) {
      const batch = untried();
      for (const each of batch) tried.add(each);
      await Promise.allSettled(batch.map(tellOrKeep));
    }
    if (pending().length === 0) retryAt = 0;
    running = undefined;
    onChange();
  }

  async function tellAll() {
    if (pending().length === 0) return;
    running ??= tellEach();
    const isRecent = pending().some(({ leftAt }) => now() - leftAt < DAY_MS);
    const patienceMs = isRecent ? PATIENCE_MS.firstDay : PATIENCE_MS.later;
    await Promise.race([running, scheduler.wait(patienceMs, { isBackground: true })]);
  }

  return {
    tell,
    tellAll,
    tellAllSoon() {
      if (scheduler.now() >= retryAt) void tellAll();
    },
    untoldRelay() {
      const untold = pending().find(
        (each) => each.signers.length > 0 && unreachable.has(each.relay.url),
      );
      return untold?.relay.url ?? null;
    },
  };
}
