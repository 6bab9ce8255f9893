import type { NoteId } from '../../shared/notes/workspace.js';
import type { Host } from '../host.js';

/**
 * Keeps a window's note open until its page has a replica of it. Otherwise an empty draft would be
 * erased if every other window left it meanwhile, or stay for good if this one closed first.
 */
export function createNoteHold({ openBody }: Host) {
  let held: { id: NoteId; close: () => void } | undefined;

  function set(id: NoteId | null) {
    const before = held;
    // The page finds out for itself if the note has gone or is damaged.
    const opening = id && openBody(id).catch(() => undefined);
    held = id ? { id, close: () => void opening?.then((body) => body?.close()) } : undefined;
    before?.close();
  }

  return {
    set,
    release: (id: NoteId) => void (held?.id === id && set(null)),
  };
}
