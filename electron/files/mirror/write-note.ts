// From a note to its file.
import { constants, mkdirSync, rmSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import * as Y from 'yjs';
import type { NamedFile } from '../../../shared/notes/attachments.js';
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
import { wordsOnlyIn } from './words.js';

const MAX_FRESH_WORDS = 20;

export function createFileWriter(context: Context, directoryOf: (id: FolderId | null) => string) {
  const { at, records, storage, library, indexer, attachments, counts, due, signal } = context;
  /** Names given to notes that are not written yet, so that others can link to them. */
  const [planned, promised] = [new Map<NoteId, string>(), new Map<string, NoteId>()];

  function noteOf(id: NoteId) {
    const note = library.index().note(id);
    if (!note || note.deletedAt !== null) return undefined;
    const sql = 'SELECT 1 FROM unindexed WHERE space = ? AND doc = ?';
    if (!storage.db.value(sql, note.spaceId, id)) return note;
    indexer.hurry([{ space: note.spaceId, doc: id }]);
    return library.index().note(id) ?? undefined;
  }

  /** Where a note's file belongs. It keeps its name for as long as the note keeps its title. */
  function pathFor({ id, title, folderId }: NoteSummary) {
    const [record, parent] = [records.files.get(id), directoryOf(folderId)];
    const own = record?.path;
    function isFree(path: string) {
      if (path === own) return true;
      const holders = [records.holderOf(path), promised.get(nameKey(path))];
      if (holders.some((holder) => holder && holder !== id)) return false;
      const there = statOf(at(path));
      return (
        !there || (!!own && nameKey(own) === nameKey(path) && there.ino === statOf(at(own))?.ino)
      );
    }
    const kept = own && record.title === title && childOf(parent, nameOf(own));
    if (kept && isFree(kept)) return kept;
    for (const name of namesFor(title, id, '.md')) {
      const path = childOf(parent, name);
      if (!isFree(path)) continue;
      release(id);
      planned.set(id, path);
      promised.set(nameKey(path), id);
      return path;
    }
    throw new Error('There is no free name.');
  }

  function release(id: NoteId) {
    promised.delete(nameKey(planned.get(id) ?? ''));
    planned.delete(id);
  }

  async function copyAttachment(file: NamedFile) {
    const names = attachmentPath(file);
    const path = names.join('/');
    for (const directory of [parentOf(parentOf(path)), parentOf(path)]) {
      const stats = statOf(at(directory));
      if (!stats) mkdirSync(at(directory));
      else if (!stats.isDirectory()) throw new Error(`${directory} is not a directory.`);
    }
    if (statOf(at(path))) return;
    const temporary = temporaryIn('');
    try {
      await copyFile(
        attachments.blobs.pathOf(file.hash),
        at(temporary),
        constants.COPYFILE_FICLONE,
      );
      context.rename(temporary, path);
    } finally {
      rmSync(at(temporary), { force: true });
    }
    signal.throwIfAborted();
  }

  function removeFile(record: FileRecord) {
    const { id, path, hash } = record;
    const isHeld = storage.spaces.holdsNote(id);
    // The index lacks a note whose row is from a newer version.
    if (isHeld && !library.index().note(id)) return;
    if (path && statOf(at(path))) {
      if (!isTakenIn(context, path, hash)) return;
      rmSync(at(path));
      counts.removed += 1;
    }
    if (path) context.warnings.delete(path);
    if (!isHeld) records.forget(id);
    else if (path) records.save({ ...record, path: null });
  }

  function moveFile(record: FileRecord, from: string, path: string, title: string) {
    // What it holds may make it another note's.
    if (!isTakenIn(context, from, record.hash)) return false;
    context.rename(from, path);
    const hasLinks = Object.keys(records.baseOf(record)?.links ?? {}).length > 0;
    const fingerprint = hasLinks && parentOf(from) !== parentOf(path) ? '' : record.fingerprint;
    records.save({ ...record, path, title, fingerprint });
    const warning = context.warnings.get(from);
    if (warning && context.warnings.delete(from)) context.warnings.set(path, { ...warning, path });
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

    const [links, files]: [Links, NamedFile[]] = [{}, []];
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
      ...{ text, links, name: stemOf(path), state: Y.encodeStateAsUpdate(ydoc) },
      freshWords: earlier ? wordsOnlyIn(text, earlier.text).slice(0, MAX_FRESH_WORDS) : [],
    };
    const arrived = files.filter(({ hash }) => attachments.describe(hash) !== null);
    if (arrived.length < files.length) record.fingerprint = '';
    for (const file of arrived) await copyAttachment(file);

    if (old?.path && old.hash === hashOf(text)) {
      records.save({ ...old, ...record });
      records.saveBase(old, { ...base, freshWords: earlier?.freshWords });
    } else if (await replaceFile(context, record, Buffer.from(text), base)) {
      counts.written += 1;
    } else {
      if (!old?.path) due.add(id);
      return false;
    }
    return arrived.length === files.length;
  }

  /** Notes whose files are left out of date, until an attachment comes or the cause is mended. */
  const waiting = new Set<NoteId>();

  async function put(id: NoteId) {
    const [note, record] = [noteOf(id), records.files.get(id)];
    let path = record?.path ?? '';
    waiting.delete(id);
    try {
      if (!note) return record && removeFile(record);
      waiting.add(id);
      const to = pathFor(note);
      if (record?.path && to !== path && !moveFile(record, path, to, note.title)) return;
      if (!(await writeFile(note, (path = to)))) return;
      waiting.delete(id);
      if (!due.has(id)) records.markCurrent(id);
    } catch (error) {
      context.fail(path, error);
    } finally {
      release(id);
    }
  }

  return { put, waiting };
}
