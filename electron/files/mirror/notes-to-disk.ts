// One round of writing out what has changed in the notes.
import type { FolderId, NoteId } from '../../../shared/notes/workspace.js';
import type { Context } from './context.js';
import { arrangeDirectories, removeDirectories } from './folders-to-directories.js';
import { parentOf } from './disk.js';
import { createFileWriter } from './write-note.js';

/** A note that is being typed in is written this seldom, and a very long one less often still. */
const WRITE_INTERVAL_MS = 900;
const MAX_SHARE_OF_TIME = 0.05;
const MAX_INTERVAL_MS = 10_000;
/** Changes on the disk get their turn this often. */
const ROUND_MS = 250;
const PAGE = 500;

type Row = { key: number; id: NoteId; folder: FolderId | null; pinned: number; created: number };

export function createOutward(context: Context, onProgress: (fraction: number) => void) {
  const { storage, library, records, due, pace } = context;
  let layout: Awaited<ReturnType<typeof arrangeDirectories>> | undefined;
  let needsLayout = true;
  let done = 0;
  const directoryOf = (id: FolderId | null) => layout?.pathOf(id) ?? '';
  const { put, waiting } = createFileWriter(context, directoryOf);
  const notBefore = new Map<NoteId, number>();

  /** Compares every note's row with its file's record. No note or file is opened. */
  async function findDue() {
    const [live, found] = [new Set<NoteId>(), [] as Row[]];
    for (let after: number | undefined = -1; after !== undefined; await pace()) {
      library.index();
      const rows: Row[] = storage.db.all(
        `SELECT key, id, folder_id AS folder, is_pinned AS pinned, created_at AS created
         FROM index_notes NOT INDEXED WHERE key > ? AND deleted_at IS NULL ORDER BY key LIMIT ${PAGE}`,
        after,
      );
      for (const row of rows) {
        const record = records.files.get(row.id);
        live.add(row.id);
        const isPlaced = record?.path && parentOf(record.path) === directoryOf(row.folder);
        if (!isPlaced || !record.fingerprint || record.isPinned !== (row.pinned === 1)) {
          found.push(row);
        }
      }
      after = rows.at(-1)?.key;
    }
    for (const id of records.files.keys()) if (!live.has(id)) due.add(id);
    // The oldest of those with one title gets the plain name.
    for (const { id } of found.sort((a, b) => a.created - b.created)) {
      due.delete(id);
      due.add(id);
    }
  }

  return {
    requestLayout: () => void (needsLayout = true),
    retry: () => waiting.forEach((id) => due.add(id)),

    /** Resolves to how long until there is more to write, or `undefined` if there is nothing. */
    async run(isHurried: boolean) {
      if (needsLayout) {
        needsLayout = false;
        layout = await arrangeDirectories(context);
        await findDue();
      }
      const start = performance.now();
      for (const [id, time] of notBefore) if (time < start) notBefore.delete(id);
      let wait = Infinity;
      for (const id of due) {
        await pace();
        const now = performance.now();
        if (needsLayout || now > start + ROUND_MS) return 0;
        const early = isHurried ? 0 : (notBefore.get(id) ?? 0) - now;
        if (early > 0) {
          wait = Math.min(wait, early);
          continue;
        }
        due.delete(id);
        const { written } = context.counts;
        await put(id);
        const cost = performance.now() - now;
        const pause = Math.max(
          WRITE_INTERVAL_MS,
          Math.min(cost / MAX_SHARE_OF_TIME, MAX_INTERVAL_MS),
        );
        if (context.counts.written > written) notBefore.set(id, now + pause);
        onProgress(0.8 + (0.2 * (done += 1)) / (done + due.size));
      }
      if (needsLayout) return 0;
      if (due.size > 0) return wait;
      done = 0;
      if (layout) removeDirectories(context, layout.unused.splice(0));
      return undefined;
    },
  };
}
