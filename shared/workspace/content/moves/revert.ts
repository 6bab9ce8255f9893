// Takes one change back in a list of tokens that others may have changed since. It removes only
// what the change added, so another person's writing always stays.
import type { Id } from '../../yjs/ids.js';
import { isLineStart, type Change, type LineStart, type Token } from './changes.js';
import { longestIncreasing } from './longest-increasing.js';
import {
  isSameValue,
  sourceId,
  styleChanges,
  withChanges,
  type Element,
  type Style,
} from './tree.js';

export type RevertContext = {
  /** The same for all copies of one thing. */
  keyOf: (id: Id) => string;
  /** A deleted token or container, with a source that says how it comes back. */
  revive: <TToken extends Token>(token: TToken) => TToken;
  /** The containers that are in the note, by key. Their styles are changed in place. */
  containers: Map<string, Element>;
  /** Called with others' inlines that stay behind when the pasted text before them is removed. */
  onLeftBehind: (inlines: Token[], neighbour: Token) => void;
};

/**
 * Takes a change back in a style. A value that someone has changed again since is left as it is.
 */
function revertStyle(present: Style, before: Style, after: Style) {
  const changes = styleChanges(after, before).filter(([name]) =>
    isSameValue(present[name], after[name]),
  );
  return changes.length > 0 ? withChanges(present, changes) : present;
}

/**
 * Returns the tokens with the change taken back. The runs in `tokens` and in `change` must have
 * been aligned with `createAligner`.
 * @param left the key of the token that stands for `change.left`, unless that is the very start
 */
export function revertChange(
  tokens: readonly Token[],
  change: Change,
  left: string | undefined,
  { keyOf, revive, containers, onLeftBehind }: RevertContext,
) {
  const key = (token: Token) => (token.source ? keyOf(sourceId(token)) : '');
  const byKey = (list: readonly Token[]) => new Map(list.map((token) => [key(token), token]));
  const before = byKey(change.before);
  const after = byKey(change.after);
  const present = byKey(tokens);
  const isByOthers = (token: Token) => !before.has(key(token)) && !after.has(key(token));
  const pathKey = ({ path }: LineStart) => path.map(key).join();

  const places = new Map([...after.keys()].map((each, place) => [each, place]));
  const unmoved = longestIncreasing([...before.keys()], (each) => places.get(each));

  function revertContainers(was: LineStart, became: LineStart) {
    for (const old of was.path) {
      const changed = became.path.find((each) => key(each) === key(old));
      const container = containers.get(key(old));
      if (changed && container) {
        container.style = revertStyle(container.style, old.style, changed.style);
      }
    }
  }

  function revertValue(token: Token): Token {
    const was = before.get(key(token));
    const became = after.get(key(token));
    if (!was) return token;
    if (!became) return { ...was, source: token.source };
    const style = revertStyle(token.style, was.style, became.style);
    if (!isLineStart(token) || !isLineStart(was) || !isLineStart(became)) {
      return { ...token, style };
    }
    revertContainers(was, became);
    const path = pathKey(token) === pathKey(became) ? was.path : token.path;
    // Someone has made it another kind of line, which has other attributes.
    if (token.name !== became.name) return { ...token, path };
    return { ...token, path, name: was.name, style: was.name === token.name ? style : was.style };
  }

  /** The lines that the change added and that have to stay, as only others' writing is in them. */
  function findLinesInUse() {
    const lines: { lineStart: LineStart; hasOthers: boolean; hasOld: boolean }[] = [];
    for (const token of tokens) {
      const line = lines.at(-1);
      if (isLineStart(token)) {
        lines.push({ lineStart: token, hasOthers: false, hasOld: false });
      } else if (line && isByOthers(token)) {
        line.hasOthers = true;
      } else if (line && before.has(key(token))) {
        line.hasOld = true;
      }
    }
    const added = lines.filter(
      ({ lineStart }) => after.has(key(lineStart)) && !before.has(key(lineStart)),
    );
    const inUse = added.filter(({ hasOthers, hasOld }) => hasOthers && !hasOld);
    // A cell keeps its column only if the cells that came with it stay too.
    const cellOf = ({ path }: LineStart) => path.findLast(({ name }) => name === 'table_cell');
    const oldContainers = new Set(
      change.before.filter(isLineStart).flatMap(({ path }) => path.map(key)),
    );
    const isNewCell = ({ lineStart }: { lineStart: LineStart }) => {
      const cell = cellOf(lineStart);
      return cell !== undefined && lineStart.path.at(-1) === cell && !oldContainers.has(key(cell));
    };
    const cells = inUse.some(isNewCell) ? added.filter(isNewCell) : [];
    return new Set([...inUse, ...cells].map(({ lineStart }) => lineStart));
  }

  /**
   * The consecutive tokens from `index` on that other people added, as far as they belong to the
   * line that is open at `index`.
   */
  function othersFrom(index: number) {
    let end = index;
    while (end < tokens.length && isByOthers(tokens[end] as Token)) end += 1;
    const others = tokens.slice(index, end);
    const next = tokens[end];
    const lineEnd = others.findIndex(isLineStart);
    return lineEnd < 0 || (next && !isLineStart(next)) ? others : others.slice(0, lineEnd);
  }

  // First, take out the tokens that the change added. Also take out the tokens that it moved, each
  // with the tokens that others have put after it.
  const linesInUse = findLinesInUse();
  const staying: Token[] = [];
  const moving = new Map<string, Token[]>();
  for (let index = 0; index < tokens.length; index += 1) {
    const token = tokens[index] as Token;
    if (isByOthers(token) || linesInUse.has(token as LineStart)) {
      staying.push(token);
    } else if (!before.has(key(token))) {
      const others = change.isPaste
        ? othersFrom(index + 1).filter((each) => !isLineStart(each))
        : [];
      if (others.length > 0) onLeftBehind(others, token);
    } else if (unmoved.has(key(token))) {
      staying.push(revertValue(token));
    } else {
      const others = after.has(key(token)) || isLineStart(token) ? othersFrom(index + 1) : [];
      moving.set(key(token), [revertValue(token), ...others]);
      index += others.length;
    }
  }

  // Then, put back what it moved or removed, after the token that each used to follow.
  const returning = new Map<string | undefined, Token[]>();
  let previous = left;
  for (const [each, token] of before) {
    if (unmoved.has(each) && present.has(each)) previous = each;
    const wasRemoved = !after.has(each);
    const back = moving.get(each) ?? (wasRemoved ? [revive(token)] : []);
    if (back.length === 0) continue;
    const list = returning.get(previous) ?? [];
    returning.set(previous, list);
    for (const one of back) list.push(one);
  }

  // Last, weave the returning tokens in among those that stayed.
  const result = returning.get(undefined) ?? [];
  let queued: Token[] = [];
  function flush() {
    for (const token of queued) result.push(token);
    queued = [];
  }
  for (const token of staying) {
    // A line that comes back starts after what others have added to the line before it.
    const canWait = queued[0] && isLineStart(queued[0]) && isByOthers(token) && !isLineStart(token);
    if (!canWait) flush();
    result.push(token);
    for (const back of returning.get(key(token)) ?? []) queued.push(back);
    returning.delete(key(token));
  }
  flush();
  returning.delete(undefined);
  return [...result, ...[...returning.values()].flat()];
}
