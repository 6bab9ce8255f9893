// Undo for rich text. It reads the blocks that a step touched as tokens, takes the step's changes
// back in that list, and writes the result as an edit like any other, with a record.
import type * as Y from 'yjs';
import { keyOf, type Id } from '../../yjs/ids.js';
import { elementIn } from '../../yjs/item-content.js';
import { idOf, itemOf } from '../../yjs/items.js';
import { isLive, itemAt } from '../../yjs/store.js';
import { createAligner, splitByHistory } from './align-runs.js';
import {
  isLineStart,
  lastIdOf,
  tokenBefore,
  tokensOf,
  trimChange,
  type Change,
  type LineStart,
  type Token,
} from './changes.js';
import type { Lineage } from './lineage.js';
import { ancestorsOf, isLineName, lineAround, liveElements, outermostDeleted } from './lines.js';
import { locate } from './places.js';
import { createRecorder } from './recorder.js';
import { revertChange, type RevertContext } from './revert.js';
import { readElement, sourceId, splitRuns, type Element, type Node } from './tree.js';
import { markAsWaiting } from './waiting.js';
import { writeBlocks } from './write-blocks.js';
import { fitsIn } from './write-line.js';

const newLine = (path: Element[]): LineStart => ({
  name: 'paragraph',
  style: {},
  children: [],
  path,
});

/** The block that an id is, or is in, whether or not it is deleted. */
function blockAt(lineage: Lineage, id: Id) {
  const item = itemAt(lineage.ydoc, lineage.latest(id));
  return lineAround(item) ?? elementIn(item);
}

/**
 * The live token that stands for a token which may have moved or been deleted. `isGone` says that
 * the token's line has gone too.
 */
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
    if (isLineStart(token)) yield* token.path.map(sourceId);
  }
}

/**
 * Builds blocks from tokens. Consecutive lines whose paths name the same container are put in one
 * container.
 */
function toBlocks(tokens: readonly Token[], { keyOf: key, revive, containers }: RevertContext) {
  const blocks: Element[] = [];
  /** The containers around the present line, outermost first. */
  const open: { key: string; element: Element }[] = [];
  const used = new Set<string>();
  let line: LineStart | undefined;

  const innermostChildren = (): Node[] => open.at(-1)?.element.children ?? blocks;

  function startLine(lineStart: LineStart) {
    const keys = lineStart.path.map((container) => key(sourceId(container)));
    const firstDifferent = open.findIndex((each, depth) => each.key !== keys[depth]);
    if (firstDifferent >= 0) open.length = firstDifferent;
    for (const container of lineStart.path.slice(open.length)) {
      const containerKey = keys[open.length] as string;
      const { name, style, source } = containers.get(containerKey) ?? revive(container);
      const element = {
        name,
        style,
        children: [],
        source: used.has(containerKey) ? undefined : source,
      };
      used.add(containerKey);
      innermostChildren().push(element);
      open.push({ key: containerKey, element });
    }
    const started = { ...lineStart, children: [] };
    innermostChildren().push(started);
    return started;
  }

  for (const token of tokens) {
    if (isLineStart(token)) {
      line = startLine(token);
      continue;
    }
    if (!line || !isLineName(line.name)) line = startLine(newLine(line?.path ?? []));
    // A line cannot become code again if someone has put a picture in it.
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
  const containers = before.filter(isLineStart).flatMap(({ path }) => path);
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
    const needsLine = isGone && change.before[0] && !isLineStart(change.before[0]);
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
