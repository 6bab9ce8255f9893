// Finds a hosting computer again after its address has changed. A device that cannot reach its relay
// asks the local network by a name that only the space's members can derive. The host answers with a
// signed statement of its address, as if it had moved there.
import { factOf } from '../../notes/shares.js';
import { PERSONAL_SPACE } from '../../notes/space-ids.js';
import type { SpaceId } from '../../notes/workspace.js';
import { deriveKeys, type SpaceKeys } from '../../workspace/sync/keys.js';
import { isOnLocalNetwork, isOnThisComputer } from '../../workspace/sync/relay-address.js';
import type { AnswerSearch, Hosting } from '../ports/hosting.js';
import type { SharingContext } from './context.js';
import type { Moving } from './moving.js';
import type { NotesSync } from './notes-sync.js';
import { readMove, signStatement } from './owner-statements.js';

const DAY_MS = 24 * 60 * 60 * 1000;
const SEARCH_INTERVAL_MS = 10_000;

/** It changes each day, so that a network cannot recognise a device by it. */
function searchName(keys: SpaceKeys, time: number) {
  return keys.fileRoom('search', Math.floor(time / DAY_MS));
}

function mayHaveLostHost(sync: NotesSync) {
  const url = sync.relayUrl;
  const mayBeHosted = url.startsWith('ws:') && isOnLocalNetwork(url) && !isOnThisComputer(url);
  // An attempt to connect to an address that nobody has can take many seconds to fail.
  return mayBeHosted && !sync.isLive();
}

/** The hosting side. */
export function createSearchAnswers(context: SharingContext): AnswerSearch {
  const { storage, vault, relay, memberships, shareKeys } = context;

  function isOwnName(name: string, keys: SpaceKeys) {
    const today = storage.now();
    return [today - DAY_MS, today, today + DAY_MS].some((time) => searchName(keys, time) === name);
  }

  return (name) => {
    const to = relay.publicUrl();
    const keys = memberships
      .all({ isOwnOnly: true })
      .find((sync) => isOwnName(name, sync.keys))?.keys;
    if (!to || !keys) return undefined;
    const signers = [{ secret: vault.account.secret, ownerSalt: '' }, ...shareKeys.ownSigners()];
    const signer = signers.find(({ secret }) => deriveKeys(secret).publicId === keys.publicId);
    if (!signer) return undefined;
    return keys.seal('statement', signStatement(signer, { kind: 'moved', to, at: storage.now() }));
  };
}

/** The searching side. */
export function createHostFinder(context: SharingContext, moving: Moving, hosting: Hosting) {
  const { storage, vault, memberships, restart } = context;
  const { spaces, scheduler, now } = storage;
  let nextSearchAt = 0;

  async function searchFor(sync: NotesSync, ownerKey: string | undefined, movedAt = 0) {
    const answers = await hosting.search(searchName(sync.keys, now()));
    const moves = answers.flatMap((sealed) => {
      const signed = sync.keys.open('statement', sealed);
      return (signed && readMove(signed, ownerKey)) ?? [];
    });
    const [latest] = moves.sort((a, b) => b.at - a.at);
    return latest && latest.at > movedAt && latest.to !== sync.relayUrl ? latest : undefined;
  }

  async function findOwnHost(sync: NotesSync) {
    const move = await searchFor(sync, undefined, vault.account.movedAt);
    if (!move || memberships.get(PERSONAL_SPACE) !== sync) return false;
    await vault.update(({ relay }) => ({ relay: { ...relay, url: move.to }, movedAt: move.at }));
    await restart();
    return true;
  }

  async function findHostOf(id: SpaceId) {
    const sync = memberships.get(id);
    if (!sync || !mayHaveLostHost(sync)) return false;
    if (id === PERSONAL_SPACE) return findOwnHost(sync);
    const share = spaces.shares().get(id);
    const ownerKey = share && factOf(share, 'ownerKey');
    const move = ownerKey && (await searchFor(sync, ownerKey, share.keys[0]?.movedAt));
    if (!move || memberships.get(id) !== sync) return false;
    moving.followShare(share, move);
    return true;
  }

  /** Resolves to whether any space has a new address now. */
  async function search() {
    nextSearchAt = scheduler.now() + SEARCH_INTERVAL_MS;
    const results = await Promise.all(memberships.spaceIds().map(findHostOf));
    return results.includes(true);
  }

  return {
    search,
    /** As `search`, in the background, unless there was one a short time ago. */
    searchSoon() {
      if (scheduler.now() < nextSearchAt || !memberships.all().some(mayHaveLostHost)) return;
      search().catch((error: unknown) => console.error('Could not look for the relay:', error));
    },
  };
}
