import type { AppParts } from './app-parts.js';
import { createFolderOperations, type FolderOperations } from './folder-operations.js';
import { createLockOperations, type LockOperations } from './lock-operations.js';
import { createModeOperations, type ModeOperations } from './mode-operations.js';
import { createNoteOperations, type NoteOperations } from './note-operations.js';
import { createStartingNotes, type StartingNotes } from './starting-notes.js';
import { createTagOperations, type TagOperations } from './tag-operations.js';
import { createTransfers, type Transfers } from './transfers.svelte.js';

/** What the user can do: the host's actions, with the questions, toasts and undo around them. */
export type Operations = {
  folderOperations: FolderOperations;
  notes: NoteOperations;
  /** Templates, and the note for today. */
  startingNotes: StartingNotes;
  /** Conversions between rich text, plain text and sheets. */
  modes: ModeOperations;
  lockOperations: LockOperations;
  tagOperations: TagOperations;
  /** Import and export. */
  transfers: Transfers;
};

export function createOperations(parts: AppParts): Operations {
  const folderOperations = createFolderOperations(parts);
  const notes = createNoteOperations(parts, folderOperations);
  return {
    folderOperations,
    notes,
    startingNotes: createStartingNotes(parts, notes.show),
    modes: createModeOperations(parts, notes.show),
    lockOperations: createLockOperations(parts),
    tagOperations: createTagOperations(parts),
    transfers: createTransfers(parts),
  };
}
