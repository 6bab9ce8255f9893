// A paste that has to wait, for the parsers or for its pictures, holds up nothing: typing goes on,
// and the paste lands where it was made, ahead of what was typed there since.
import type { Node, Slice } from 'prosemirror-model';
import { TextSelection, type Selection } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { pasteSlice } from './lines.js';
import { fitDepth } from './slices.js';

/** The slice to put in place of a selection, if there is anything to put. */
export type Content = (selection: Selection) => Slice | undefined;

type Place = { doc: Node; selection: Selection };

/** Returns the transaction, unless a plugin made its own, as when cells are filled. */
export function insert(view: EditorView, content: Content, { keep }: { keep?: Selection } = {}) {
  const whole = content(view.state.selection);
  if (!whole) return undefined;
  const slice = fitDepth(whole, view.state.selection.$from);
  // The event is bare, so that no plugin also takes the picture of a range that Excel copies.
  const event = new ClipboardEvent('paste', { clipboardData: new DataTransfer() });
  const { plugins } = view.state;
  if (plugins.some((plugin) => plugin.props.handlePaste?.call(plugin, view, event, slice))) {
    return undefined;
  }
  const { tr } = view.state;
  const only = slice.openStart + slice.openEnd === 0 && slice.content.childCount === 1;
  if (only) tr.replaceSelectionWith(slice.content.child(0), false);
  else pasteSlice(tr, slice);
  if (keep) tr.setSelection(keep.map(tr.doc, tr.mapping));
  view.dispatch(tr.scrollIntoView().setMeta('paste', true).setMeta('uiEvent', 'paste'));
  return tr;
}

/** A change from Yjs replaces the whole document, so a place is followed by comparing. */
function follow({ doc: before, selection }: Place, { doc, selection: cursor }: Place): Selection {
  const start = before.content.findDiffStart(doc.content);
  if (start === null) return selection.getBookmark().resolve(doc);
  const between = (from: number, to = from) =>
    TextSelection.between(doc.resolve(from), doc.resolve(to));
  const { from, to } = selection;
  if (from <= start) return between(from, to <= start ? to : from);
  const growth = doc.content.size - before.content.size;
  const end = Math.max(before.content.findDiffEnd(doc.content)?.a ?? 0, start, start - growth);
  return from >= end ? between(from + growth, to + growth) : between(cursor.to);
}

/** Makes the function that inserts content once it is ready, in the order of the calls. */
export function createLateInserter() {
  const places: Place[] = [];
  let turn: Promise<unknown> = Promise.resolve();

  function land(view: EditorView, content: Content) {
    const now = view.state;
    const [target, ...others] = places.splice(0).map((place) => follow(place, now));
    if (!target) return;
    const keep = target.eq(now.selection) ? undefined : now.selection;
    if (keep) view.dispatch(now.tr.setSelection(target));
    const tr = insert(view, content, { keep });
    for (const selection of others) {
      places.push(
        tr
          ? { doc: tr.doc, selection: selection.map(tr.doc, tr.mapping) }
          : { doc: now.doc, selection },
      );
    }
    if (keep && view.state.doc === now.doc) view.dispatch(view.state.tr.setSelection(keep));
  }

  return (view: EditorView, coming: Promise<Content>) => {
    places.push(view.state);
    turn = Promise.all([coming, turn])
      .then(([content]) => {
        if (view.isDestroyed || !view.editable) places.shift();
        else land(view, content);
      })
      .catch(reportError);
  };
}
