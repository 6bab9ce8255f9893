// Pairs old and new content by comparing their text, for callers that do not know which edits were
// made. When in doubt, it finds no move: if a new word were wrongly paired with an old word, it
// would be lost when someone else deleted the old word.
import { diffSequences } from '../diff/sequence.js';
import { diffWords, wordSimilarity, wordsOf } from '../diff/words.js';
import { findContaining, pair, pairLeaves, type Flat, type Leaf, type Pairing } from './pairing.js';

/** Lines that differ, between lines that do not. */
type Hunk = { from: Leaf[]; to: Leaf[] };

/** Past this many possible pairs, no more edited lines or phrases are looked for. */
const MAX_PAIRINGS = 10_000;
const MIN_SIMILARITY = 0.5;
/** In characters. */
const SHORTEST_PHRASE = 10;

const leafText = ({ text }: Flat, { start, end }: Leaf) => text.slice(start, end);

/** Equal for two leaves of one kind with the same text, files and links. */
function signatureOf(flat: Flat, leaf: Leaf) {
  const files = leaf.element.children.map(({ style }) => style.hash ?? style.noteId ?? '').join('');
  return `${leaf.element.name} ${files} ${leafText(flat, leaf)}`;
}

/** Pairs the leaves that are equal and still in order. Returns the rest. */
function pairUnchanged(pairing: Pairing): Hunk[] {
  const { before, after } = pairing;
  const keysOf = (flat: Flat) => flat.leaves.map((leaf) => signatureOf(flat, leaf));
  const hunks: Hunk[] = [];
  let from = 0;
  let to = 0;
  function pairUpTo(index: number) {
    while (from < index) {
      pairLeaves(pairing, before.leaves[from] as Leaf, after.leaves[to] as Leaf);
      from += 1;
      to += 1;
    }
  }
  for (const { index, removed, inserted } of diffSequences(keysOf(before), keysOf(after))) {
    pairUpTo(index);
    hunks.push({
      from: before.leaves.slice(from, from + removed),
      to: after.leaves.slice(to, to + inserted.length),
    });
    from += removed;
    to += inserted.length;
  }
  pairUpTo(before.leaves.length);
  return hunks;
}

function pairMoved(pairing: Pairing, from: readonly Leaf[], to: readonly Leaf[]) {
  const byKey = new Map<string, Leaf[]>();
  for (const leaf of from.filter(({ start, end }) => end > start).reverse()) {
    const alike = byKey.get(signatureOf(pairing.before, leaf)) ?? [];
    byKey.set(signatureOf(pairing.before, leaf), alike);
    alike.push(leaf);
  }
  for (const leaf of to) {
    const old = byKey.get(signatureOf(pairing.after, leaf))?.pop();
    if (old) pairLeaves(pairing, old, leaf);
  }
}

function joinLeaves(flat: Flat, leaves: readonly Leaf[]) {
  let text = '';
  const parts = leaves.map((leaf) => {
    const start = text.length;
    text += `${leafText(flat, leaf)}\n`;
    return { leaf, start, end: text.length - 1 };
  });
  return { text, parts };
}

/**
 * Pairs the words of lines in order, which finds splits and joins.
 * @param isSure the lines are known to belong together, however few words they share
 */
function pairWords(pairing: Pairing, { from, to }: Hunk, { isSure = false } = {}) {
  if (from.length === 0 || to.length === 0) return;
  const before = joinLeaves(pairing.before, from);
  const after = joinLeaves(pairing.after, to);
  /** What an old and a new leaf share. Each stretch is an old index, a new index and a length. */
  type Overlap = { old: Leaf; leaf: Leaf; size: number; stretches: [number, number, number][] };
  const overlaps = new Map<string, Overlap>();
  let oldIndex = 0;
  let index = 0;

  function keepUpTo(end: number) {
    while (oldIndex < end) {
      const old = findContaining(before.parts, oldIndex);
      const part = findContaining(after.parts, index);
      const length = Math.min(end - oldIndex, old.end - oldIndex, part.end - index);
      const key = `${old.start} ${part.start}`;
      const overlap = overlaps.get(key) ?? {
        old: old.leaf,
        leaf: part.leaf,
        size: 0,
        stretches: [],
      };
      overlaps.set(key, overlap);
      overlap.size += after.text.slice(index, index + length).trim().length;
      overlap.stretches.push([
        old.leaf.start + oldIndex - old.start,
        part.leaf.start + index - part.start,
        length,
      ]);
      oldIndex += Math.max(length, 1);
      index += Math.max(length, 1);
    }
  }

  for (const edit of diffWords(before.text, after.text)) {
    keepUpTo(edit.index);
    oldIndex += edit.removed;
    index += edit.inserted.length;
  }
  keepUpTo(before.text.length);

  for (const { old, leaf, size, stretches } of overlaps.values()) {
    const shorter = Math.min(old.end - old.start, leaf.end - leaf.start);
    if (!isSure && (size === 0 || size < shorter * MIN_SIMILARITY)) continue;
    for (const stretch of stretches) pair(pairing, ...stretch);
  }
}

/** The same hunk, with only the lines in which no character has been paired yet. */
function unpaired({ isTaken, sources }: Pairing, { from, to }: Hunk): Hunk {
  return {
    from: from.filter(({ start, end }) => !isTaken.subarray(start, end).includes(1)),
    to: to.filter(({ start, end }) => sources.subarray(start, end).every((source) => source < 0)),
  };
}

function pairMovedAndEdited(pairing: Pairing, { from, to }: Hunk) {
  if (from.length * to.length > MAX_PAIRINGS) return;
  const olds = new Map(from.map((leaf) => [leaf, wordsOf(leafText(pairing.before, leaf))]));
  for (const leaf of to) {
    const words = wordsOf(leafText(pairing.after, leaf));
    const [best] = [...olds]
      .map(([old, oldWords]) => ({ old, score: wordSimilarity(oldWords, words) }))
      .sort((a, b) => b.score - a.score);
    if (!best || best.score <= MIN_SIMILARITY + 0.01) continue;
    olds.delete(best.old);
    pairWords(pairing, { from: [best.old], to: [leaf] }, { isSure: true });
  }
}

/** The stretches of some leaves' text in which `isFree` holds for every index. */
export function unpairedStretches(
  flat: Flat,
  leaves: readonly Leaf[],
  isFree: (index: number) => boolean,
) {
  const stretches: { start: number; text: string }[] = [];
  for (const leaf of leaves) {
    let start = leaf.start;
    while (start < leaf.end) {
      let end = start;
      while (end < leaf.end && isFree(end)) end += 1;
      if (end > start) stretches.push({ start, text: flat.text.slice(start, end) });
      start = end + 1;
    }
  }
  return stretches;
}

function pairMovedPhrases(pairing: Pairing, { from, to }: Hunk) {
  const { before, after, sources, isTaken } = pairing;
  const removed = unpairedStretches(before, from, (index) => isTaken[index] === 0);
  const added = unpairedStretches(after, to, (index) => sources[index] === -1);
  if (removed.length * added.length > MAX_PAIRINGS) return;
  for (const { start, text } of removed) {
    const phrase = text.trim();
    if (phrase.length < SHORTEST_PHRASE) continue;
    const at = added.findIndex((each) => each.text.includes(phrase));
    const [stretch] = at < 0 ? [] : added.splice(at, 1);
    if (!stretch) continue;
    pair(
      pairing,
      start + text.indexOf(phrase),
      stretch.start + stretch.text.indexOf(phrase),
      phrase.length,
    );
  }
}

/** Pairs the surest matches first. Each later step looks only at what is still unpaired. */
export function pairByText(pairing: Pairing) {
  const hunks = pairUnchanged(pairing);
  const all = { from: hunks.flatMap(({ from }) => from), to: hunks.flatMap(({ to }) => to) };
  pairMoved(pairing, all.from, all.to);
  for (const hunk of hunks) pairWords(pairing, unpaired(pairing, hunk));
  pairMovedAndEdited(pairing, unpaired(pairing, all));
  pairMovedPhrases(pairing, all);
  // What is left was rewritten in place, and may still share a few words.
  for (const hunk of hunks) {
    const { from, to } = unpaired(pairing, hunk);
    if (from.length !== to.length) continue;
    for (const [at, leaf] of to.entries()) {
      pairWords(pairing, { from: [from[at] as Leaf], to: [leaf] }, { isSure: true });
    }
  }
}
