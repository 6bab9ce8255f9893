// The mirror keeps a folder of Markdown files and the notes in step. For each note it has a record
// of the file as it last wrote or read it, which tells which side has changed since.
//
//   due       A note that may differ from its record, and so may have to be written out.
//   touched   A path that may differ from its record, and so may have to be read in.
//   base      The text that a record stands for, with the note's Yjs state at that time.
//   arrival   A new, changed or moved file that is to be read in, with the id of its note.
//
// Due and touched are only hints, gathered between rounds. A round compares with the records before
// it acts. Folders are in the library, and directories are on the disk.
import { renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { syncDirectory } from '../../../node/durable.js';
import { messageOf } from '../../../shared/workspace/errors.js';
import type { MirrorCounts, MirrorWarning } from '../../../shared/notes/mirror.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import type { HostServices } from '../host-services.js';
import { codeOf, type Move } from './disk.js';
import { addsIdsIn } from './id-setting.js';
import { openRecords, type Records } from './records.js';
import type { Pace } from '../../../shared/workspace/scheduler.js';

/** A slice should last about 8 ms. This leaves 2 ms to finish the file in hand. */
const SLICE_MS = 6;

const CAUSES: Partial<Record<string, string>> = {
  EACCES: 'Russet does not have permission for it.',
  EPERM: 'Russet does not have permission for it.',
  EROFS: 'Its disk is read-only.',
  ENOSPC: 'The disk is full.',
  ENAMETOOLONG: 'Its path is too long.',
};

export const causeOf = (error: unknown) => CAUSES[codeOf(error) ?? ''] ?? messageOf(error);

/** What the parts of one folder's mirror share. All other paths are relative to `root`. */
export type Context = HostServices & {
  root: string;
  /** Aborted when the mirror stops. */
  signal: AbortSignal;
  records: Records;
  due: Set<NoteId>;
  touched: Set<string>;
  /** The paths of files of every kind, by the `nameKey` of their names. Some may be gone. */
  pathsByName: Map<string, Set<string>>;
  /** What Russet has moved in this round. */
  recentMoves: Move[];
  /** The latest warning for each path. */
  warnings: Map<string, MirrorWarning>;
  /** What all rounds so far have done. */
  counts: MirrorCounts;

  /** Whether an id may be added to a file. If not, the file is known by its path. */
  addsIds: () => boolean;
  /** The absolute path on the disk. */
  fullPath: (path: string) => string;
  /** A power cut can undo this until `syncRenames` has run. */
  rename: (from: string, to: string) => void;
  syncRenames: () => Promise<void>;
  /** Lets other work in, once a slice is used up. Throws if the mirror has stopped. */
  pace: Pace;
  warn: (path: string, message: string) => void;
  /**
   * Reports one file's failure as a warning. Rethrows the error if the whole mirror cannot go on:
   * it has stopped, the notes cannot be saved, or the disk is full.
   */
  fail: (path: string, error: unknown) => void;
};

export function createContext(services: HostServices, root: string, signal: AbortSignal): Context {
  const { storage } = services;
  const warnings = new Map<string, MirrorWarning>();
  const unsyncedDirectories = new Set<string>();
  const fullPath = (path: string) => join(root, path);

  return {
    ...services,
    root,
    signal,
    records: openRecords(storage, root),
    due: new Set(),
    touched: new Set(),
    pathsByName: new Map(),
    recentMoves: [],
    warnings,
    counts: { written: 0, removed: 0, added: 0, updated: 0, trashed: 0 },

    addsIds: () => addsIdsIn(storage, root),
    fullPath,
    rename(from, to) {
      renameSync(fullPath(from), fullPath(to));
      unsyncedDirectories.add(dirname(fullPath(from)));
      unsyncedDirectories.add(dirname(fullPath(to)));
    },
    async syncRenames() {
      for (const directory of unsyncedDirectories) {
        unsyncedDirectories.delete(directory);
        await syncDirectory(directory).catch((error: unknown) => {
          const isGone = codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR';
          if (!isGone) throw error;
        });
      }
    },
    pace: storage.scheduler.createPace({ signal, sliceMs: SLICE_MS }),
    warn(path, message) {
      warnings.set(path, { path, message, isFailure: false });
    },
    fail(path, error) {
      if (signal.aborted || storage.writer.problem || codeOf(error) === 'ENOSPC') throw error;
      warnings.set(path, { path, message: causeOf(error), isFailure: true });
    },
  };
}
