import type { Node } from 'prosemirror-model';
import * as Y from 'yjs';
import { writeProperties } from '../../../shared/notes/properties.js';
import { isKnownContent } from '../../../shared/richtext/compatibility.js';
import { readDocument, writeDocument } from '../../../shared/richtext/fragment.js';
import { parseProperties } from '../../../shared/richtext/front-matter.js';
import {
  mergeAndReplay,
  withPendingStructs,
} from '../../../shared/workspace/content/moves/merge.js';
import { recordList } from '../../../shared/workspace/content/moves/records.js';
import { plainTextOf } from '../../../shared/workspace/content/text.js';
import { diffWords } from '../../../shared/workspace/content/words.js';
import { createContentHandle } from '../../../shared/workspace/index.js';
import { applyAll, emptyDoc } from '../../../shared/workspace/yjs/updates.js';
import { writeContent, type NoteContent } from '../note-file/content.js';
import { hashOf } from './disk.js';
import { mergeBlock } from './merge-blocks.js';

export const fingerprintOf = (content: NoteContent) => hashOf(JSON.stringify(content));

const isTitleApart = (content: NoteContent) =>
  content.mode === 'richtext' && content.isTitleApart === true;

function patchText(text: Y.Text, target: string) {
  for (const { index, removed, inserted } of diffWords(plainTextOf(text), target).reverse()) {
    text.insert(index + removed, inserted);
    text.delete(index, removed);
  }
}

function patchDocument(fragment: Y.XmlFragment, before: Node, after: Node) {
  if (!before.eq(after)) writeDocument(fragment, mergeBlock(readDocument(fragment), before, after));
}

/** The fork is a replica that has been away. Only it can tell what of its edit the note's moves missed. */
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
 * Makes a file's change in a fork of the note as it was, in `state`, when the file said `before`.
 * Returns the fork, and the update that merges it into `live` if it changed.
 */
export function forkAndEdit(
  state: Uint8Array,
  before: NoteContent,
  after: NoteContent,
  live: Y.Doc,
) {
  const fork = createContentHandle(applyAll(emptyDoc('note'), [state], null));
  if (fingerprintOf(before) === fingerprintOf(after)) return { fork };
  const { current } = fork.timeline;
  if (!current || (current.mode === 'richtext' && !isKnownContent(current.fragment))) {
    throw new Error('Its note is from a newer version. Update Russet to take in this edit.');
  }

  const isAhead = [...fork.ydoc.store.clients.keys()].some(
    (client) => Y.getState(fork.ydoc.store, client) > Y.getState(live.store, client),
  );
  const updates: Uint8Array[] = [];
  fork.ydoc.on('update', (update: Uint8Array) => updates.push(update));
  fork.batch(() => {
    if (current.mode === 'richtext' && before.mode === 'richtext' && after.mode === 'richtext') {
      patchDocument(current.fragment, before.doc, after.doc);
    } else if (current.mode === 'text' && after.mode === 'text') {
      patchText(current.text, after.text);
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
