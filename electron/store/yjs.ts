import * as Y from 'yjs';
import { createYDoc, seedTimeline } from '../../shared/workspace/index.js';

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

export const isWaitingForUpdates = ({ store }: Y.Doc) =>
  store.pendingStructs !== null || store.pendingDs !== null;

/** What `ours` has that `theirs` lacks, as an update, or `undefined` if it has nothing more. */
export function missingFrom(theirs: Y.Doc, ours: Y.Doc) {
  const missing = Y.encodeStateAsUpdate(ours, Y.encodeStateVector(theirs));
  const before = Y.snapshot(theirs);
  const isKnown = !isWaitingForUpdates(ours) && Y.snapshotContainsUpdate(before, missing);
  return isKnown ? undefined : missing;
}
