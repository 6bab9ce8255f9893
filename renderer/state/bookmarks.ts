import type { NoteId } from '../../shared/notes/workspace.js';
import type { Mode } from '../../shared/workspace/index.js';

const MAX_BOOKMARKS = 200;

export type Bookmark = { cursor: number; scrollTop: number; mode: Mode | undefined };

/** Where the user was in the notes that this window showed last. */
export function createBookmarks() {
  const bookmarks = new Map<NoteId, Bookmark>();
  return {
    get: (id: NoteId) => bookmarks.get(id),
    set(id: NoteId, bookmark: Bookmark) {
      // A map keeps the order of insertion, so the first key is the one longest unseen.
      bookmarks.delete(id);
      bookmarks.set(id, bookmark);
      const [oldest] = bookmarks.keys();
      if (oldest && bookmarks.size > MAX_BOOKMARKS) bookmarks.delete(oldest);
    },
  };
}
