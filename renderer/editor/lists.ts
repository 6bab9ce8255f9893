// Commands on lists. The schema has one kind of list node and one kind of item. A list is numbered
// if its `start` is not null, and an item has a checkbox if its `checked` is not null.
import { chainCommands } from 'prosemirror-commands';
import { Fragment, Slice, type Node, type ResolvedPos } from 'prosemirror-model';
import {
  liftListItem,
  sinkListItem,
  splitListItem,
  wrapRangeInList,
} from 'prosemirror-schema-list';
import { TextSelection, type Command, type EditorState, type Transaction } from 'prosemirror-state';
import { ReplaceAroundStep } from 'prosemirror-transform';
import { schema } from '../../shared/richtext/schema.js';
import { appendCommand } from './append-command.js';

export type ListKind = 'bulletList' | 'numberedList' | 'checklist';

const { list, list_item: listItem } = schema.nodes;

/** A list item and its list, each with the position just before it. */
export type Item = { node: Node; pos: number; list: Node; listPos: number };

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

type Selected = Pick<EditorState, 'doc' | 'selection'>;

/** The start of each selected text block. */
function selectedBlocks({ doc, selection }: Selected) {
  const starts: ResolvedPos[] = [];
  doc.nodesBetween(selection.from, selection.to, (node, pos) => {
    if (node.isTextblock) starts.push(doc.resolve(pos + 1));
    return !node.isTextblock;
  });
  return starts;
}

/** For each selected text block, the item that holds it, if one does. */
const selectedItems = (selected: Selected) => selectedBlocks(selected).map(itemAt);

export function kindOf(item: Item): ListKind {
  if (item.node.attrs.checked !== null) return 'checklist';
  return item.list.attrs.start === null ? 'bulletList' : 'numberedList';
}

/** Whether two nodes are lists of one kind, so that the second could go on from the first. */
export const isSameList = (a: Node | null, b: Node | null) =>
  a?.type === list &&
  b?.type === list &&
  (a.attrs.start === null) === (b.attrs.start === null) &&
  (a.lastChild?.attrs.checked === null) === (b.firstChild?.attrs.checked === null);

/**
 * Numbering belongs to a whole list. So selected items that are to gain or lose their numbers are
 * split off into a list of their own.
 */
function splitOffSelected(tr: Transaction, isNumbered: boolean) {
  const runs = new Map<number, { first: Item; last: Item }>();
  for (const item of selectedItems(tr)) {
    if (item && (item.list.attrs.start !== null) !== isNumbered) {
      runs.set(item.listPos, { first: runs.get(item.listPos)?.first ?? item, last: item });
    }
  }
  const cuts = [...runs.values()].flatMap(({ first, last }) => {
    const start = first.list.attrs.start as number | null;
    const attrs = {
      ...first.list.attrs,
      start: start === null ? null : start + tr.doc.resolve(first.pos).index(),
    };
    return [first.pos, last.pos + last.node.nodeSize].map((pos) => ({ pos, attrs }));
  });
  for (const { pos, attrs } of cuts.sort((a, b) => b.pos - a.pos)) {
    const { nodeBefore, nodeAfter } = tr.doc.resolve(pos);
    if (nodeBefore && nodeAfter) tr.split(pos, 1, [{ type: list, attrs }]);
  }
}

/** Makes the selected blocks items of this kind. Returns false if they cannot be. */
export function makeList(tr: Transaction, kind: ListKind, { start = 1, isChecked = false } = {}) {
  const stepsBefore = tr.steps.length;
  const loose = selectedBlocks(tr).filter(($start) => !itemAt($start));
  for (const { pos } of loose.reverse()) {
    const range = tr.doc.resolve(pos).blockRange();
    if (range) wrapRangeInList(tr, range, list);
  }
  splitOffSelected(tr, kind === 'numberedList');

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
  return tr.steps.length > stepsBefore;
}

/** The first and last selected line in each list. Sub-items of a selected item count as part of it. */
function selectedRuns(selected: Selected) {
  const runs = new Map<number, { from: number; to: number }>();
  let lastEnd = 0;
  for (const $start of selectedBlocks(selected)) {
    const item = itemAt($start);
    if (!item || item.pos < lastEnd) continue;
    lastEnd = item.pos + item.node.nodeSize;
    runs.set(item.listPos, { from: runs.get(item.listPos)?.from ?? $start.pos, to: $start.pos });
  }
  return [...runs.values()];
}

/**
 * Runs a command on the selected items of each list in turn. By itself, ProseMirror would act on the
 * list around the whole selection, and so on items that are not selected.
 */
const inEachList =
  (command: Command): Command =>
  (state, dispatch) => {
    const runs = selectedRuns(state);
    const { $from, $to } = state.selection;
    const isInOneList = runs.length === 1 && itemAt($from) && itemAt($to);
    if (runs.length === 0 || isInOneList) return command(state, dispatch);
    const { tr } = state;
    for (const { from, to } of runs.reverse()) {
      const run = TextSelection.create(tr.doc, tr.mapping.map(from), tr.mapping.map(to));
      appendCommand(tr, command, run);
    }
    if (tr.docChanged) dispatch?.(tr.scrollIntoView());
    return tr.docChanged;
  };

export const outdent = inEachList(liftListItem(listItem));

/** Takes the selected items out of their lists, however deep they are. */
export const leaveLists: Command = (state, dispatch) => {
  const { tr } = state;
  let hasMoved = true;
  while (hasMoved && selectedRuns(tr).length > 0) {
    hasMoved = appendCommand(tr, outdent) !== undefined;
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

/** If indenting creates a nested list, that list is of the same kind as the list around it. */
const indentInList: Command = (state, dispatch) => {
  function keepNumbering(tr: Transaction) {
    const outer = itemAt(state.selection.$from);
    const inner = itemAt(tr.selection.$from);
    const isNewList = inner && inner.pos === inner.listPos + 1;
    if (isNewList && outer && outer.list.attrs.start !== null) {
      tr.setNodeAttribute(inner.listPos, 'start', 1);
    }
    dispatch?.(tr);
  }
  return sinkListItem(listItem)(state, dispatch && keepNumbering);
};

/** Indents a list's first items under the last item of the list above, which is of another kind. */
const indentUnderListAbove: Command = (state, dispatch) => {
  const { $from, $to } = state.selection;
  const range = $from.blockRange($to, (node) => node.type === list);
  if (!range || range.startIndex > 0) return false;
  const listPos = $from.before(range.depth);
  if (state.doc.resolve(listPos).nodeBefore?.type !== list) return false;

  const { tr } = state;
  if (range.endIndex < range.parent.childCount) tr.split(range.end);
  // The closing tokens of the list above, and of its last item, move down past these items' list.
  const above = tr.doc.resolve(listPos).nodeBefore as Node;
  const ends = Fragment.from(above.copy(Fragment.from(above.lastChild?.copy())));
  const listEnd = range.end + 1;
  tr.step(
    new ReplaceAroundStep(listPos - 2, listEnd, listPos, listEnd, new Slice(ends, 2, 0), 0, true),
  );
  dispatch?.(tr.scrollIntoView());
  return true;
};

export const indent = inEachList(chainCommands(indentInList, indentUnderListAbove));

/** The attributes of a new item after this one: it has a box if this one has, and no tick. */
export const attrsAfter = ({ node }: Item) => ({
  checked: node.attrs.checked === null ? null : false,
});

/** Enter in an item: starts the next one, unticked, or leaves the list from an empty one. */
export const nextItem: Command = (state, dispatch) => {
  const { $from, empty } = state.selection;
  const item = itemAt($from);
  if (!item || $from.parent.type.spec.code) return false;
  if (empty && $from.parent.content.size === 0) {
    if ($from.index(-1) === 0) return outdent(state, dispatch);
    // An empty line further down an item, as under a picture, becomes the next item.
    const next = { type: listItem, attrs: attrsAfter(item) };
    dispatch?.(state.tr.split($from.before(), 1, [next]).scrollIntoView());
    return true;
  }

  const resetNewItem = (tr: Transaction) => {
    // A tick or a heading stays with the text, which moves down if the cursor was in front of it.
    const newItem = isAtItemStart(state) ? item : itemAt(tr.selection.$from);
    if (newItem && item.node.attrs.checked) tr.setNodeAttribute(newItem.pos, 'checked', false);
    if (newItem && isAtItemStart(state) && $from.parent.attrs.level) {
      tr.setNodeAttribute(newItem.pos + 1, 'level', null);
    }
    dispatch?.(tr);
  };
  return splitListItem(listItem)(state, dispatch && resetNewItem);
};

export function isAtItemStart({ selection: { $from, empty } }: EditorState) {
  return empty && $from.parentOffset === 0 && itemAt($from) !== undefined && $from.index(-1) === 0;
}

export const toggleChecked: Command = (state, dispatch) => {
  const boxes = selectedItems(state).flatMap((item) =>
    item && kindOf(item) === 'checklist' ? [item] : [],
  );
  if (boxes.length === 0) return false;
  if (!dispatch) return true;
  const checked = boxes.some(({ node }) => !node.attrs.checked);
  const { tr } = state;
  for (const { pos } of boxes) tr.setNodeAttribute(pos, 'checked', checked);
  dispatch(tr);
  return true;
};
