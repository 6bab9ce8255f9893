// One round of taking in what has happened on the disk.
import { makeDirectory } from '../../../node/writing.js';
import type { MirrorState, PauseAnswer } from '../../../shared/notes/mirror.js';
import { noteActions } from '../../../shared/notes/note-actions.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import type { Context } from './context.js';
import { dropFolders, takeInDirectories } from './directories-to-folders.js';
import { codeOf, statOf } from './disk.js';
import type { DirectoryRecord } from './records.js';
import { recoverWrites } from './replace-file.js';
import { identify, lookAt, scanAll, type Scan } from './scan.js';
import { takeIn } from './read-note.js';

/** A file that is back within this time was only being saved, moved or checked out. */
export const GRACE_MS = 400;
/** After this many events at once, the system may have dropped some. */
const FLOOD = 5000;

type Hooks = {
  directory: (path: string) => void;
  scanned: (scan: Scan) => void;
  progress: (fraction: number) => void;
};

/** `waiting`: something is missing, and may yet come back. */
export type Outcome = 'done' | 'waiting' | Extract<MirrorState, { state: 'paused' }>;

export function createInward(context: Context, on: Hooks) {
  const { root, records, library, touched, due, pace } = context;
  let needsScan = true;
  let scannedRoot: string | undefined;
  let absent = { paths: new Set<string>(), count: 0, since: 0 };

  function inodeOfRoot() {
    const stats = statOf(root);
    return stats?.isDirectory() ? `${stats.ino}` : undefined;
  }

  async function drop(ids: NoteId[], directories: DirectoryRecord[], isDeletion: boolean) {
    for (const id of ids) {
      await pace();
      const record = records.files.get(id);
      if (isDeletion && library.index().note(id)?.deletedAt === null) {
        noteActions.trashNotes.run(library, { ids: [id] });
        context.counts.trashed += 1;
      }
      if (record?.path) context.warnings.delete(record.path);
      if (record) records.save({ ...record, path: null });
      due.add(id);
    }
    await dropFolders(context, directories, isDeletion);
  }

  async function run(given?: PauseAnswer): Promise<Outcome> {
    const knownRoot = records.inode();
    const isAway = !inodeOfRoot();
    if (isAway && (given || !knownRoot)) makeDirectory(root);
    const inode = inodeOfRoot();
    needsScan ||= inode !== scannedRoot || touched.size > FLOOD;
    scannedRoot = inode;
    if (!inode) return { state: 'paused', reason: 'unavailable', missing: records.byPath.size };

    const found = { changed: new Set<string>(), gone: new Set<string>() };
    const paths = new Set([...touched, ...absent.paths]);
    touched.clear();
    let scan: Scan | undefined;
    if ((await lookAt(context, paths, found)) || needsScan) {
      needsScan = false;
      recoverWrites(context);
      scan = await scanAll(context, found, { ...on, progress: (part) => on.progress(part * 0.2) });
      on.scanned(scan);
    }
    const { arrivals, missing: absentees } = await identify(context, found);
    const isLive = (id: NoteId) => library.index().note(id)?.deletedAt === null;
    let count = 0;
    for (const id of absentees) count += Number(await pace().then(() => isLive(id)));

    // An unmounted disk leaves another directory in the root's place.
    const isOtherRoot = knownRoot !== '' && (isAway || knownRoot !== inode);
    const isMost = count > records.byPath.size / 2 && (count > 1 || isOtherRoot);
    const answer = isMost ? given : undefined;
    const mustAsk = isMost && !answer;
    const directories = scan && !mustAsk ? await takeInDirectories(context, scan, arrivals) : [];

    const total = absentees.length + directories.length;
    const isMore = total > absent.count || [...found.gone].some((path) => !absent.paths.has(path));
    absent = { paths: found.gone, count: total, since: isMore ? performance.now() : absent.since };
    const isWaiting = total > 0 && !answer && performance.now() - absent.since < GRACE_MS;
    needsScan ||= mustAsk || (isWaiting && scan !== undefined);
    if (mustAsk) {
      return isWaiting ? 'waiting' : { state: 'paused', reason: 'filesMissing', missing: count };
    }

    // A note whose file another has replaced has nothing to wait for.
    const arriving = new Map(arrivals.map(({ path, id }) => [path, id]));
    const isReplaced = (id: NoteId) => arriving.has(records.files.get(id)?.path ?? '');
    await drop(absentees.filter(isReplaced), [], answer !== 'restore');
    for (const [at, arrival] of arrivals.entries()) {
      await pace();
      on.progress(0.2 + (0.6 * at) / arrivals.length);
      try {
        await takeIn(context, arrival, arriving);
      } catch (error) {
        if (codeOf(error) === 'ENOENT') touched.add(arrival.path);
        else context.fail(arrival.path, error);
      }
    }
    if (isWaiting) return 'waiting';

    const isDeletion = answer !== 'restore';
    await drop(
      absentees.filter((id) => records.files.get(id)?.path),
      [],
      isDeletion,
    );
    await drop([], directories, isDeletion && (!isOtherRoot || answer === 'trash'));
    absent = { paths: new Set(), count: 0, since: 0 };
    if (knownRoot !== inode) records.setInode(inode);
    return 'done';
  }

  return {
    run,
    requestScan: () => void (needsScan = true),
    hasWork: () => needsScan || touched.size > 0,
    hasRootChanged: () => inodeOfRoot() !== scannedRoot,
  };
}
