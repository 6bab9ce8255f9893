// Works out the marks that words had when they were typed. Yjs stores a mark as a marker at each
// end. So words lose their marks when the text around them is copied away, and gain other marks
// when text is put before them.
import type { Arrival } from './arrival.js';
import { isRun, isSameValue, withChanges, type Node, type Style } from './tree.js';

export const marksOf = (node: Node | undefined) => (node && isRun(node) ? node.style : {});

/**
 * The marks that text typed between two inlines would take.
 * @param isContinuation it was typed on from `left`, and so takes all of that one's marks
 */
export function marksBetween(
  left: Node | undefined,
  right: Node | undefined,
  isContinuation: boolean,
) {
  if (isContinuation) return marksOf(left);
  const shared = Object.entries(marksOf(left)).filter(([name, value]) =>
    isSameValue(value, marksOf(right)[name]),
  );
  return Object.fromEntries(shared);
}

/**
 * An arriving inline with the `inherited` marks of its new place. A mark whose marker arrives with
 * the inline keeps the value that the inline's author gave it.
 */
export function withInheritedMarks({ wasKnown }: Arrival, node: Node, inherited: Style): Node {
  if (!isRun(node)) return node;
  const own = Object.entries(node.source?.stamps ?? {})
    .filter(([, [client, clock]]) => !wasKnown({ client, clock }))
    .map(([name]) => [name, node.style[name]] as const);
  return { ...node, style: withChanges(inherited, own) };
}
