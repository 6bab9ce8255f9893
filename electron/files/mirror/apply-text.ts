// The three ways in which a file's text reaches a note:
//
//   addNote     There is no such note yet.
//   adopt       The note exists, but there is no base to compare the file with. The later side wins.
//   mergeEdit   The difference between the base and the file is merged into the note.
import * as Y from 'yjs';
import { readProperties } from '../../../shared/richtext/properties.js';
import {
  isViewOnly,
  refuseEndedShare,
  requireEditable,
  shareOf,
} from '../../../shared/notes/spaces.js';
import { readableText } from '../../../shared/richtext/content.js';
import type { HidesDefinition } from '../../../shared/richtext/markdown/link-definitions.js';
import { createContentHandle, type ContentHandle } from '../../../shared/workspace/index.js';
import { bodySummary, digestOf } from '../../../shared/host/body-text.js';
import { emptyDoc } from '../../../shared/workspace/yjs/updates.js';
import { readContent, writeContent } from '../note-file/content.js';
import { splitFile, type NoteFile } from '../note-file/read.js';
import { prependTitle } from '../note-file/titles.js';
import type { Context } from './context.js';
import { folderAt, isNameFor } from './directories-to-folders.js';
import { parentOf, signatureOf, stemOf, type FileOnDisk } from './disk.js';
import { readKnown, type LinkedContent } from './links.js';
import { fingerprintOf, forkAndEdit } from './merge.js';
import type { Base, Links } from './base.js';
import { hideOrphanedDefinitions } from './orphaned-definitions.js';
import type { FileRecord } from './records.js';
import { replaceAttachments } from './replace-attachments.js';
import type { Arrival } from './identify.js';
import { wordsOnlyIn } from '../../../shared/workspace/content/diff/words.js';
import { LOCKED } from '../../../shared/notes/lock-text.js';

/**
 * A file's edit that removes this many words saves a version of the note first. One word is not
 * enough, because an editor that saves during typing removes a word all the time.
 */
const WORDS_WORTH_A_VERSION = 2;

export type Incoming = Arrival &
  FileOnDisk & {
    text: string;
    file: NoteFile;
    /** No id is about to be added to the file. */
    keepsWrittenId: boolean;
    /** Parses the file. `name` is the title if its text gives none. */
    read: (name: string, base?: Base, hidesDefinition?: HidesDefinition) => Promise<LinkedContent>;
  };

function recordOf(incoming: Incoming, body: ContentHandle) {
  const { id, writtenId, keepsWrittenId, path, hash, stats, file } = incoming;
  return {
    id,
    path,
    hash,
    signature: keepsWrittenId ? signatureOf(stats) : '',
    ...(keepsWrittenId && writtenId !== id && { hasNoId: true, copiedId: writtenId }),
    fingerprint: fingerprintOf(readContent(body)),
    isPinned: file.fields.pinned === true,
  };
}

export async function addNote(context: Context, incoming: Incoming) {
  const { storage, library, records, indexer } = context;
  const { id, writtenId, path, text, file, stats } = incoming;
  // If the id in this file belongs to another file, this file is a copy of that other file.
  const original = writtenId && records.files.get(writtenId);
  const name = stemOf(path);
  const { content, ...references } = await incoming.read(
    name,
    original && records.baseOf(original),
  );
  if (storage.spaces.holdsNote(id)) {
    throw new Error('Its note is from a newer version. Update Russet to take it in.');
  }
  const folderId = folderAt(context, parentOf(path));
  const space = requireEditable(library, library.spaceOfFolder(folderId));
  refuseEndedShare(library, space);

  const body = createContentHandle(emptyDoc(id));
  writeContent(body, content);
  const state = Y.encodeStateAsUpdate(body.ydoc);
  const digest = digestOf(body);
  const record = { ...recordOf(incoming, body), title: digest.summary.title };
  const updatedAt = Math.max(0, Math.min(Math.round(stats.mtimeMs), storage.now()));
  const createdAt = (!original && file.fields.created) || updatedAt;
  space.batch(() => {
    const { isPinned } = record;
    space.tables.notes.set({
      id,
      _v: 1,
      folderId,
      isPinned,
      createdAt,
      updatedAt,
      deletedAt: null,
    });
    space.tables.erased.delete(id);
  });
  storage.log.create({ space: space.id, doc: id }, state);
  indexer.offer(id, digest);
  records.save(record);
  records.saveBase(record, { text, state, ...references, name });
  context.counts.added += 1;
  if (shareOf(library, space)?.state === 'shared') {
    context.warn(path, 'It is in a shared folder, so the others there now have it too.');
  }
}

/**
 * For a file that has a note's id but no base. Whichever of the file and the note was changed later
 * wins, and the other's text is kept as a version. A note that may only be viewed always wins.
 */
export async function adopt(context: Context, incoming: Incoming) {
  const { storage, library, records } = context;
  const { id, path, text, stats } = incoming;
  const name = stemOf(path);
  const { content, ...references } = await incoming.read(name);
  if (library.isLocked(id)) throw new Error(LOCKED);
  const space = library.spaceOfNote(id);
  const key = { space: space.id, doc: id };
  const { title } = bodySummary(storage.log, key);
  const live = createContentHandle(storage.log.view(key));
  const current = readContent(live);
  const { fork, update } = forkAndEdit(
    Y.encodeStateAsUpdate(live.ydoc),
    current,
    content,
    live.ydoc,
  );
  const isSame = readableText(fork) === readableText(live);
  const mayEdit = !isViewOnly(library, space);
  const isLater = mayEdit && stats.mtimeMs > (space.tables.notes.get(id)?.updatedAt ?? 0) + 1;
  if (update && isLater) {
    library.history.take(key, 'overwrite');
    storage.log.append(key, update);
    space.tables.notes.update(id, { updatedAt: storage.now() });
    context.counts.updated += 1;
  } else if (update) {
    library.history.keepRejected(id, fork);
  }
  if (!isSame && !mayEdit) {
    context.warn(
      path,
      'Its note is shared for viewing only. The file’s text is in Version History.',
    );
  } else if (!isSame) {
    context.warn(
      path,
      `It differed from its note. The ${isLater ? 'note' : 'file'} was older, and its text is in Version History.`,
    );
  }
  const record = { ...recordOf(incoming, fork), title };
  records.save(record);
  records.saveBase(record, { text, state: Y.encodeStateAsUpdate(fork.ydoc), ...references, name });
}

/** Merges what has changed in a file since its base into the note, which may have changed too. */
export async function mergeEdit(context: Context, incoming: Incoming, old: FileRecord, base: Base) {
  const { storage, library, records } = context;
  const { id, path, text, file } = incoming;
  const oldFile = splitFile(base.text).file;
  const hidesDefinition = hideOrphanedDefinitions(base);
  const readBase = async (known: Links) =>
    (await readKnown(oldFile, base.name, known, hidesDefinition)).content;
  let before = await readBase(base.links);
  const isRenamed = old.path !== null && stemOf(old.path) !== stemOf(path);
  const renameChangesTitle =
    isRenamed &&
    before.mode === 'richtext' &&
    before.isTitleApart &&
    !isNameFor(stemOf(path), library.index().note(id)?.title ?? '', id);
  const name = renameChangesTitle ? stemOf(path) : base.name;
  const read = await incoming.read(name, base, hidesDefinition);
  const { links, missing } = read;
  let after = read.content;
  const oldFields = oldFile.fields;
  // The file was renamed, and its `title` field still has the old title.
  const hasStaleTitle =
    renameChangesTitle && !!file.fields.title && file.fields.title === oldFields.title;
  if (hasStaleTitle && after.mode === 'richtext' && after.isTitleApart) {
    const title = prependTitle(after.doc, name).child(0);
    after = { ...after, doc: after.doc.copy(after.doc.content.replaceChild(0, title)) };
  }

  const space = library.spaceOfNote(id);
  const key = { space: space.id, doc: id };
  // The edit crossed the locking. It is made to the note as the file had it, and is then sealed.
  if (library.isLocked(id)) storage.log.append(key, base.state);
  // An edit to the text may touch a picture too, and then the merge takes care of both.
  const replaced =
    text === base.text ? replaceAttachments(storage.log, key, base.links, links) : undefined;
  if (replaced) before = await readBase(replaced);
  const live = createContentHandle(storage.log.view(key));
  const { fork, update } = forkAndEdit(base.state, before, after, live.ydoc);
  const isUpdated = update !== undefined || replaced !== undefined;
  const isRetitledHere = bodySummary(storage.log, key).title !== old.title;
  if (update) {
    const lost = wordsOnlyIn(base.text, text);
    const fresh = base.freshWords;
    // This happens when an editor saves a text that it read before Russet's last write.
    const isStale = !!fresh?.length && fresh.every((word) => lost.includes(word));
    if (isStale) {
      context.warn(
        path,
        'This save took out the words last added in Russet. They are in Version History.',
      );
    }
    // If the file and the note have both changed the same cell, only one of the edits survives.
    const mayClash = after.mode === 'sheet' && fingerprintOf(readContent(live)) !== old.fingerprint;
    if (isStale || mayClash) {
      library.history.take(key, 'overwrite');
    } else if (fresh || lost.length >= WORDS_WORTH_A_VERSION) {
      library.history.take(key, 'edit');
    }
    if (mayClash) library.history.keepRejected(id, fork);
  }

  // Everything from here to `saveBase` commits in one transaction, so an edit is never taken in
  // twice.
  const { created, pinned = false } = file.fields;
  space.tables.notes.update(id, {
    ...(isUpdated && { updatedAt: storage.now() }),
    ...(pinned !== (oldFields.pinned ?? false) && { isPinned: pinned }),
    ...(created !== undefined && created !== oldFields.created && { createdAt: created }),
  });
  if (update) storage.log.append(key, update);
  // If the title was changed in the file, the file keeps its name. Were it renamed, the editor that
  // has it open would save it under the old name again.
  const title = isRetitledHere && !isRenamed ? old.title : bodySummary(storage.log, key).title;
  const record = { ...recordOf(incoming, fork), title, stale: old.stale };
  // Clearing the fingerprint forces a rewrite of the file, which then gets the new title.
  if (hasStaleTitle && readProperties(fork).isTitleApart) record.fingerprint = '';
  records.save(record);
  const freshWords = update ? undefined : base.freshWords;
  records.saveBase(record, {
    text,
    state: Y.encodeStateAsUpdate(fork.ydoc),
    links,
    missing,
    name,
    freshWords,
    hasAddedTitle: base.hasAddedTitle,
    isGenerated: base.isGenerated && text === base.text,
  });
  if (isUpdated) context.counts.updated += 1;
}
