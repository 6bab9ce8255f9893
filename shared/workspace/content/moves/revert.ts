// Takes one change back in a list of tokens that others may have changed since. It removes only
// what the change added, so another person's writing always stays.
import { isMarker, sourceId, type Change, type Marker, type Token } from './changes.js';
import { longestIncreasing } from './increasing.js';
import type { Id } from './items.js';
import { isSameValue, styleChanges, withChanges, type Element, type Style } from './tree.js';

export type RevertContext = {
  /** The same for all copies of one thing. */
  keyOf: (id: Id) => string;
  /** A deleted token or container, with a source that says how it comes back. */
  revive: <TToken extends Token>(token: TToken) => TToken;
  /** The containers that are in the note, by key. Their styles are changed in place. */
  containers: Map<string, Element>;
  /** Hears of others' inlines that stay where the pasted text before them is taken away. */
  onLeftBehind: (inlines: Token[], neighbour: Token) => void;
};

/** A style with a change taken back, but for what someone has set differently since. */
function revertStyle(present: Style, before: Style, after: Style) {
  const changes = styleChanges(after, before).filter(([name]) =>
    isSameValue(present[name], after[name]),
  );
  return changes.length > 0 ? withChanges(present, changes) : present;
}

/**
 * The runs in `tokens` and in the change must have been aligned.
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
  const isOthers = (token: Token) => !before.has(key(token)) && !after.has(key(token));
  const pathKey = ({ path }: Marker) => path.map(key).join();

  const places = new Map([...after.keys()].map((each, place) => [each, place]));
  const inOrder = longestIncreasing([...before.keys()], (each) => places.get(each));

  function revertContainers(was: Marker, became: Marker) {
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
    if (!isMarker(token) || !isMarker(was) || !isMarker(became)) return { ...token, style };
    revertContainers(was, became);
    const path = pathKey(token) === pathKey(became) ? was.path : token.path;
    // Someone has made it another kind of line, which has other attributes.
    if (token.name !== became.name) return { ...token, path };
    return { ...token, path, name: was.name, style: was.name === token.name ? style : was.style };
  }

  /** The lines that the change added and that have to stay, as only others' writing is in them. */
  function findLinesInUse() {
    const lines: { marker: Marker; hasOthers: boolean; hasOld: boolean }[] = [];
    for (const token of tokens) {
      const line = lines.at(-1);
      if (isMarker(token)) lines.push({ marker: token, hasOthers: false, hasOld: false });
      else if (line && isOthers(token)) line.hasOthers = true;
      else if (line && before.has(key(token))) line.hasOld = true;
    }
    const added = lines.filter(({ marker }) => after.has(key(marker)) && !before.has(key(marker)));
    const inUse = added.filter(({ hasOthers, hasOld }) => hasOthers && !hasOld);
    // A cell keeps its column only if the cells that came with it stay too.
    const cellOf = ({ path }: Marker) => path.findLast(({ name }) => name === 'table_cell');
    const oldContainers = new Set(
      change.before.filter(isMarker).flatMap(({ path }) => path.map(key)),
    );
    const isNewCell = ({ marker }: { marker: Marker }) => {
      const cell = cellOf(marker);
      return cell !== undefined && marker.path.at(-1) === cell && !oldContainers.has(key(cell));
    };
    const cells = inUse.some(isNewCell) ? added.filter(isNewCell) : [];
    return new Set([...inUse, ...cells].map(({ marker }) => marker));
  }

  /** Others' tokens from an index on, as far as they belong to the line before it. */
  function othersFrom(index: number) {
    let end = index;
    while (end < tokens.length && isOthers(tokens[end] as Token)) end += 1;
    const others = tokens.slice(index, end);
    const next = tokens[end];
    const lineEnd = others.findIndex(isMarker);
    return lineEnd < 0 || (next && !isMarker(next)) ? others : others.slice(0, lineEnd);
  }

  // First, take out what the change added, and what it moved along with what others put there.
  const linesInUse = findLinesInUse();
  const staying: Token[] = [];
  const moving = new Map<string, Token[]>();
  for (let index = 0; index < tokens.length; index += 1) {
    const token = tokens[index] as Token;
    if (isOthers(token) || linesInUse.has(token as Marker)) {
      staying.push(token);
    } else if (!before.has(key(token))) {
      const others = change.isPaste ? othersFrom(index + 1).filter((each) => !isMarker(each)) : [];
      if (others.length > 0) onLeftBehind(others, token);
    } else if (inOrder.has(key(token))) {
      staying.push(revertValue(token));
    } else {
      const others = after.has(key(token)) || isMarker(token) ? othersFrom(index + 1) : [];
      moving.set(key(token), [revertValue(token), ...others]);
      index += others.length;
    }
  }

  // Then, put back what it moved or removed, after the token that each used to follow.
  const returning = new Map<string | undefined, Token[]>();
  let previous = left;
  for (const [each, token] of before) {
    if (inOrder.has(each) && present.has(each)) previous = each;
    const back = moving.get(each) ?? (after.has(each) ? [] : [revive(token)]);
    if (back.length === 0) continue;
    const list = returning.get(previous) ?? [];
    returning.set(previous, list);
    for (const one of back) list.push(one);
  }

  const result = returning.get(undefined) ?? [];
  let due: Token[] = [];
  function flush() {
    for (const token of due) result.push(token);
    due = [];
  }
  for (const token of staying) {
    // A line that comes back starts after what others have added to the line before it.
    const canWait = due[0] && isMarker(due[0]) && isOthers(token) && !isMarker(token);
    if (!canWait) flush();
    result.push(token);
    for (const back of returning.get(key(token)) ?? []) due.push(back);
    returning.delete(key(token));
  }
  flush();
  returning.delete(undefined);
  return [...result, ...[...returning.values()].flat()];
}
