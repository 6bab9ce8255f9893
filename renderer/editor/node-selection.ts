import { NodeSelection, Plugin } from 'prosemirror-state';
import { relativePositionToAbsolutePosition, type getRelativeSelection } from 'y-prosemirror';
import type * as Y from 'yjs';
import { bindingOf } from './cursors.js';
import { isFromYjs } from './undo-steps.js';

/**
 * If a selected picture or rule is deleted elsewhere, y-prosemirror selects whatever follows it, or
 * throws and misses the change. So it is told of a text selection, and the node is selected again
 * here if it is still there. This must come before y-prosemirror's own plugin.
 */
export function safeNodeSelection(fragment: Y.XmlFragment) {
  let selected: ReturnType<typeof getRelativeSelection> | undefined;

  return new Plugin({
    view(view) {
      function observer() {
        const binding = bindingOf(view.state);
        const before = binding?.beforeTransactionSelection;
        selected = before?.type === 'node' ? before : undefined;
        if (binding && selected) binding.beforeTransactionSelection = { ...selected, type: 'text' };
      }
      fragment.observeDeep(observer);
      return { destroy: () => fragment.unobserveDeep(observer) };
    },
    appendTransaction(transactions, _before, state) {
      const [binding, ends] = [bindingOf(state), selected && [selected.anchor, selected.head]];
      if (!binding || !ends || !transactions.some(isFromYjs)) return null;
      selected = undefined;
      const [from = null, to = null] = ends.map((end: Y.RelativePosition) =>
        relativePositionToAbsolutePosition(binding.doc, fragment, end, binding.mapping),
      );
      if (from === null || to === null || from >= to || to > state.doc.content.size) return null;
      const node = state.doc.nodeAt(from);
      return node && !node.isText && NodeSelection.isSelectable(node)
        ? state.tr.setSelection(NodeSelection.create(state.doc, from))
        : null;
    },
  });
}
