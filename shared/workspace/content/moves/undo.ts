import type * as Y from 'yjs';
import { createAligner, splitByHistory } from './align-runs.js';
import {
  isMarker,
  lastIdOf,
  sourceId,
  tokenBefore,
  tokensOf,
  trimChange,
  type Change,
  type Marker,
  type Token,
} from './changes.js';
import {
  ancestorsOf,
  elementIn,
  idOf,
  isLineName,
  isLive,
  itemAt,
  itemOf,
  keyOf,
  lineAround,
  liveElements,
  outermostDeleted,
  type Id,
} from './items.js';
import type { Lineage } from './lineage.js';
import { locate } from './places.js';
import { createRecorder } from './recorder.js';
import { revertChange, type RevertContext } from './revert.js';
import { readElement, splitRuns, type Element, type Node } from './tree.js';
import { markAsWaiting } from './waiting.js';
import { writeBlocks } from './write-blocks.js';
import { fitsIn } from './write-line.js';

const newLine = (path: Element[]): Marker => ({ name: 'paragraph', style: {}, children: [], path });

/** The block that an id is, or is in, whether or not it is deleted. */
function blockAt(lineage: Lineage, id: Id) {
  const item = itemAt(lineage.ydoc, lineage.latest(id));
  return lineAround(item) ?? elementIn(item);
}

/** The live token that stands for one which may have moved or gone. `isGone` if its line has too. */
function findLeft(lineage: Lineage, id: Id): { id?: Id; isGone?: boolean } {
  const latest = lineage.latest(id);
  if (isLive(lineage.ydoc, latest)) return { id: latest };
  const place = locate(lineage, { id, side: 'after' });
  if (place) return { id: place.after ?? idOf(place.line) };
  const block = blockAt(lineage, id);
  return { id: block && tokenBefore(outermostDeleted(block)), isGone: true };
}

/** The indexes of the top-level blocks from the first to the last that hold any of the ids. */
function findRange(lineage: Lineage, fragment: Y.XmlFragment, ids: Iterable<Id | undefined>) {
  const indexes = new Map(liveElements(fragment).map((block, index) => [block, index]));
  let from = Infinity;
  let to = 0;
  for (const id of ids) {
    const block = id && blockAt(lineage, id);
    if (id && (!block || itemOf(block).deleted)) continue;
    const index = block ? indexes.get(ancestorsOf(block)[0] ?? block) : 0;
    from = Math.min(from, index ?? Infinity);
    to = Math.max(to, (index ?? -1) + 1);
  }
  return { from: Math.min(from, to), to };
}

function* idsIn({ before, after }: Change) {
  for (const token of [...before, ...after]) {
    yield sourceId(token);
    if (isMarker(token)) yield* token.path.map(sourceId);
  }
}

/** Lines in a row whose paths name the same container share it. */
function toBlocks(tokens: readonly Token[], { keyOf: key, revive, containers }: RevertContext) {
  const blocks: Element[] = [];
  const open: { key: string; element: Element }[] = [];
  const used = new Set<string>();
  let line: Marker | undefined;

  function startLine(marker: Marker) {
    const keys = marker.path.map((container) => key(sourceId(container)));
    const shared = open.findIndex((each, depth) => each.key !== keys[depth]);
    if (shared >= 0) open.length = shared;
    for (const shell of marker.path.slice(open.length)) {
      const shellKey = keys[open.length] as string;
      const { name, style, source } = containers.get(shellKey) ?? revive(shell);
      const element = {
        name,
        style,
        children: [],
        source: used.has(shellKey) ? undefined : source,
      };
      used.add(shellKey);
      ((open.at(-1)?.element.children ?? blocks) as Node[]).push(element);
      open.push({ key: shellKey, element });
    }
    const started = { ...marker, children: [] };
    ((open.at(-1)?.element.children ?? blocks) as Node[]).push(started);
    return started;
  }

  for (const token of tokens) {
    if (isMarker(token)) {
      line = startLine(token);
      continue;
    }
    if (!line || !isLineName(line.name)) line = startLine(newLine(line?.path ?? []));
    // Someone's picture is in a line that would become code again.
    if (!fitsIn(line.name, token)) Object.assign(line, { name: 'paragraph', style: {} });
    line.children.push(token);
  }
  return blocks;
}

/**
 * Takes back changes that were made in this order, wherever their text has gone since.
 * Returns the change that this makes, unless nothing was left to take back.
 */
export function undoChanges(
  transaction: Y.Transaction,
  fragment: Y.XmlFragment,
  lineage: Lineage,
  given: readonly Change[],
) {
  const changes = given.map((change) => ({
    ...change,
    before: splitByHistory(lineage, change.before),
    after: splitByHistory(lineage, change.after),
  }));
  const lefts = new Map(
    changes.map((change) => [change, change.left && findLeft(lineage, change.left)]),
  );
  const ids = changes.flatMap((change) => [lefts.get(change)?.id, ...idsIn(change)]);
  const range = findRange(lineage, fragment, ids);
  const elements = liveElements(fragment).slice(range.from, range.to);
  const left = elements[0] && tokenBefore(elements[0]);
  const before = tokensOf(elements.map((element) => readElement(element)));

  const recorder = createRecorder(transaction, 'edit', {
    isCut: changes.some(({ isPaste }) => isPaste),
  });
  const leftBehind: Parameters<RevertContext['onLeftBehind']>[] = [];
  const containers = before.filter(isMarker).flatMap(({ path }) => path);
  const context: RevertContext = {
    keyOf: (id) => keyOf(lineage.latest(id)),
    containers: new Map(containers.map((each) => [keyOf(sourceId(each)), { ...each }])),
    onLeftBehind: (...group) => leftBehind.push(group),
    revive(token) {
      if (!token.source) return token;
      const id = lineage.latest(sourceId(token));
      const { copies, isDeleted } = lineage.familyOf(id);
      // A paste of what has also been deleted would be deleted again.
      const isCut = !isDeleted && copies.some((copy) => copy.isCut);
      return { ...token, source: { id, copyAs: isCut ? 'pasted' : 'restored' } };
    },
  };

  const align = createAligner(
    lineage,
    [before, ...changes.flatMap((change) => [change.before, change.after])],
    changes.flatMap((change) => [change.left ?? [], lefts.get(change)?.id ?? []].flat()),
  );
  let tokens: Token[] = align(before);
  for (const change of [...changes].reverse()) {
    const own = change.left && context.keyOf(change.left);
    const hasOwn = tokens.some((token) => token.source && context.keyOf(sourceId(token)) === own);
    const { id, isGone } = (hasOwn ? { id: change.left } : lefts.get(change)) ?? {};
    // Words whose line someone has deleted come back in a line of their own.
    const needsLine = isGone && change.before[0] && !isMarker(change.before[0]);
    const reverted = {
      ...change,
      before: align(needsLine ? [newLine([]), ...change.before] : change.before),
      after: align(change.after),
    };
    tokens = revertChange(tokens, reverted, id && context.keyOf(id), context);
  }

  const written = writeBlocks(recorder, fragment, toBlocks(tokens, context), range);
  for (const [inlines, neighbour] of leftBehind) {
    const first = recorder.lineage().latest(sourceId(inlines[0] as Token));
    const anchor = { id: lastIdOf(neighbour), side: 'after' } as const;
    markAsWaiting(recorder, first, anchor, splitRuns(inlines).length);
  }
  recorder.finish();

  const after = tokensOf(written.map((element) => readElement(element)));
  const isPaste = recorder.record.spans.some(({ kind }) => kind === 'pasted');
  const change = trimChange({ left, before, after, isPaste });
  return change.before.length + change.after.length > 0 ? change : undefined;
}
