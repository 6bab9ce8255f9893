import type * as Y from 'yjs';
import { pairByText } from './pair-by-text.js';
import { assignSources, createPairing } from './pairing.js';
import { createRecorder } from './recorder.js';
import { readBlocks, type Element } from './tree.js';
import { writeBlocks } from './write-blocks.js';

/** Makes a fragment hold `blocks`. It changes only what differs, and records what has moved. */
export function rewrite(fragment: Y.XmlFragment, blocks: Element[]) {
  const pairing = createPairing(readBlocks(fragment), blocks);
  pairByText(pairing);
  assignSources(pairing);
  (fragment.doc as Y.Doc).transact((transaction) => {
    const recorder = createRecorder(transaction, 'edit');
    writeBlocks(recorder, fragment, blocks);
    recorder.finish();
  });
}
