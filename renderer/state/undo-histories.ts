// An editor's undo history outlives the editor. The host keeps it between visits to the note. This
// window holds it on the way: from the host to a new editor, and from a closed editor to the host.
import type { NoteId } from '../../shared/notes/workspace.js';
import type { ContentHandle } from '../../shared/workspace/index.js';
import type { HostClient } from '../host/client.js';
import { lazyModeOf } from './mode-editors.js';

/** `owner` names the editor and the timeline entry that `history` makes sense to. */
type Saved = { owner: string; history: unknown };

/** The timeline entry is not enough, as the rich-text editor also shows too-new plain text. */
function ownerOf(handle: ContentHandle) {
  const editor = lazyModeOf(handle) ?? 'richtext';
  return `${editor}/${handle.timeline.current?.id}`;
}

export function createUndoHistories(host: HostClient) {
  const held = new Map<NoteId, Saved>();

  return {
    /** Takes a note's history from the host, if the host has one. */
    async fetch(noteId: NoteId) {
      const saved = await host.request('takeUndoHistory', { noteId });
      if (saved) held.set(noteId, saved as Saved);
    },
    /** For a new editor: the history to start with, and what to call with its own at the end. */
    claim(noteId: NoteId, handle: ContentHandle) {
      const owner = ownerOf(handle);
      const saved = held.get(noteId);
      held.delete(noteId);
      return {
        history: saved?.owner === owner ? saved.history : undefined,
        save(history: unknown) {
          if (history !== undefined) held.set(noteId, { owner, history });
        },
      };
    },
    /** Gives the host every history held here, except that of the note about to be shown. */
    handOver({ except }: { except: NoteId | null }) {
      for (const [noteId, history] of held) {
        if (noteId === except) continue;
        held.delete(noteId);
        void host.request('keepUndoHistory', { noteId, history });
      }
    },
  };
}
