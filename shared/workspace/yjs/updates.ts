import { fromBase64 } from 'lib0/buffer';
import * as Y from 'yjs';
import { createYDoc, seedTimeline } from '../index.js';

export function applyAll(ydoc: Y.Doc, updates: readonly Uint8Array[], origin: unknown) {
  Y.transact(ydoc, () => updates.forEach((update) => Y.applyUpdate(ydoc, update)), origin, false);
  return ydoc;
}

/** A note's body is stored without the first entry that every one starts from. */
export function emptyDoc(doc: string) {
  const ydoc = createYDoc();
  if (doc !== 'workspace') seedTimeline(ydoc, 'richtext');
  return ydoc;
}

/**
 * Whether Yjs can take an update. It applies as it reads, so a malformed one would be half applied,
 * and it assumes that no span is empty or endless, and that an item follows only what its author made earlier.
 */
export function isValidUpdate(update: Uint8Array) {
  const followsItsPast = ({ id, origin, rightOrigin, parent }: Y.Item) =>
    [origin, rightOrigin, parent].every(
      (to) => !(to instanceof Y.ID) || to.client !== id.client || to.clock < id.clock,
    );
  const isSpan = (clock: number, length: number) =>
    length > 0 && Number.isSafeInteger(clock + length);
  try {
    const { structs, ds } = Y.decodeUpdate(update);
    return (
      structs.every(({ id, length }) => isSpan(id.clock, length)) &&
      structs.every((each) => !(each instanceof Y.Item) || followsItsPast(each)) &&
      [...ds.clients.values()].flat().every(({ clock, len }) => isSpan(clock, len))
    );
  } catch {
    return false;
  }
}

export const isWaitingForUpdates = ({ store }: Y.Doc) =>
  store.pendingStructs !== null || store.pendingDs !== null;

/** Whether anything was added to a body after `seen`, a state vector in base64. */
export function hasEditsBeyond(body: Y.Doc, seen: string) {
  const known = new Map([
    ...Y.decodeStateVector(Y.encodeStateVector(emptyDoc('body'))),
    ...Y.decodeStateVector(fromBase64(seen)),
  ]);
  const held = Y.decodeStateVector(Y.encodeStateVector(body));
  return [...held].some(([client, clock]) => clock > (known.get(client) ?? 0));
}

/** What `ours` has that `theirs` lacks, as an update, or `undefined` if it has nothing more. */
export function missingFrom(theirs: Y.Doc, ours: Y.Doc) {
  const missing = Y.encodeStateAsUpdate(ours, Y.encodeStateVector(theirs));
  const before = Y.snapshot(theirs);
  const isKnown = !isWaitingForUpdates(ours) && Y.snapshotContainsUpdate(before, missing);
  return isKnown ? undefined : missing;
}
