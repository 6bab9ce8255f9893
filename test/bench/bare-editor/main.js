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

window.openText = (text, serverUrl) => {
  const handle = createContentHandle(new Y.Doc());
  const fragment = handle.asRichText();
  handle.write(text);
  if (serverUrl) new WebsocketProvider(serverUrl, 'note', handle.ydoc, { disableBc: true });
  const { doc, mapping } = initProseMirrorDoc(fragment, schema);
  const plugins = [ySyncPlugin(fragment, { mapping }), yUndoPlugin(), keymap(baseKeymap)];
  new EditorView(document.body, {
    state: EditorState.create({ schema, doc: text ? doc : undefined, plugins }),
  });
};
