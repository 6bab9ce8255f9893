// The baseline: y-prosemirror on Russet's schema, with no app around it.
import { baseKeymap } from 'prosemirror-commands';
import { keymap } from 'prosemirror-keymap';
import { EditorState } from 'prosemirror-state';
import { EditorView } from 'prosemirror-view';
import 'prosemirror-view/style/prosemirror.css';
import { initProseMirrorDoc, ySyncPlugin, yUndoPlugin } from 'y-prosemirror';
import { WebsocketProvider } from 'y-websocket';
import * as Y from 'yjs';
import { schema } from '../../../shared/richtext/schema.js';
import { createContentHandle } from '../../../shared/workspace/index.js';

let view;

function show(handle, isEmpty) {
  const fragment = handle.asRichText();
  const { doc, mapping } = initProseMirrorDoc(fragment, schema);
  const plugins = [ySyncPlugin(fragment, { mapping }), yUndoPlugin(), keymap(baseKeymap)];
  view?.destroy();
  view = new EditorView(document.body, {
    state: EditorState.create({ schema, doc: isEmpty ? undefined : doc, plugins }),
  });
}

function handleWith(text) {
  const handle = createContentHandle(new Y.Doc());
  handle.asRichText();
  handle.write(text);
  return handle;
}

window.openText = (text, serverUrl) => {
  const handle = handleWith(text);
  if (serverUrl) new WebsocketProvider(serverUrl, 'note', handle.ydoc, { disableBc: true });
  show(handle, !text);
};

/** Returns what opens the text from its Yjs state, which is already in the page's memory. */
window.storeText = (text) => {
  const state = Y.encodeStateAsUpdate(handleWith(text).ydoc);
  return () => {
    const ydoc = new Y.Doc();
    Y.applyUpdate(ydoc, state);
    show(createContentHandle(ydoc), false);
  };
};
