// From a note to its file.
import { constants, mkdirSync, rmSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import * as Y from 'yjs';
import type { NamedFile } from '../../../shared/richtext/attached-files.js';
import type { NoteSummary } from '../../../shared/notes/list.js';
import type { FolderId, NoteId } from '../../../shared/notes/workspace.js';
import { createContentHandle } from '../../../shared/workspace/index.js';
import { readContent } from '../note-file/content.js';
import { attachmentPath, nameKey, namesFor, relativePath } from '../note-file/layout.js';
import { writeNoteFile } from '../note-file/write.js';
import type { Context } from './context.js';
import { childOf, hashOf, nameOf, namesIn, parentOf, statOf, stemOf, temporaryIn } from './disk.js';
import { fingerprintOf } from './merge.js';
import type { FileRecord, Links } from './records.js';
import { isTakenIn, replaceFile } from './replace-file.js';
import { wordsOnlyIn } from '../../../shared/workspace/content/diff/words.js';

const MAX_FRESH_WORDS = 20;

export function createFileWriter(context: Context, directoryOf: (id: FolderId | null) => string) {
  const { fullPath, records, storage, library, indexer, attachments, blobs, counts, due, signal } =
    context;
  /** Paths given to notes that are not written yet, so that other notes can link to them. */
  const reservedPaths = new Map<NoteId, string>();
  /** The reverse of `reservedPaths`: the note for each reserved path, by the path's `nameKey`. */
  const reservedBy = new Map<string, NoteId>();

  /** The note with its current title, unless it is trashed, locked or gone. */
  function noteOf(id: NoteId) {
    const note = library.index().note(id);
    if (!note || note.deletedAt !== null || library.isLocked(id)) return undefined;
    const key = { space: note.spaceId, doc: id };
    if (!storage.unindexed.has(key)) return note;
    indexer.indexTitlesNow([key]);
    return library.index().note(id) ?? undefined;
  }

  /** Where a note's file belongs. It keeps its name for as long as the note keeps its title. */
  function pathFor({ id, title, folderId }: NoteSummary) {
    const record = records.files.get(id);
    const parent = directoryOf(folderId);
    const own = record?.path;
    function isFree(path: string) {
      if (path === own) return true;
      const holders = [records.holderOf(path), reservedBy.get(nameKey(path))];
      if (holders.some((holder) => holder && holder !== id)) return false;
      const existing = statOf(fullPath(path));
      if (!existing) return true;
      // On a file system that ignores case, the existing file may be the note's own.
      return !!own && nameKey(own) === nameKey(path) && existing.ino === statOf(fullPath(own))?.ino;
    }
    if (own && record.title === title) {
      const kept = childOf(parent, nameOf(own));
      if (isFree(kept)) return kept;
    }
    for (const name of namesFor(title, id, '.md')) {
      const path = childOf(parent, name);
      if (!isFree(path)) continue;
      release(id);
      reservedPaths.set(id, path);
      reservedBy.set(nameKey(path), id);
      return path;
    }
    throw new Error('There is no free name.');
  }

  function release(id: NoteId) {
    reservedBy.delete(nameKey(reservedPaths.get(id) ?? ''));
    reservedPaths.delete(id);
  }

  async function copyAttachment(file: NamedFile) {
    const names = attachmentPath(file);
    const path = names.join('/');
    for (const directory of [parentOf(parentOf(path)), parentOf(path)]) {
      const stats = statOf(fullPath(directory));
      if (!stats) mkdirSync(fullPath(directory));
      else if (!stats.isDirectory()) throw new Error(`${directory} is not a directory.`);
    }
    if (statOf(fullPath(path))) return;
    const temporary = temporaryIn('');
    try {
      await copyFile(blobs.pathOf(file.hash), fullPath(temporary), constants.COPYFILE_FICLONE);
      context.rename(temporary, path);
    } finally {
      rmSync(fullPath(temporary), { force: true });
    }
    signal.throwIfAborted();
  }

  function removeFile(record: FileRecord) {
    const { id, path, hash } = record;
    const isHeld = storage.spaces.holdsNote(id);
    // The index lacks a note whose row is from a newer version.
    if (isHeld && !library.index().note(id)) return;
    if (path && statOf(fullPath(path))) {
      if (!isTakenIn(context, path, hash)) return;
      rmSync(fullPath(path));
      counts.removed += 1;
    }
    if (path) context.warnings.delete(path);
    if (!isHeld || library.isLocked(id)) records.forget(id);
    else if (path) records.save({ ...record, path: null });
  }

  function moveFile(record: FileRecord, from: string, path: string, title: string) {
    // An edit that has not been taken in may have given the file another note's id.
    if (!isTakenIn(context, from, record.hash)) return false;
    context.rename(from, path);
    const hasLinks = records.hasLinks(record);
    const fingerprint = hasLinks && parentOf(from) !== parentOf(path) ? '' : record.fingerprint;
    records.save({ ...record, path, title, fingerprint });
    const warning = context.warnings.get(from);
    if (warning) {
      context.warnings.delete(from);
      context.warnings.set(path, { ...warning, path });
    }
    return true;
  }

  /** Resolves to whether the file is complete, which it is not while an attachment is on its way. */
  async function writeFile(note: NoteSummary, path: string) {
    const { id, title, isPinned, spaceId, createdAt } = note;
    const old = records.files.get(id);
    const ydoc = storage.log.view({ space: spaceId, doc: id });
    const content = readContent(createContentHandle(ydoc));
    const record = { id, path, title, isPinned, fingerprint: fingerprintOf(content) };
    if (old?.path && old.fingerprint === record.fingerprint && old.isPinned === isPinned) {
      if (old.title !== title) records.save({ ...old, title });
      return true;
    }

    const links: Links = {};
    const files: NamedFile[] = [];
    function link(to: string[], target: Links[string]) {
      const names = relativePath(namesIn(parentOf(path)), to);
      links[`path ${names.join('/')}`] = target;
      return names;
    }
    const text = writeNoteFile(
      content,
      { id, created: createdAt, pinned: isPinned || undefined },
      {
        note(targetId) {
          const target = noteOf(targetId);
          const place = target && pathFor(target);
          return place ? link(namesIn(place), { id: targetId, name: stemOf(place) }) : undefined;
        },
        file({ hash, name }) {
          files.push({ hash, name });
          return link(attachmentPath({ hash, name }), { hash, name });
        },
      },
    );
    const earlier = old && records.baseOf(old);
    const base = {
      text,
      links,
      name: stemOf(path),
      state: Y.encodeStateAsUpdate(ydoc),
      freshWords: earlier ? wordsOnlyIn(text, earlier.text).slice(0, MAX_FRESH_WORDS) : [],
    };
    const arrived = files.filter(({ hash }) => attachments.describe(hash) !== null);
    if (arrived.length < files.length) record.fingerprint = '';
    for (const file of arrived) await copyAttachment(file);

    if (old?.path && old.hash === hashOf(text)) {
      records.save({ ...old, ...record });
      records.saveBase(old, { ...base, freshWords: earlier?.freshWords });
    } else {
      const isWritten = await replaceFile(context, record, Buffer.from(text), base);
      if (!isWritten) {
        if (!old?.path) due.add(id);
        return false;
      }
      counts.written += 1;
    }
    return arrived.length === files.length;
  }

  /**
   * The notes whose files are out of date, because an attachment has not arrived or the file could
   * not be written. They are tried again after a scan, or when an attachment arrives.
   */
  const waiting = new Set<NoteId>();

  /** Writes, moves or removes a note's file, so that it matches the note. */
  async function updateFile(id: NoteId) {
    const note = noteOf(id);
    const record = records.files.get(id);
    /** Where the file is at each step, for a failure's warning. */
    let path = record?.path ?? '';
    waiting.delete(id);
    try {
      if (!note) {
        if (record) removeFile(record);
        return;
      }
      waiting.add(id);
      const to = pathFor(note);
      if (record?.path && to !== path) {
        const isMoved = moveFile(record, path, to, note.title);
        if (!isMoved) return;
      }
      path = to;
      const isComplete = await writeFile(note, path);
      if (!isComplete) return;
      waiting.delete(id);
      if (!due.has(id)) records.markCurrent(id);
    } catch (error) {
      context.fail(path, error);
    } finally {
      release(id);
    }
  }

  return { updateFile, waiting };
}
