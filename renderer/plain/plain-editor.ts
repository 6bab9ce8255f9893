import {
  indentLess,
  insertNewlineKeepIndent,
  insertTab,
  moveLineDown,
  moveLineUp,
  standardKeymap,
} from '@codemirror/commands';
import { Compartment, EditorState, type Text } from '@codemirror/state';
import { EditorView, keymap, type ViewUpdate } from '@codemirror/view';
import { yCollab, ySyncAnnotation } from 'y-codemirror.next';
import * as Y from 'yjs';
import { countWords } from '../../shared/notes/summary.js';
import type { EditorOptions } from '../editor/note-editor.js';
import { createScanningFinder } from '../find/scanning-finder.js';
import type { Surface, SurfaceSetup } from '../modes/surface.js';
import { addressSpelling } from './address-spelling.js';
import { lineDirections } from './directions.js';
import { findTarget } from './find-target.js';
import { marks, encodePosition, showPeers } from './marks.js';
import { printableText } from './print.js';
import { scrollOf } from './scroll.js';
import { restoreTextHistory, saveTextHistory, type TextHistory } from './undo-history.js';
import './plain.css';

/**
 * CodeMirror puts its styles in a style element, which the page's CSP forbids, unless its root has
 * no `head`. Given the document without one, it uses a constructed style sheet.
 */
const root = new Proxy(document, {
  get(target, key) {
    const value: unknown = key === 'head' ? undefined : Reflect.get(target, key);
    return typeof value === 'function' ? (value.bind(target) as unknown) : value;
  },
  set: (target, key, value) => Reflect.set(target, key, value),
});

// Unchanged stretches are the same objects from one edit to the next, so only changed ones are counted.
const counts = new WeakMap<Text, number>();

function wordCountOf(text: Text): number {
  const count =
    counts.get(text) ??
    text.children?.reduce((sum, child) => sum + wordCountOf(child), 0) ??
    countWords(text.toString());
  counts.set(text, count);
  return count;
}

const configure = ({ isReadOnly, isSpellCheckOn }: EditorOptions) => [
  EditorState.readOnly.of(isReadOnly),
  EditorView.editable.of(!isReadOnly),
  EditorView.contentAttributes.of({
    tabindex: '0',
    'aria-label': 'Note',
    spellcheck: String(isSpellCheckOn),
  }),
];

const editing = [
  // If a carriage return counted as part of a line break, offsets would differ from the Y.Text's.
  EditorState.lineSeparator.of('\n'),
  EditorView.clipboardInputFilter.of((text) => text.replace(/\r\n?/g, '\n')),
  EditorView.lineWrapping,
  lineDirections,
  EditorView.editorAttributes.of({ class: 'plain-note' }),
  EditorView.scrollMargins.of(() => ({ bottom: 40 })),
  keymap.of([
    { key: 'Enter', run: insertNewlineKeepIndent, shift: insertNewlineKeepIndent },
    {
      key: 'Tab',
      run: (view) => !view.state.readOnly && insertTab(view),
      shift: indentLess,
      preventDefault: true,
    },
    { key: 'Alt-ArrowUp', run: moveLineUp },
    { key: 'Alt-ArrowDown', run: moveLineDown },
    ...standardKeymap,
  ]),
  marks,
  addressSpelling,
];

/** Shows a plain-text note inside `place`, and edits it through its handle. */
export function createPlainEditor({
  place,
  handle,
  cursor = Infinity,
  history,
  options,
  onChange,
  onEdit,
}: SurfaceSetup): Surface {
  const text = handle.asText();
  // The CodeMirror binding adds itself as the only tracked origin, so only what is typed in this
  // editor is undone.
  const undo = new Y.UndoManager(text, { trackedOrigins: new Set() });
  if (history) restoreTextHistory(undo, history as TextHistory);
  const settings = new Compartment();
  let isUndoing = false;
  let endOfUndoneChange = 0;

  function onUpdate({ changes, docChanged, selectionSet, transactions }: ViewUpdate) {
    if (isUndoing) {
      changes.iterChangedRanges((_fromA, _toA, _fromB, to) => {
        endOfUndoneChange = to;
      });
    }
    const isOwn = isUndoing || !transactions.some((each) => each.annotation(ySyncAnnotation));
    if (docChanged) {
      scanner.contentChanged(isOwn);
    } else if (selectionSet) {
      undo.stopCapturing();
      scanner.selectionChanged();
    }
    if (docChanged && isOwn) onEdit();
    if (docChanged || selectionSet) onChange();
  }

  const view = new EditorView({
    parent: place,
    root,
    doc: text.toJSON(),
    selection: { anchor: Math.min(cursor, text.length) },
    extensions: [
      editing,
      settings.of(configure(options)),
      yCollab(text, null, { undoManager: undo }),
      EditorView.updateListener.of(onUpdate),
    ],
  });
  const scanner = createScanningFinder(findTarget(view, undo), onChange);

  function focus() {
    scanner.finder.acceptResult();
    view.focus();
  }

  return {
    status: () => ({ canUndo: undo.canUndo(), canRedo: undo.canRedo() }),
    saveHistory: () => saveTextHistory(text, undo),
    finder: scanner.finder,
    cursor: () => view.state.selection.main.head,
    sharedCursor() {
      const { anchor, head } = view.state.selection.main;
      return { anchor: encodePosition(text, anchor), head: encodePosition(text, head) };
    },
    showPeers: (peers) => showPeers(view, text, peers),
    wordCount: () => wordCountOf(view.state.doc),
    isEmpty: () => text.toJSON().trim() === '',
    run(id) {
      if (view.state.readOnly) return;
      focus();
      isUndoing = true;
      const step = undo[id]();
      isUndoing = false;
      // The binding restores the selection from a step's `meta`. A step that came from `history` has
      // none, so the cursor goes to the end of the change.
      if (step?.meta.size === 0) {
        view.dispatch({ selection: { anchor: endOfUndoneChange }, scrollIntoView: true });
      }
      onChange();
    },
    printable: () => printableText(text.toJSON()),
    scroll: scrollOf(view),
    focus,
    setOptions(next) {
      const { isReadOnly, isSpellCheckOn } = options;
      options = next;
      if (isReadOnly !== next.isReadOnly || isSpellCheckOn !== next.isSpellCheckOn) {
        view.dispatch({ effects: settings.reconfigure(configure(next)) });
      }
    },
    destroy() {
      scanner.destroy();
      view.destroy();
      undo.destroy();
    },
  };
}
