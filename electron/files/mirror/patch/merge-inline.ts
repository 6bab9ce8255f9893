// A paragraph can say more in its file than in the note: a move corrects the paths in a footnote or in HTML,
// which the note holds as text. An edit to that paragraph must not undo the correction.
import { Fragment, type Node } from 'prosemirror-model';
import { diffSequences } from '../../../../shared/workspace/content/diff/sequence.js';
import { applyChanges, MAX_DIFFED, tokensOf, touch } from './merge-words.js';

/** The content of `inFile` with the change from `from` to `to`. Where the two meet, the change wins. */
export function mergeInline(inFile: Node, from: Node, to: Node) {
  const isTooLong = [inFile, from, to].some(({ content }) => content.size >= MAX_DIFFED);
  if (isTooLong || inFile.content.eq(from.content)) return to.content;

  const nodesByKey = new Map<string, Node>();
  function keysOf({ children, type }: Node) {
    const tokens = children.flatMap((child) =>
      child.text ? tokensOf(child.text).map((text) => type.schema.text(text, child.marks)) : child,
    );
    return tokens.map((token) => {
      const key = JSON.stringify(token);
      nodesByKey.set(key, token);
      return key;
    });
  }
  const base = keysOf(from);
  const edits = diffSequences(base, keysOf(to));
  const kept = diffSequences(base, keysOf(inFile)).filter(
    (difference) => !edits.some((edit) => touch(difference, edit)),
  );
  const keys = applyChanges(base, [...kept, ...edits]);
  return Fragment.fromArray(keys.flatMap((key) => nodesByKey.get(key) ?? []));
}
