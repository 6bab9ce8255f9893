import type { Node, ResolvedPos } from 'prosemirror-model';
import {
  liftListItem,
  sinkListItem,
  splitListItem,
  wrapRangeInList,
} from 'prosemirror-schema-list';
import type { Command, EditorState, Selection, Transaction } from 'prosemirror-state';
import { schema } from '../../shared/richtext/schema.js';

export type ListKind = 'bulletList' | 'numberedList' | 'checklist';

const { list, list_item: listItem } = schema.nodes;

type Item = { node: Node; pos: number; list: Node; listPos: number };

/** The item that holds this position's block directly. */
export function itemAt($pos: ResolvedPos): Item | undefined {
  if ($pos.depth < 3 || $pos.node(-1).type !== listItem) return undefined;
  return {
    node: $pos.node(-1),
    pos: $pos.before(-1),
    list: $pos.node(-2),
    listPos: $pos.before(-2),
  };
}

/** For each selected text block, the item that holds it, if one does. */
function selectedItems({ doc, selection }: { doc: Node; selection: Selection }) {
  const items: (Item | undefined)[] = [];
  doc.nodesBetween(selection.from, selection.to, (node, pos) => {
    if (node.isTextblock) items.push(itemAt(doc.resolve(pos + 1)));
    return !node.isTextblock;
  });
  return items;
}

export function kindOf(item: Item): ListKind {
  if (item.node.attrs.checked !== null) return 'checklist';
  return item.list.attrs.start === null ? 'bulletList' : 'numberedList';
}

const isSameList = (a: Node | null, b: Node | null) =>
  a?.type === list &&
  b?.type === list &&
  (a.attrs.start === null) === (b.attrs.start === null) &&
  (a.lastChild?.attrs.checked === null) === (b.firstChild?.attrs.checked === null);

/** Makes the selected blocks items of this kind. Returns false if they cannot be. */
export function makeList(tr: Transaction, kind: ListKind, { start = 1, isChecked = false } = {}) {
  const loose: number[] = [];
  tr.doc.nodesBetween(tr.selection.from, tr.selection.to, (node, pos) => {
    if (node.isTextblock && !itemAt(tr.doc.resolve(pos + 1))) loose.push(pos + 1);
    return !node.isTextblock;
  });
  const steps = tr.steps.length;
  for (const pos of loose.reverse()) {
    const range = tr.doc.resolve(pos).blockRange();
    if (range) wrapRangeInList(tr, range, list);
  }

  const items = selectedItems(tr).filter((item) => item !== undefined);
  for (const { node, pos, list, listPos } of items) {
    const checked =
      kind === 'checklist' ? ((node.attrs.checked as boolean | null) ?? isChecked) : null;
    const first = kind === 'numberedList' ? ((list.attrs.start as number | null) ?? start) : null;
    if (node.attrs.checked !== checked) tr.setNodeAttribute(pos, 'checked', checked);
    if (list.attrs.start !== first) tr.setNodeAttribute(listPos, 'start', first);
  }

  // Each loose block became a list of its own.
  const edges = new Set(items.flatMap(({ list, listPos }) => [listPos, listPos + list.nodeSize]));
  for (const pos of [...edges].sort((a, b) => b - a)) {
    const { nodeBefore, nodeAfter } = tr.doc.resolve(pos);
    if (isSameList(nodeBefore, nodeAfter)) tr.join(pos);
  }
  return tr.steps.length > steps;
}

export const outdent = liftListItem(listItem);

/** Takes the selected items out of their lists, however deep they are. */
const leaveLists: Command = (state, dispatch) => {
  const tr = state.tr;
  for (let current = state; selectedItems(current).some(Boolean);) {
    const before = current;
    outdent(before, (step) => {
      for (const each of step.steps) tr.step(each);
      current = before.apply(step);
    });
    if (current === before) break;
  }
  if (tr.docChanged) dispatch?.(tr.scrollIntoView());
  return tr.docChanged;
};

export const toggleList =
  (kind: ListKind): Command =>
  (state, dispatch) => {
    if (selectedItems(state).every((item) => item && kindOf(item) === kind)) {
      return leaveLists(state, dispatch);
    }
    const { tr } = state;
    if (!makeList(tr, kind)) return false;
    dispatch?.(tr.scrollIntoView());
    return true;
  };

/** A list that indenting starts is of the same kind as the one around it. */
export const indent: Command = (state, dispatch) =>
  sinkListItem(listItem)(
    state,
    dispatch &&
      ((tr) => {
        const [outer, inner] = [itemAt(state.selection.$from), itemAt(tr.selection.$from)];
        const isNewList = inner && inner.pos === inner.listPos + 1;
        if (isNewList && outer && outer.list.attrs.start !== null)
          tr.setNodeAttribute(inner.listPos, 'start', 1);
        dispatch(tr);
      }),
  );

/** Enter in an item: starts the next one, unticked, or leaves the list from an empty one. */
export const nextItem: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  const item = itemAt($from);
  if (!item || $from.parent.type.spec.code) return false;
  if (empty && $from.parent.content.size === 0) return outdent(state, dispatch);

  return splitListItem(listItem)(
    state,
    dispatch &&
      ((tr) => {
        // The tick stays with the text, which goes down if the cursor was in front of it.
        const fresh = isAtItemStart(state) ? item : itemAt(tr.selection.$from);
        if (fresh && item.node.attrs.checked) tr.setNodeAttribute(fresh.pos, 'checked', false);
        dispatch(tr);
      }),
  );
};

export function isAtItemStart({ selection: { $from, empty } }: EditorState) {
  return empty && $from.parentOffset === 0 && itemAt($from) !== undefined && $from.index(-1) === 0;
}

export const toggleChecked: Command = (state, dispatch) => {
  const boxes = selectedItems(state).flatMap((item) =>
    item && kindOf(item) === 'checklist' ? [item] : [],
  );
  const checked = boxes.some(({ node }) => !node.attrs.checked);
  if (boxes.length > 0)
    dispatch?.(
      boxes.reduce((tr, { pos }) => tr.setNodeAttribute(pos, 'checked', checked), state.tr),
    );
  return boxes.length > 0;
};
