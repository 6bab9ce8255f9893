import type { Node } from 'prosemirror-model';
import { AllSelection, NodeSelection, Plugin, PluginKey, type Selection } from 'prosemirror-state';
import { CellSelection, inSameTable, pointsAtCell } from 'prosemirror-tables';
import { ySyncPluginKey } from 'y-prosemirror';
import * as Y from 'yjs';
import type { Anchor } from '../../../shared/workspace/content/moves/places.js';
import type { Id } from '../../../shared/workspace/yjs/ids.js';
import { isFromYjs } from '../undo-steps.js';
import { anchorAt, bindingOf, follow, nodeIdAt, positionOfNode } from './anchors.js';

/** A selection in terms that outlast edits. It is plain data. */
export type SavedSelection = {
  anchor: Anchor | undefined;
  head: Anchor | undefined;
  isAll: boolean;
  /** The selected node, or the two cells at the corners. */
  nodes: (Id | undefined)[];
};

/** The fragment must hold the selection's document. */
export function saveSelection(fragment: Y.XmlFragment, selection: Selection): SavedSelection {
  const { doc } = selection.$head;
  const save = (pos: number) =>
    anchorAt(fragment, doc, pos, pos < selection.to ? 'before' : 'after');
  let starts: number[] = [];
  if (selection instanceof NodeSelection) starts = [selection.from];
  if (selection instanceof CellSelection) {
    starts = [selection.$anchorCell.pos, selection.$headCell.pos];
  }
  const head = save(selection.head);
  return {
    anchor: selection.empty ? head : save(selection.anchor),
    head,
    isAll: selection instanceof AllSelection,
    nodes: starts.map((pos) => nodeIdAt(fragment, doc, pos)),
  };
}

function selectNodes(doc: Node, [first, second]: readonly number[]) {
  if (first === undefined) return undefined;
  if (second === undefined) {
    const node = doc.nodeAt(first);
    return node && NodeSelection.isSelectable(node) ? NodeSelection.create(doc, first) : undefined;
  }
  const $anchor = doc.resolve(first);
  const $head = doc.resolve(second);
  const areCells = pointsAtCell($anchor) && pointsAtCell($head) && inSameTable($anchor, $head);
  return areCells ? new CellSelection($anchor, $head) : undefined;
}

/** A Yjs transaction with this as a key in its `meta` has the selection to show after it. */
export const selectionKey = new PluginKey('selection');

/**
 * Keeps the selection with its text when the note changes in Yjs. It must come before
 * y-prosemirror's own plugin. It gives that plugin only text selections, and restores a node
 * selection itself: y-prosemirror would select whatever follows a deleted picture, or throw.
 */
export function selectionTracking(fragment: Y.XmlFragment) {
  const ydoc = fragment.doc as Y.Doc;
  /**
   * The saved selection is kept until this user next edits or moves the selection. So if someone
   * else cuts the text around the caret and pastes it later, the caret can still go to the pasted
   * copy.
   */
  let saved: SavedSelection | undefined;

  return new Plugin({
    key: selectionKey,
    view(view) {
      function save({ origin }: Y.Transaction) {
        if (origin === ySyncPluginKey) saved = undefined;
        else saved ??= saveSelection(fragment, view.state.selection);
      }
      function restore(_events: unknown, { meta }: Y.Transaction) {
        saved = (meta.get(selectionKey) as SavedSelection | undefined) ?? saved;
        const binding = bindingOf(view.state);
        if (!binding || !saved) return;
        const start = Y.createRelativePositionFromTypeIndex(fragment, 0, -1);
        const [anchor, head] = [saved.anchor, saved.head].map(
          (end) => (end && follow(ydoc, end)) ?? start,
        );
        binding.beforeTransactionSelection = { type: saved.isAll ? 'all' : 'text', anchor, head };
        if (!saved.head) saved = undefined;
      }
      ydoc.on('beforeTransaction', save);
      fragment.observeDeep(restore);
      return {
        destroy() {
          ydoc.off('beforeTransaction', save);
          fragment.unobserveDeep(restore);
        },
      };
    },
    appendTransaction(transactions, before, state) {
      const binding = bindingOf(state);
      if (!transactions.some(isFromYjs)) {
        if (!state.selection.eq(before.selection)) saved = undefined;
        return null;
      }
      if (!binding || !saved) return null;
      const starts = saved.nodes.map((id) => (id ? positionOfNode(binding, id) : null));
      const selection = starts.includes(null)
        ? undefined
        : selectNodes(state.doc, starts as number[]);
      return selection ? state.tr.setSelection(selection) : null;
    },
  });
}
