import fastDiff from 'fast-diff';

/** Replace `removed` items at `index` of the old sequence by `inserted`. */
export type Edit<TInserted> = { index: number; removed: number; inserted: TInserted };

// A diff takes time in proportion to the square of how much differs. Past this many characters
// of difference, a stretch is replaced whole.
const MAX_DIFFERING = 6000;

const isLowSurrogate = (text: string, index: number) =>
  (text.charCodeAt(index) & 0xfc00) === 0xdc00;

function diffCharacters(before: string, after: string): Edit<string>[] {
  let [start, end] = sharedEnds(before, after);
  if (isLowSurrogate(before, start) || isLowSurrogate(after, start)) start = Math.max(0, start - 1);
  if (end > 0 && isLowSurrogate(before, before.length - end)) end -= 1;

  const from = before.slice(start, before.length - end);
  const to = after.slice(start, after.length - end);
  if (from.length + to.length > MAX_DIFFERING) {
    return [{ index: start, removed: from.length, inserted: to }];
  }
  // Semantic clean-up keeps a rewritten word whole, where chance letters would tie it to the old one.
  return collect(fastDiff(from, to, undefined, true), start);
}

function collect(parts: fastDiff.Diff[], offset: number) {
  const edits: Edit<string>[] = [];
  let index = offset;
  let open: Edit<string> | undefined;
  for (const [kind, text] of parts) {
    if (kind === fastDiff.EQUAL) {
      open = undefined;
    } else {
      if (!open) edits.push((open = { index, removed: 0, inserted: '' }));
      if (kind === fastDiff.INSERT) open.inserted += text;
      else open.removed += text.length;
    }
    if (kind !== fastDiff.INSERT) index += text.length;
  }
  return edits;
}

/** The edits, in order, that turn one list of lines into another. */
export function diffLines(before: readonly string[], after: readonly string[]): Edit<string[]>[] {
  // Each distinct line that both sides have stands as one character, and the others are left
  // out. Codes wrap before the surrogates, so every match is checked against the real lines.
  const inBefore = new Set(before);
  const codes = new Map<string, string>();
  for (const line of after) {
    if (inBefore.has(line) && !codes.has(line)) {
      codes.set(line, String.fromCharCode(codes.size % 0xd800));
    }
  }
  const shared = (lines: readonly string[]) =>
    lines.flatMap((line, at) => (codes.has(line) ? [at] : []));
  const [left, right] = [shared(before), shared(after)];
  const encode = (lines: readonly string[], kept: number[]) =>
    kept.map((at) => codes.get(lines[at] ?? '')).join('');

  const edits: Edit<string[]>[] = [];
  let [i, j, nextBefore, nextAfter] = [0, 0, 0, 0];
  function matchAt(atBefore: number, atAfter: number) {
    if (atBefore > nextBefore || atAfter > nextAfter) {
      const inserted = after.slice(nextAfter, atAfter);
      edits.push({ index: nextBefore, removed: atBefore - nextBefore, inserted });
    }
    [nextBefore, nextAfter] = [atBefore + 1, atAfter + 1];
  }
  for (const [kind, { length }] of fastDiff(encode(before, left), encode(after, right))) {
    for (let n = 0; kind === fastDiff.EQUAL && n < length; n += 1) {
      const [atBefore = 0, atAfter = 0] = [left[i + n], right[j + n]];
      if (before[atBefore] === after[atAfter]) matchAt(atBefore, atAfter);
    }
    if (kind !== fastDiff.INSERT) i += length;
    if (kind !== fastDiff.DELETE) j += length;
  }
  matchAt(before.length, after.length);
  return edits;
}

/** The edits, in order, that turn one text into another. None splits a surrogate pair. */
export function diffText(before: string, after: string): Edit<string>[] {
  if (before === after) return [];
  const [oldLines, newLines] = [before.split(/(?<=\n)/), after.split(/(?<=\n)/)];
  let [line, offset] = [0, 0];
  return diffLines(oldLines, newLines).flatMap(({ index, removed, inserted }) => {
    for (; line < index; line += 1) offset += oldLines[line]?.length ?? 0;
    const edits = diffCharacters(
      oldLines.slice(index, index + removed).join(''),
      inserted.join(''),
    );
    return edits.map((edit) => ({ ...edit, index: edit.index + offset }));
  });
}

/**
 * For each new line, the index of the old line that it continues (unchanged, or rewritten in
 * place), or `undefined` for a line that is new.
 */
export function alignLines(before: readonly string[], after: readonly string[]) {
  const sources: (number | undefined)[] = [];
  let next = 0;
  for (const { index, removed, inserted } of diffLines(before, after)) {
    while (next < index) sources.push(next++);
    const paired = pairUp(before.slice(index, index + removed), inserted);
    for (const at of paired) sources.push(at === undefined ? undefined : index + at);
    next += removed;
  }
  while (next < before.length) sources.push(next++);
  return sources;
}

/** Pairs lines in order. Where one side has more, a line is passed over if the next fits better. */
function pairUp(before: readonly string[], after: readonly string[]) {
  const paired: (number | undefined)[] = [];
  let i = 0;
  while (paired.length < after.length) {
    const j = paired.length;
    const surplus = after.length - j - (before.length - i);
    const fit = likeness(before[i], after[j]);
    if (i >= before.length || (surplus > 0 && likeness(before[i], after[j + 1]) > fit)) {
      paired.push(undefined);
    } else if (surplus < 0 && likeness(before[i + 1], after[j]) > fit) {
      i += 1;
    } else {
      paired.push(i++);
    }
  }
  return paired;
}

function likeness(a = '', b = '') {
  const [start, end] = sharedEnds(a, b);
  return start + end;
}

/** How many characters two texts share at their start, and how many more at their end. */
function sharedEnds(a: string, b: string): [number, number] {
  const shorter = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shorter && a[start] === b[start]) start += 1;
  while (end < shorter - start && a.at(-end - 1) === b.at(-end - 1)) end += 1;
  return [start, end];
}
