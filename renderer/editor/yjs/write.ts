// Writes the editor's transactions to Yjs. y-prosemirror would compare the two documents, and
// could not tell a move from a deletion and an insertion.
import type { Node } from 'prosemirror-model';
import type { Transaction } from 'prosemirror-state';
import { Mapping, ReplaceStep } from 'prosemirror-transform';
import type { ProsemirrorBinding } from 'y-prosemirror';
import type * as Y from 'yjs';
import { toBlocks, toTree } from '../../../shared/richtext/fragment.js';
import { sharedEnds } from '../../../shared/workspace/content/diff/sequence.js';
import {
  pathInside,
  tokenBefore,
  tokensOf,
  trimChange,
  type Change,
} from '../../../shared/workspace/content/moves/changes.js';
import { ancestorsOf, liveElements } from '../../../shared/workspace/content/moves/lines.js';
import { pairByText } from '../../../shared/workspace/content/moves/pair-by-text.js';
import { assignSources, createPairing } from '../../../shared/workspace/content/moves/pairing.js';
import { createRecorder } from '../../../shared/workspace/content/moves/recorder.js';
import {
  leavesOf,
  readBlocks,
  readElement,
  type Run,
} from '../../../shared/workspace/content/moves/tree.js';
import { writeBlocks } from '../../../shared/workspace/content/moves/write-blocks.js';
import { typeInLine } from '../../../shared/workspace/content/moves/type-in-line.js';
import { forEachDeletedType } from '../../../shared/workspace/yjs/transactions.js';
import { isTyping } from '../undo-steps.js';
import { elementAround } from './anchors.js';
import { blocksToPaste, cutPartsOf, type Clipboard } from './clipboard.js';
import { editorLeaves, pairBySteps, pairLeftovers } from './pair-steps.js';

/** Tells y-prosemirror which node each changed element now stands for. */
function updateMapping(binding: ProsemirrorBinding, element: Y.XmlFragment, node: Node) {
  if (binding.mapping.get(element) === node) return;
  binding.mapping.set(element, node);
  const nodes = node.children.filter(({ isText }) => !isText);
  liveElements(element).forEach((child, index) =>
    updateMapping(binding, child, nodes[index] as Node),
  );
}

/** The quick way for one keystroke. Returns nothing if the change needs `writeSteps`. */
function writeTyping(transaction: Y.Transaction, binding: ProsemirrorBinding, tr: Transaction) {
  const [step] = tr.steps;
  if (!(step instanceof ReplaceStep) || step.slice.content.childCount > 1) return undefined;
  const line = elementAround(binding.type, tr.before, step.from);
  const $from = tr.doc.resolve(step.from);
  const typed = step.slice.content.firstChild;
  const run = typed ? (toTree(typed) as Run) : { text: '', style: {} };
  const range = { from: $from.parentOffset, to: $from.parentOffset + step.to - step.from };
  const recorder = createRecorder(transaction, 'edit');
  const done = line && typeInLine(recorder, line, range, run);
  if (!done) return undefined;
  recorder.finish();
  [binding.type, ...ancestorsOf(line), line].forEach((element, depth) => {
    binding.mapping.set(element, $from.node(depth));
  });
  return { left: done.left, before: done.removed, after: done.inserted };
}

/** The innermost parent whose children hold all that differs, and those children. */
function findChangedBlocks(parent: Y.XmlFragment, before: Node, after: Node, start: number) {
  const { start: from, end: sharedAtEnd } = sharedEnds(before.children, after.children);
  let pos = start;
  for (let index = 0; index < from; index += 1) pos += before.child(index).nodeSize;
  const oldNodes = before.children.slice(from, before.childCount - sharedAtEnd);
  const newNodes = after.children.slice(from, after.childCount - sharedAtEnd);
  const [old] = oldNodes;
  const [next] = newNodes;
  const isInside = old && next && oldNodes.length + newNodes.length === 2 && old.sameMarkup(next);
  if (!isInside || old.isTextblock || old.isLeaf) return { parent, from, pos, oldNodes, newNodes };
  return findChangedBlocks(parent.get(from) as Y.XmlElement, old, next, pos + 1);
}

/** Writes any change: it pairs the new blocks with the old, writes them, and records what moved. */
function writeSteps(
  transaction: Y.Transaction,
  { type: fragment }: ProsemirrorBinding,
  transactions: readonly Transaction[],
  clipboard: Clipboard,
): Change {
  const { before } = transactions[0] as Transaction;
  const { doc } = transactions.at(-1) as Transaction;
  const events = transactions.map((tr) => tr.getMeta('uiEvent') as unknown);
  const recorder = createRecorder(transaction, 'edit', { isCut: events.includes('cut') });

  // The editor shows an empty line for a note that has no blocks.
  const matchesEditor = fragment.length === before.childCount;
  const { parent, from, pos, oldNodes, newNodes } = matchesEditor
    ? findChangedBlocks(fragment, before, doc, 0)
    : { parent: fragment, from: 0, pos: 0, oldNodes: [], newNodes: doc.children };
  const to = matchesEditor ? from + oldNodes.length : Infinity;
  const held = matchesEditor
    ? liveElements(parent)
        .slice(from, to)
        .map((each) => readElement(each))
    : readBlocks(fragment);

  const cut = events.includes('paste') ? blocksToPaste(clipboard, recorder.lineage()) : [];
  const blocks = toBlocks(newNodes);
  const pairing = createPairing([...held, ...cut], blocks);
  const oldLeaves = editorLeaves(oldNodes, pos);
  if (matchesEditor) {
    const mapping = new Mapping(transactions.flatMap((tr) => tr.mapping.maps));
    pairBySteps(pairing, oldLeaves, editorLeaves(newNodes, pos), mapping);
  } else {
    pairByText(pairing);
  }
  const heldCount = leavesOf(held).length;
  const isFromCut = pairLeftovers(pairing, pairing.before.leaves.slice(heldCount));
  if (!isFromCut) pairLeftovers(pairing, pairing.before.leaves.slice(0, heldCount));
  assignSources(pairing);

  const first = liveElements(parent)[from];
  const oldLeft = first && tokenBefore(first);
  const path = pathInside(parent);
  const written = writeBlocks(recorder, parent, blocks, { from, to });
  recorder.finish();
  const isPaste = recorder.record.spans.some(({ kind }) => kind === 'pasted');
  if (isPaste) clipboard.isUsed = true;
  if (events.includes('cut')) {
    clipboard.blocks = cutPartsOf(held, recorder.lineage());
    clipboard.isUsed = false;
  }
  return trimChange({
    left: first ? oldLeft : written[0] && tokenBefore(written[0]),
    before: tokensOf(held, path),
    after: tokensOf(
      written.map((element) => readElement(element)),
      path,
    ),
    isPaste,
  });
}

/**
 * Writes consecutive transactions to the fragment, which must hold the document that the first
 * started from.
 */
export function writeTransactions(
  transaction: Y.Transaction,
  binding: ProsemirrorBinding,
  transactions: readonly Transaction[],
  clipboard: Clipboard,
): Change {
  const last = transactions.at(-1) as Transaction;
  const isKeystroke =
    transactions.length === 1 && last.getMeta('uiEvent') === undefined && isTyping(last);
  const typed = isKeystroke && writeTyping(transaction, binding, last);
  if (typed) return typed;

  const change = writeSteps(transaction, binding, transactions, clipboard);
  forEachDeletedType(transaction, (type) => binding.mapping.delete(type as Y.XmlFragment));
  updateMapping(binding, binding.type, last.doc);
  return change;
}
