// Deleting or joining a list item's line, but not its sub-items, would leave a marker with no text.
import { NodeRange } from 'prosemirror-model';
import { Plugin, Selection, type Transaction } from 'prosemirror-state';
import { Mapping } from 'prosemirror-transform';
import { schema } from '../../shared/richtext/schema.js';
import { mapsOfRestructuring } from './undo-steps.js';

const { list, list_item: listItem } = schema.nodes;

/** The sub-items of an item that has no line, just after the cursor, if `edit` left it so. */
function findOrphans({ doc, selection: { $to } }: Transaction, edit: Mapping) {
  const $next = $to.depth > 0 ? Selection.findFrom(doc.resolve($to.after()), 1)?.$from : undefined;
  for (let depth = ($next?.depth ?? 0) - 1; $next && depth > 1; depth -= 1) {
    const { type, firstChild } = $next.node(depth);
    const start = $next.start(depth);
    if (type !== listItem || firstChild?.type !== list) continue;
    // Markdown can have such an item, which is then left as it is.
    const isNew = edit.invert().mapResult(start - 1).deletedAfter;
    const end = start + firstChild.nodeSize;
    if (isNew) return new NodeRange(doc.resolve(start + 1), doc.resolve(end - 1), depth + 1);
  }
  return undefined;
}

/** Has such sub-items take their parent's place. */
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
