// Pairs old and new content when all that is known is how each reads. It errs towards finding no
// move: a word wrongly taken for an old one would go if someone else deleted that.
import { diffLines } from '../diff.js';
import { diffWords, likeness, wordsOf } from '../words.js';
import { holderOf, pair, pairLeaves, type Flat, type Leaf, type Pairing } from './pairing.js';

/** Lines that differ, between lines that do not. */
type Hunk = { from: Leaf[]; to: Leaf[] };

/** Past this many possible pairs, no more edited lines or phrases are looked for. */
const MAX_PAIRINGS = 10_000;
const LIKE_ENOUGH = 0.5;
/** In characters. */
const SHORTEST_PHRASE = 10;

const textIn = ({ text }: Flat, { start, end }: Leaf) => text.slice(start, end);

function keyOf(flat: Flat, leaf: Leaf) {
  const files = leaf.element.children.map(({ style }) => style.hash ?? style.noteId ?? '').join('');
  return `${leaf.element.name} ${files} ${textIn(flat, leaf)}`;
}

function pairUnchanged(pairing: Pairing): Hunk[] {
  const { before, after } = pairing;
  const keysOf = (flat: Flat) => flat.leaves.map((leaf) => keyOf(flat, leaf));
  const hunks: Hunk[] = [];
  let from = 0;
  let to = 0;
  function pairUpTo(index: number) {
    while (from < index) {
      pairLeaves(pairing, before.leaves[from++] as Leaf, after.leaves[to++] as Leaf);
    }
  }
  for (const { index, removed, inserted } of diffLines(keysOf(before), keysOf(after))) {
    pairUpTo(index);
    hunks.push({
      from: before.leaves.slice(from, (from += removed)),
      to: after.leaves.slice(to, (to += inserted.length)),
    });
  }
  pairUpTo(before.leaves.length);
  return hunks;
}

function pairMoved(pairing: Pairing, from: readonly Leaf[], to: readonly Leaf[]) {
  const byKey = new Map<string, Leaf[]>();
  for (const leaf of from.filter(({ start, end }) => end > start).reverse()) {
    const alike = byKey.get(keyOf(pairing.before, leaf)) ?? [];
    byKey.set(keyOf(pairing.before, leaf), alike);
    alike.push(leaf);
  }
  for (const leaf of to) {
    const old = byKey.get(keyOf(pairing.after, leaf))?.pop();
    if (old) pairLeaves(pairing, old, leaf);
  }
}

function join(flat: Flat, leaves: readonly Leaf[]) {
  let text = '';
  const parts = leaves.map((leaf) => {
    const start = text.length;
    text += `${textIn(flat, leaf)}\n`;
    return { leaf, start, end: text.length - 1 };
  });
  return { text, parts };
}

/** Pairs the words of lines in order, which finds splits and joins. */
function pairWords(pairing: Pairing, { from, to }: Hunk, { isSure = false } = {}) {
  if (from.length === 0 || to.length === 0) return;
  const before = join(pairing.before, from);
  const after = join(pairing.after, to);
  type Shared = { old: Leaf; leaf: Leaf; size: number; stretches: [number, number, number][] };
  const shared = new Map<string, Shared>();
  let oldIndex = 0;
  let index = 0;

  function keepUpTo(end: number) {
    while (oldIndex < end) {
      const old = holderOf(before.parts, oldIndex);
      const part = holderOf(after.parts, index);
      const length = Math.min(end - oldIndex, old.end - oldIndex, part.end - index);
      const key = `${old.start} ${part.start}`;
      const entry = shared.get(key) ?? { old: old.leaf, leaf: part.leaf, size: 0, stretches: [] };
      shared.set(key, entry);
      entry.size += after.text.slice(index, index + length).trim().length;
      entry.stretches.push([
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

  for (const { old, leaf, size, stretches } of shared.values()) {
    const shorter = Math.min(old.end - old.start, leaf.end - leaf.start);
    if (!isSure && (size === 0 || size < shorter * LIKE_ENOUGH)) continue;
    for (const stretch of stretches) pair(pairing, ...stretch);
  }
}

/** Those of a hunk's lines of which nothing has been paired. */
function unpaired({ isTaken, sources }: Pairing, { from, to }: Hunk): Hunk {
  return {
    from: from.filter(({ start, end }) => !isTaken.subarray(start, end).includes(1)),
    to: to.filter(({ start, end }) => sources.subarray(start, end).every((source) => source < 0)),
  };
}

function pairMovedAndEdited(pairing: Pairing, { from, to }: Hunk) {
  if (from.length * to.length > MAX_PAIRINGS) return;
  const olds = new Map(from.map((leaf) => [leaf, wordsOf(textIn(pairing.before, leaf))]));
  for (const leaf of to) {
    const words = wordsOf(textIn(pairing.after, leaf));
    const [best] = [...olds]
      .map(([old, oldWords]) => ({ old, score: likeness(oldWords, words) }))
      .sort((a, b) => b.score - a.score);
    if (!best || best.score <= LIKE_ENOUGH + 0.01) continue;
    olds.delete(best.old);
    pairWords(pairing, { from: [best.old], to: [leaf] }, { isSure: true });
  }
}

/** The stretches of some leaves for which `isFree` holds. */
export function freeStretches(
  flat: Flat,
  leaves: readonly Leaf[],
  isFree: (index: number) => boolean,
) {
  const stretches: { start: number; text: string }[] = [];
  for (const leaf of leaves) {
    for (let start = leaf.start, end = start; start < leaf.end; start = end += 1) {
      while (end < leaf.end && isFree(end)) end += 1;
      if (end > start) stretches.push({ start, text: flat.text.slice(start, end) });
    }
  }
  return stretches;
}

function pairMovedPhrases(pairing: Pairing, { from, to }: Hunk) {
  const { before, after, sources, isTaken } = pairing;
  const removed = freeStretches(before, from, (index) => isTaken[index] === 0);
  const added = freeStretches(after, to, (index) => sources[index] === -1);
  if (removed.length * added.length > MAX_PAIRINGS) return;
  for (const { start, text } of removed) {
    const phrase = text.trim();
    const at =
      phrase.length < SHORTEST_PHRASE ? -1 : added.findIndex((each) => each.text.includes(phrase));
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
