// A paste may have to wait for the parsers to load, or for its pictures to be stored. The user can
// go on typing meanwhile. The paste then lands where it was made, ahead of what was typed there
// since.
import type { Node, Slice } from 'prosemirror-model';
import { TextSelection, type Selection } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { pasteBlocksAboveItem } from './items.js';
import { pasteSlice } from './lines.js';
import { fitDepth } from './slices.js';
import { createQueue } from '../../../shared/workspace/queue.js';

/** The slice to put in place of a selection, if there is anything to put. */
export type Content = (selection: Selection) => Slice | undefined;

/** Where a paste was made: a selection, and the document that it was in. */
type Place = { doc: Node; selection: Selection };

/**
 * Pastes over the selection, and then selects `keep` if that is given. Returns the transaction,
 * unless there was nothing to paste or a plugin made its own, as when cells are filled.
 */
export function insert(view: EditorView, content: Content, { keep }: { keep?: Selection } = {}) {
  const whole = content(view.state.selection);
  if (!whole) return undefined;
  const slice = fitDepth(whole, view.state.selection.$from);
  // The event is empty, so that no plugin also pastes the picture that Excel adds to a copied range.
  const event = new ClipboardEvent('paste', { clipboardData: new DataTransfer() });
  for (const plugin of view.state.plugins) {
    const isHandled = plugin.props.handlePaste?.call(plugin, view, event, slice);
    if (isHandled) return undefined;
  }
  const { tr } = view.state;
  const isOneWholeNode = slice.openStart + slice.openEnd === 0 && slice.content.childCount === 1;
  if (isOneWholeNode) {
    const isPasted = pasteBlocksAboveItem(tr, slice);
    if (!isPasted) tr.replaceSelectionWith(slice.content.child(0), false);
  } else {
    pasteSlice(tr, slice);
  }
  if (keep) tr.setSelection(keep.map(tr.doc, tr.mapping));
  view.dispatch(tr.scrollIntoView().setMeta('paste', true).setMeta('uiEvent', 'paste'));
  return tr;
}

/**
 * Where an earlier selection is now. If the text around that selection has changed, it returns the
 * current cursor instead. It compares the old and new documents, since a change from Yjs replaces
 * the whole document.
 */
function follow({ doc: before, selection }: Place, { doc, selection: cursor }: Place): Selection {
  const start = before.content.findDiffStart(doc.content);
  if (start === null) return selection.getBookmark().resolve(doc);
  const between = (from: number, to = from) =>
    TextSelection.between(doc.resolve(from), doc.resolve(to));
  const { from, to } = selection;
  if (from <= start) return between(from, to <= start ? to : from);
  const growth = doc.content.size - before.content.size;
  const diffEnd = before.content.findDiffEnd(doc.content)?.a ?? 0;
  const isAfterChange = from >= Math.max(diffEnd, start, start - growth);
  return isAfterChange ? between(from + growth, to + growth) : between(cursor.to);
}

/** Makes the function that inserts content once it is ready, in the order of the calls. */
export function createLateInserter() {
  /** One for each paste that is waiting, oldest first. */
  const places: Place[] = [];
  const queue = createQueue();

  function insertOldest(view: EditorView, content: Content) {
    const now = view.state;
    const [target, ...others] = places.splice(0).map((place) => follow(place, now));
    if (!target) return;
    // If the user has moved on, the selection goes back for the paste, and is then restored.
    const keep = target.eq(now.selection) ? undefined : now.selection;
    if (keep) view.dispatch(now.tr.setSelection(target));
    const tr = insert(view, content, { keep });
    for (const selection of others) {
      if (tr) places.push({ doc: tr.doc, selection: selection.map(tr.doc, tr.mapping) });
      else places.push({ doc: now.doc, selection });
    }
    if (keep && view.state.doc === now.doc) view.dispatch(view.state.tr.setSelection(keep));
  }

  return (view: EditorView, pending: Promise<Content>) => {
    places.push(view.state);
    queue
      .run(async () => {
        const content = await pending;
        if (view.isDestroyed || !view.editable) places.shift();
        else insertOldest(view, content);
      })
      .catch(reportError);
  };
}
