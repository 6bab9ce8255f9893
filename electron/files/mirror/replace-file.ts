import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { syncFile } from '../../../node/durable.js';
import type { Context } from './context.js';
import { hashOf, parentOf, readFile, signatureOf, statOf, temporaryIn } from './disk.js';
import type { Base, FileRecord } from './records.js';

/** Whether all that the file holds now has been taken in. If not, it is looked at again. */
export function isTakenIn({ at, touched, warnings }: Context, path: string, hash: string) {
  const stats = statOf(at(path));
  if (stats?.isFile() && (stats.size === 0 || readFile(at(path)).hash === hash)) return true;
  if (!warnings.get(path)?.isFailure) touched.add(path);
  return false;
}

/**
 * Writes a note's file in one step, unless what is there has not been taken in. Returns whether
 * it did. The intent is stored first, so that after a crash the text is not taken for an edit.
 */
export async function replaceFile(
  context: Context,
  record: Omit<FileRecord, 'hash' | 'signature'> & { path: string },
  bytes: Buffer,
  base: Base,
) {
  const { at, records, signal } = context;
  const { id, path } = record;
  const next = { ...record, hash: hashOf(bytes), signature: '' };
  const before = records.files.get(id) ?? { ...next, path: null, hash: '' };
  const temporary = temporaryIn(parentOf(path));
  if (!statOf(at(parentOf(path)))?.isDirectory()) throw new Error('Its directory is gone.');
  try {
    const mode = statOf(at(path))?.mode;
    writeFileSync(at(temporary), bytes, { flag: 'wx' });
    if (before.path) await syncFile(at(temporary));
    if (before.path && mode) chmodSync(at(temporary), mode);
    signal.throwIfAborted();
  } catch (error) {
    rmSync(at(temporary), { force: true });
    throw error;
  }

  const written = statOf(at(temporary));
  records.save({ ...before, next: { temporary, record: next } });
  records.saveBase(next, base);
  let isRenamed = false;
  try {
    records.commit();
    if (before.path ? !isTakenIn(context, path, before.hash) : statOf(at(path))) return false;
    context.rename(temporary, path);
    isRenamed = true;
  } finally {
    if (!isRenamed) {
      records.save(before);
      records.commit();
      rmSync(at(temporary), { force: true });
    }
  }

  const stats = statOf(at(path));
  const isOurs = stats && stats.mtimeMs === written?.mtimeMs && stats.size === written.size;
  try {
    // If a power cut undid the rename but not the record, the old text would be taken for an edit.
    if (before.path) await context.syncRenames();
  } finally {
    // After a stop, `recoverWrites` settles the stored intent.
    signal.throwIfAborted();
    records.save({ ...next, signature: isOurs ? signatureOf(stats) : '' });
  }
  return true;
}

/** Settles the writes that a crash cut short. A scan then clears their temporary files away. */
export function recoverWrites({ at, records, due }: Context) {
  for (const { next, ...before } of [...records.files.values()].filter((each) => each.next)) {
    if (!next) continue;
    const isGone = (path: string) => !statOf(at(path));
    // With its directory gone too, nothing shows that the write happened.
    const isDone = isGone(next.temporary) && !isGone(parentOf(next.temporary));
    records.save(isDone ? next.record : before);
    due.add(before.id);
  }
  records.commit();
}
