// Merges an edit to a mirrored file into its note. The edit is made in a *fork*: a copy of the note
// as it was when the file was written. The fork is then merged like any device that has been
// offline.
import type { Node } from 'prosemirror-model';
import * as Y from 'yjs';
import { writeProperties } from '../../../shared/richtext/properties.js';
import { isKnownContent } from '../../../shared/richtext/compatibility.js';
import { readDocument, writeDocument } from '../../../shared/richtext/fragment.js';
import { parseProperties } from '../../../shared/richtext/front-matter.js';
import { diffWords } from '../../../shared/workspace/content/diff/words.js';
import {
  mergeAndReplay,
  withPendingStructs,
} from '../../../shared/workspace/content/moves/merge.js';
import { recordList } from '../../../shared/workspace/content/moves/records.js';
import { writeText } from '../../../shared/workspace/content/text.js';
import { clientsOf, nextClockOf } from '../../../shared/workspace/yjs/store.js';
import { applyAll, emptyDoc } from '../../../shared/workspace/yjs/updates.js';
import { bodyOf, writeContent, type NoteContent } from '../note-file/content.js';
import { hashOf } from './disk.js';
import { mergeBlock } from './merge-blocks.js';

export const fingerprintOf = (content: NoteContent) => hashOf(JSON.stringify(content));

const isTitleApart = (content: NoteContent) =>
  content.mode === 'richtext' && content.isTitleApart === true;

function patchDocument(fragment: Y.XmlFragment, before: Node, after: Node) {
  if (!before.eq(after)) writeDocument(fragment, mergeBlock(readDocument(fragment), before, after));
}

/**
 * Some text that the file's edit changed may have been moved in the note since the fork. Returns
 * the updates that repeat the edit at the text's new place. They are worked out on a copy of the
 * fork, because only the fork can tell which changes those moves had not seen.
 */
function replayOnCopy(fork: Y.Doc, live: Y.Doc) {
  if (!recordList(live)) return [];
  const copy = applyAll(emptyDoc('note'), [Y.encodeStateAsUpdate(fork)], null);
  const replays: Uint8Array[] = [];
  copy.on('update', (update: Uint8Array) => replays.push(withPendingStructs(copy, update)));
  const missing = Y.encodeStateAsUpdate(live, Y.encodeStateVector(fork));
  const { hasReplayed, error } = mergeAndReplay(copy, [missing], null);
  if (error) throw error;
  return hasReplayed ? replays : [];
}

/**
 * Forks the note from `state`, its Yjs state at the time when the file held `before`, and makes the
 * change from `before` to `after` in the fork. Returns the fork and, if anything changed, the
 * update that merges the change into `live`.
 */
export function forkAndEdit(
  state: Uint8Array,
  before: NoteContent,
  after: NoteContent,
  live: Y.Doc,
) {
  const fork = bodyOf(state);
  if (fingerprintOf(before) === fingerprintOf(after)) return { fork };
  const { current } = fork.timeline;
  if (!current || (current.mode === 'richtext' && !isKnownContent(current.fragment))) {
    throw new Error('Its note is from a newer version. Update Russet to take in this edit.');
  }

  // If the fork has changes that the note lacks, the edit may depend on them, so they are sent too.
  const isAhead = clientsOf(fork.ydoc).some(
    (client) => nextClockOf(fork.ydoc, client) > nextClockOf(live, client),
  );
  const updates: Uint8Array[] = [];
  fork.ydoc.on('update', (update: Uint8Array) => updates.push(update));
  fork.batch(() => {
    if (current.mode === 'richtext' && before.mode === 'richtext' && after.mode === 'richtext') {
      patchDocument(current.fragment, before.doc, after.doc);
    } else if (current.mode === 'text' && after.mode === 'text') {
      writeText(current.text, after.text, diffWords);
    } else {
      writeContent(fork, after);
    }
    if (before.yaml !== after.yaml) writeProperties(fork, parseProperties(after.yaml ?? ''));
    if (isTitleApart(before) !== isTitleApart(after)) {
      writeProperties(fork, { isTitleApart: isTitleApart(after) });
    }
  });
  if (updates.length === 0) return { fork };
  const update = isAhead
    ? Y.encodeStateAsUpdate(fork.ydoc, Y.encodeStateVector(live))
    : Y.mergeUpdates(updates);
  return { fork, update: Y.mergeUpdates([update, ...replayOnCopy(fork.ydoc, live)]) };
}
