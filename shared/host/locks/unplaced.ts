import type { History } from '../../notes/library.js';
import type { Notices } from '../../notes/notices.js';
import type { NoteId } from '../../notes/workspace.js';
import type { MergeResult } from '../../workspace/content/moves/merge.js';
import { createContentHandle } from '../../workspace/index.js';
import { emptyDoc, textInsertedBy } from '../../workspace/yjs/updates.js';

/** A body that holds only the text which these updates insert. */
export function bodyOfWordsIn(id: NoteId, updates: readonly Uint8Array[]) {
  const body = createContentHandle(emptyDoc(id));
  body.write(textInsertedBy(updates));
  return body;
}

/**
 * Edits that crossed while a note was sealed are merged only when it is next read. This does for
 * them what history does for any others: it keeps what could not be placed, and tells the user.
 */
export function reportCrossing(
  { history, notices }: { history: History; notices: Notices },
  noteId: NoteId,
  updates: readonly Uint8Array[],
  { mayBeDoubled, hasUnplaced }: MergeResult,
) {
  if (mayBeDoubled) notices.add({ kind: 'doubled', noteId });
  if (!hasUnplaced) return;
  history.keepRejected(noteId, bodyOfWordsIn(noteId, updates));
  notices.add({ kind: 'unplaced', noteId });
}
