// The real editor's plugins and commands on a note, with no DOM.
import { Slice } from 'prosemirror-model';
import { EditorState, TextSelection } from 'prosemirror-state';
import { initProseMirrorDoc } from 'y-prosemirror';
import { pasteSlice } from '../../renderer/editor/clipboard/lines.js';
import { editorCommands } from '../../renderer/editor/commands.js';
import { editingKeys } from '../../renderer/editor/keys.js';
import { orphanedItems } from '../../renderer/editor/orphaned-items.js';
import { touchingBlocks } from '../../renderer/editor/touching-blocks.js';
import { emptyHistory } from '../../renderer/editor/yjs/history.js';
import { endUndoStep, yjsPlugins } from '../../renderer/editor/yjs/plugins.js';
import { schema } from '../../shared/richtext/schema.js';
import { createContentHandle } from '../../shared/workspace/index.js';

export function bindEditor(ydoc, { history = emptyHistory(), plugins = [] } = {}) {
  const fragment = createContentHandle(ydoc).asRichText();
  const { doc, mapping } = initProseMirrorDoc(fragment, schema);
  const view = {
    state: EditorState.create({
      schema,
      doc: doc.childCount > 0 ? doc : undefined,
      plugins: [
        ...yjsPlugins(fragment, mapping, history),
        orphanedItems(),
        touchingBlocks(),
        ...plugins,
      ],
    }),
    dispatch(tr) {
      const before = view.state;
      view.state = before.apply(tr);
      for (const each of pluginViews) each.update?.(view, before);
    },
    hasFocus: () => false,
    nodeDOM: () => null,
    endOfTextblock(direction) {
      const { parent, parentOffset } = view.state.selection.$from;
      return parentOffset === (direction === 'backward' ? 0 : parent.content.size);
    },
  };
  const pluginViews = view.state.plugins.map(({ spec }) => spec.view?.(view) ?? {});
  let clipboard;

  /** Runs a command as an undo step of its own. */
  function step(command) {
    endUndoStep(view.state);
    return command(view.state, view.dispatch, view);
  }

  const edit = (change) => step((state) => view.dispatch(change(state.tr)));

  return {
    view,
    history,
    fragment,
    get doc() {
      return view.state.doc;
    },
    select(anchor, head = anchor) {
      const { doc, tr } = view.state;
      view.dispatch(tr.setSelection(TextSelection.between(doc.resolve(anchor), doc.resolve(head))));
    },
    edit,
    run: (id) => step(editorCommands[id]),
    press: (key) => step(editingKeys[key]),
    /** Key by key, as one undo step. */
    type(text) {
      endUndoStep(view.state);
      for (const character of text) view.dispatch(view.state.tr.insertText(character));
    },
    erase: () => edit((tr) => tr.deleteSelection()),
    cut() {
      clipboard = view.state.selection.content().toJSON();
      edit((tr) => tr.deleteSelection().setMeta('uiEvent', 'cut'));
    },
    paste() {
      const slice = Slice.fromJSON(schema, clipboard);
      edit((tr) => pasteSlice(tr, slice).setMeta('uiEvent', 'paste'));
    },
    close: () => pluginViews.forEach((each) => each.destroy?.()),
  };
}
