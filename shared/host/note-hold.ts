import type { NoteId } from '../notes/workspace.js';
import type { OpenDocument } from '../workspace/index.js';

/**
 * Keeps a window's note open until its page has a replica of it. Otherwise an empty draft would be
 * erased if every other window left it meanwhile, or stay for good if this one closed first.
 */
export function createNoteHold(openBody: (id: NoteId) => Promise<OpenDocument>) {
  let held: { id: NoteId; opening: Promise<OpenDocument | undefined> } | undefined;

  function set(id: NoteId | null) {
    const before = held;
    // The page finds out for itself if the note has gone or is damaged.
    held = id ? { id, opening: openBody(id).catch(() => undefined) } : undefined;
    void before?.opening.then((body) => body?.close());
  }

  return {
    set,
    release(id: NoteId) {
      if (held?.id === id) set(null);
    },
  };
}
