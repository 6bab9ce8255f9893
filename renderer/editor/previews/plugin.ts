// Maths, callouts, footnotes, diagrams, embeds and such are stored as the Markdown that other programs
// write. A *preview* shows one in place of that text, its *source*, until the cursor touches it. So
// showing them changes no note, and an older Russet edits them as plain text.
//
// Only this file and those for typing load at the start. The rest waits for a note that needs it.
import type { Node } from 'prosemirror-model';
import { Plugin, PluginKey, type EditorState, type Selection } from 'prosemirror-state';
import type { EditorView } from 'prosemirror-view';
import { changedRange } from '../changed-blocks.js';
import { languageWord } from '../code/languages.js';
import { findStateOf } from '../find/plugin.js';
import type { LinkServices } from '../note-links/services.js';
import type * as PreviewSets from './preview-set.js';

/** A quick test, which passes at least whatever has a preview. */
const MAY_BE_SOURCE =
  /\$[^\s\d]|\$\d[^$]*\S\$|\[[!^[]|\\[[(]|<\/(su[pb]|kbd)>|\^[\w-]{4,}$|[🟡🟢🔵🔴🟣]/iu;

/** `needed` waits for the code to load. A set means that it has. */
type Previews = 'unneeded' | 'needed' | PreviewSets.PreviewSet;

const key = new PluginKey<Previews>('previews');
let sets: typeof PreviewSets | undefined;

function mayHavePreviews(doc: Node, from: number, to: number) {
  let isFound = false;
  doc.nodesBetween(from, to, (node) => {
    if (isFound || !node.isTextblock) return !isFound;
    isFound = node.type.spec.code
      ? ['math', 'mermaid'].includes(languageWord(node.attrs.language))
      : MAY_BE_SOURCE.test(node.textContent);
    return false;
  });
  return isFound;
}

/** Types over a selection that holds a drawing. The browser would leave a line break in its place. */
function typeOverDrawing(view: EditorView, event: InputEvent) {
  const value = key.getState(view.state);
  const { empty, from, to } = view.state.selection;
  if (empty || event.inputType !== 'insertText' || !event.data) return false;
  if (typeof value !== 'object' || value.decorations([]).find(from, to).length === 0) return false;
  event.preventDefault();
  view.dispatch(view.state.tr.insertText(event.data).scrollIntoView());
  return true;
}

export function previews(links: LinkServices) {
  let isWriting = false;
  /** The selection that the note opened with, until a key is pressed. It shows no source. */
  let untouched: Selection | undefined;

  const startWith = (doc: Node) => sets?.createPreviewSet(doc, links) ?? 'needed';

  /** The positions whose previews show their source. */
  function openAt(state: EditorState) {
    const found = findStateOf(state);
    const match = found?.matches[found.current];
    const { anchor, head } = state.selection;
    const isAtWork = isWriting && state.selection !== untouched;
    return [...(isAtWork ? [anchor, head] : []), ...(match ? [match.from] : [])];
  }

  function setWriting(view: EditorView, isNowWriting: boolean) {
    isWriting = isNowWriting;
    // Makes the view ask for its decorations again.
    if (typeof key.getState(view.state) === 'object') view.setProps({});
    return false;
  }

  function markTouched(view: EditorView) {
    if (view.state.selection !== untouched) return false;
    untouched = undefined;
    return setWriting(view, isWriting);
  }

  return new Plugin<Previews>({
    key,
    state: {
      init: (_config, { doc }) =>
        mayHavePreviews(doc, 0, doc.content.size) ? startWith(doc) : 'unneeded',
      apply(tr, value) {
        if (tr.getMeta(key)) return startWith(tr.doc);
        const changed = changedRange(tr);
        if (!changed || value === 'needed') return value;
        if (value !== 'unneeded') return value.after(tr, changed);
        return mayHavePreviews(tr.doc, changed.from, changed.to) ? startWith(tr.doc) : value;
      },
    },
    props: {
      decorations(state) {
        const value = key.getState(state);
        return typeof value === 'object' ? value.decorations(openAt(state)) : null;
      },
      handleDOMEvents: {
        beforeinput: typeOverDrawing,
        keydown: markTouched,
        compositionstart: markTouched,
        focus: (view) => setWriting(view, view.editable),
        blur: (view) => setWriting(view, false),
      },
    },
    view(view) {
      let isLoading = false;
      isWriting = view.editable && view.hasFocus();
      untouched = view.state.selection;
      async function loadIfNeeded() {
        if (isLoading || key.getState(view.state) !== 'needed') return;
        isLoading = true;
        sets = await import('./preview-set.js');
        if (!view.isDestroyed) view.dispatch(view.state.tr.setMeta(key, true));
      }
      void loadIfNeeded();
      return { update: loadIfNeeded };
    },
  });
}
