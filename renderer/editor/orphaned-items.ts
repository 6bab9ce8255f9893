// Deleting or joining a list item's line, but not its sub-items, would leave a marker with no text.
import { NodeRange } from 'prosemirror-model';
import { Plugin, Selection, type Transaction } from 'prosemirror-state';
import { Mapping } from 'prosemirror-transform';
import { schema } from '../../shared/richtext/schema.js';
import { mapsOfRestructuring } from './undo-steps.js';

const { list, list_item: listItem } = schema.nodes;

/**
 * If `edit` has left an item just after the cursor with sub-items but no line of its own, returns
 * the range of those sub-items.
 */
function findOrphans({ doc, selection: { $to } }: Transaction, edit: Mapping) {
  if ($to.depth === 0) return undefined;
  const $next = Selection.findFrom(doc.resolve($to.after()), 1)?.$from;
  if (!$next) return undefined;
  for (let depth = $next.depth - 1; depth > 1; depth -= 1) {
    const { type, firstChild } = $next.node(depth);
    const start = $next.start(depth);
    if (type !== listItem || firstChild?.type !== list) continue;
    // An item that had no line before the edit, as Markdown allows, is left as it is.
    const isNew = edit.invert().mapResult(start - 1).deletedAfter;
    const end = start + firstChild.nodeSize;
    if (isNew) return new NodeRange(doc.resolve(start + 1), doc.resolve(end - 1), depth + 1);
  }
  return undefined;
}

/** Lifts the sub-items of an item that has lost its line into that item's place. */
export const orphanedItems = () =>
  new Plugin({
    appendTransaction(transactions, _before, state) {
      const maps = mapsOfRestructuring(transactions);
      if (!maps) return null;
      const { tr } = state;
      for (;;) {
        const orphans = findOrphans(tr, new Mapping([...maps, ...tr.mapping.maps]));
        if (!orphans) return tr.docChanged ? tr : null;
        tr.lift(orphans, orphans.depth - 2);
      }
    },
  });
