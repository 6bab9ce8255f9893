import * as Y from 'yjs';
import { fromBase64, toBase64 } from '../bytes.js';
import { createYDoc, seedTimeline } from '../index.js';

/** Applies updates in one remote transaction, and returns the doc. */
export function applyAll(ydoc: Y.Doc, updates: readonly Uint8Array[], origin: unknown) {
  Y.transact(ydoc, () => updates.forEach((update) => Y.applyUpdate(ydoc, update)), origin, false);
  return ydoc;
}

/**
 * A new doc to which stored updates can be applied. A body's doc starts with the first timeline
 * entry, because that entry is never stored.
 */
export function emptyDoc(doc: string) {
  const ydoc = createYDoc();
  if (doc !== 'workspace') seedTimeline(ydoc, 'richtext');
  return ydoc;
}

/**
 * Whether Yjs can safely apply an update. Yjs applies an update while it reads it, so a malformed
 * update would be left half applied. Yjs also assumes two things that are checked here: that no
 * range of clocks is empty or too large to count, and that an item refers to its own author's ids
 * only if they are earlier than the item.
 */
export function isValidUpdate(update: Uint8Array) {
  const refersOnlyBackwards = ({ id, origin, rightOrigin, parent }: Y.Item) =>
    [origin, rightOrigin, parent].every(
      (to) => !(to instanceof Y.ID) || to.client !== id.client || to.clock < id.clock,
    );
  const isSpan = (clock: number, length: number) =>
    length > 0 && Number.isSafeInteger(clock + length);
  try {
    const { structs, ds } = Y.decodeUpdate(update);
    return (
      structs.every(({ id, length }) => isSpan(id.clock, length)) &&
      structs.every((each) => !(each instanceof Y.Item) || refersOnlyBackwards(each)) &&
      [...ds.clients.values()].flat().every(({ clock, len }) => isSpan(clock, len))
    );
  } catch {
    return false;
  }
}

/** Whether a doc holds back structs or deletions, because what they refer to has not arrived. */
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

/** A state vector in base64 that covers both `seen`, which is another, and all of a body. */
export function widenSeen(seen: string | undefined, body: Y.Doc) {
  const clocks = Y.decodeStateVector(Y.encodeStateVector(body));
  const earlier = seen === undefined ? [] : Y.decodeStateVector(fromBase64(seen));
  for (const [client, clock] of earlier) {
    clocks.set(client, Math.max(clock, clocks.get(client) ?? 0));
  }
  return toBase64(Y.encodeStateVector(clocks));
}

/** What `ours` has that `theirs` lacks, as an update, or `undefined` if it has nothing more. */
export function missingFrom(theirs: Y.Doc, ours: Y.Doc) {
  const missing = Y.encodeStateAsUpdate(ours, Y.encodeStateVector(theirs));
  const before = Y.snapshot(theirs);
  const isKnown = !isWaitingForUpdates(ours) && Y.snapshotContainsUpdate(before, missing);
  return isKnown ? undefined : missing;
}

/** A lower bound on the size of a doc's encoded state, in bytes. It is far quicker than encoding. */
export function leastSizeOf({ store }: Y.Doc) {
  let size = 0;
  for (const structs of store.clients.values()) {
    for (const struct of structs) {
      const content = struct instanceof Y.Item ? struct.content : undefined;
      // An item has at least a byte of flags, two that say where it is, and one of content.
      size += content ? 4 : 2;
      if (content instanceof Y.ContentString) {
        size += content.str.length;
      } else if (content instanceof Y.ContentType && content.type instanceof Y.XmlElement) {
        size += content.type.nodeName.length;
      }
    }
  }
  return size;
}
