// Takes locked notes out of every folder that has been mirrored, whether its mirror is running or not.
import { readdirSync, rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { hashOfFile } from '../../../node/blobs.js';
import type { Cleared } from '../../../shared/host/locks/scrub.js';
import type { Storage } from '../../../shared/host/storage.js';
import { attachmentDirectory } from '../note-file/layout.js';
import { readFile, statOf } from './disk.js';
import { openAllRecords } from './records.js';

/** A copy that someone has changed is left. */
async function removeCopies(root: string, hash: string) {
  const directory = join(root, ...attachmentDirectory(hash));
  if (!statOf(directory)?.isDirectory()) return;
  for (const name of readdirSync(directory)) {
    const file = join(directory, name);
    if (statOf(file)?.isFile() && (await hashOfFile(file)) === hash) rmSync(file);
  }
  if (readdirSync(directory).length === 0) rmdirSync(directory);
}

/**
 * A file that has been edited since it was written is left, as its words are nowhere else.
 * @param runningRoot a running mirror removes its own files, as it holds their records in memory
 */
export async function clearLocked(
  storage: Storage,
  { noteIds, hashes }: Cleared,
  runningRoot: string | undefined,
) {
  for (const { root, fileOf, forgetFile, forgetBases } of openAllRecords(storage)) {
    for (const id of noteIds) {
      forgetBases(id);
      const record = root === runningRoot ? undefined : fileOf(id);
      if (!record?.path) continue;
      const file = join(root, record.path);
      if (!statOf(file)?.isFile() || readFile(file).hash !== record.hash) continue;
      // The record goes first. A record whose file is missing would read as a deletion of the note.
      forgetFile(id);
      if (storage.writer.flush()) rmSync(file);
    }
    for (const hash of hashes) await removeCopies(root, hash);
  }
}
