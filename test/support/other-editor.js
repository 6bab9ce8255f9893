import * as Y from 'yjs';
import { createContentHandle } from '../../shared/workspace/index.js';

/** Another editor of the open note. It returns a function that types at the start of the title. */
export async function joinTitle({ page, list }) {
  const noteId = (await list.getAttribute('aria-activedescendant')).replace('note-', '');
  const state = await page.evaluate(
    async (input) => [...(await window.russet.request('openReplica', input)).value],
    { replica: -1, noteId },
  );
  const handle = createContentHandle(new Y.Doc());
  Y.applyUpdate(handle.ydoc, Uint8Array.from(state));
  return async (text) => {
    const before = Y.encodeStateVector(handle.ydoc);
    handle.asRichText().get(0).get(0).insert(0, text);
    await page.evaluate(
      (bytes) =>
        window.russet.request('updateReplica', { replica: -1, update: Uint8Array.from(bytes) }),
      [...Y.encodeStateAsUpdate(handle.ydoc, before)],
    );
  };
}
