import * as Y from 'yjs';
import { createContentHandle } from '../../shared/workspace/index.js';
import { recordUpdates } from './yjs.js';

/** Another editor of the open note, which goes through the host as a second window would. */
export async function joinNote({ page, list }) {
  const noteId = (await list.getAttribute('aria-activedescendant')).replace('note-', '');
  const state = await page.evaluate(
    async (input) => [...(await window.russet.request('openReplica', input)).value.state],
    { replica: -1, noteId },
  );
  const handle = createContentHandle(new Y.Doc());
  Y.applyUpdate(handle.ydoc, Uint8Array.from(state));
  const updates = recordUpdates(handle);
  return async (change) => {
    change(handle.asRichText());
    const bytes = [...Y.mergeUpdates(updates.splice(0))];
    await page.evaluate(
      (each) =>
        window.russet.request('updateReplica', { replica: -1, update: Uint8Array.from(each) }),
      bytes,
    );
    return noteId;
  };
}

/** Returns a function with which another editor types at the start of the title. */
export async function joinTitle(app) {
  const change = await joinNote(app);
  return (text) => change((fragment) => fragment.get(0).get(0).insert(0, text));
}
