import { renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate as rest } from 'node:timers/promises';
import { syncDirectory } from '../../../node/durable.js';
import { messageOf } from '../../../shared/workspace/errors.js';
import type { MirrorCounts, MirrorWarning } from '../../../shared/notes/mirror.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import type { HostServices } from '../host-services.js';
import { codeOf } from './disk.js';
import { openRecords } from './records.js';

/** One more file is handled after this, and the two together stay near 8 ms. */
const SLICE_MS = 6;

const CAUSES: Partial<Record<string, string>> = {
  EACCES: 'Russet does not have permission for it.',
  EPERM: 'Russet does not have permission for it.',
  EROFS: 'Its disk is read-only.',
  ENOSPC: 'The disk is full.',
  ENAMETOOLONG: 'Its path is too long.',
};

export const causeOf = (error: unknown) => CAUSES[codeOf(error) ?? ''] ?? messageOf(error);

/** What the parts of one folder's mirror share. */
export function createContext(parts: HostServices, root: string, signal: AbortSignal) {
  const warnings = new Map<string, MirrorWarning>();
  const counts: MirrorCounts = { written: 0, removed: 0, added: 0, updated: 0, trashed: 0 };
  const unsyncedDirectories = new Set<string>();
  const at = (path: string) => join(root, path);
  let restAt = 0;

  return {
    ...parts,
    ...{ root, signal, warnings, counts },
    records: openRecords(parts.storage, root),
    /** Notes whose files may be out of date. */
    due: new Set<NoteId>(),
    /** Paths that may have changed on the disk. */
    touched: new Set<string>(),
    /** The paths of files of every kind, by their names' keys. Some may be gone. */
    pathsByName: new Map<string, Set<string>>(),
    at,

    /** A power cut can undo this until `syncRenames` has run. */
    rename(from: string, to: string) {
      renameSync(at(from), at(to));
      unsyncedDirectories.add(dirname(at(from))).add(dirname(at(to)));
    },

    async syncRenames() {
      for (const directory of unsyncedDirectories) {
        unsyncedDirectories.delete(directory);
        await syncDirectory(directory).catch((error: unknown) => {
          // It has been moved or removed since.
          if (!['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) throw error;
        });
      }
    },

    /** Lets other work in, once a slice is used up. Throws if the mirror has stopped. */
    async pace() {
      if (performance.now() > restAt) {
        await rest();
        restAt = performance.now() + SLICE_MS;
      }
      signal.throwIfAborted();
    },

    warn: (path: string, message: string) =>
      void warnings.set(path, { path, message, isFailure: false }),

    /** Reports one file's failure, unless it is the whole mirror's. */
    fail(path: string, error: unknown) {
      if (signal.aborted || parts.storage.writer.problem || codeOf(error) === 'ENOSPC') throw error;
      warnings.set(path, { path, message: causeOf(error), isFailure: true });
    },
  };
}

export type Context = ReturnType<typeof createContext>;
