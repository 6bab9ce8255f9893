// The three ways in which a file's text reaches a note.
import { deflateRawSync } from 'node:zlib';
import * as Y from 'yjs';
import { readProperties } from '../../../shared/notes/properties.js';
import { refuseEndedShare, shareOf } from '../../../shared/notes/spaces.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { readableText } from '../../../shared/richtext/content.js';
import { createContentHandle, type ContentHandle } from '../../../shared/workspace/index.js';
import { bodySummary, digestOf } from '../../../shared/host/body-text.js';
import { emptyDoc } from '../../../shared/workspace/yjs/updates.js';
import { readContent, writeContent } from '../note-file/content.js';
import { splitFile, type NoteFile } from '../note-file/read.js';
import { prependTitle } from '../note-file/titles.js';
import type { Context } from './context.js';
import { folderAt, isNameFor } from './directories-to-folders.js';
import { parentOf, type readFile, signatureOf, stemOf } from './disk.js';
import type { readLinked } from './links.js';
import { fingerprintOf, forkAndEdit } from './merge.js';
import type { Base, FileRecord } from './records.js';
import type { Arrival } from './scan.js';
import { wordsOnlyIn } from './words.js';

/** An editor that saves as one types takes out half a word every few seconds. */
const WORDS_WORTH_A_VERSION = 2;

export type Incoming = Arrival &
  ReturnType<typeof readFile> & {
    text: string;
    file: NoteFile;
    read: (text: string, name: string, base?: Base) => ReturnType<typeof readLinked>;
  };

/** Keeps in Version History a state that the note itself never had. */
function keepVersion(
  { storage: { db, writer, now } }: Context,
  id: NoteId,
  { ydoc }: ContentHandle,
) {
  const state = deflateRawSync(Y.encodeStateAsUpdate(ydoc), { level: 1 });
  const sql = "INSERT INTO versions (doc, time, reason, state) VALUES (?, ?, 'overwrite', ?)";
  writer.enqueue({ run: () => db.run(sql, id, now(), state) });
}

function recordOf({ id, writtenId, path, hash, stats, file }: Incoming, body: ContentHandle) {
  return {
    ...{ id, path, hash },
    signature: writtenId === id ? signatureOf(stats) : '',
    fingerprint: fingerprintOf(readContent(body)),
    isPinned: file.fields.pinned === true,
  };
}

export async function addNote(context: Context, incoming: Incoming) {
  const { storage, library, records, indexer } = context;
  const { id, writtenId, path, text, file, stats } = incoming;
  const original = writtenId && records.files.get(writtenId);
  const name = stemOf(path);
  const { content, links } = await incoming.read(text, name, original && records.baseOf(original));
  if (storage.spaces.holdsNote(id)) {
    throw new Error('Its note is from a newer version. Update Russet to take it in.');
  }
  const folderId = folderAt(context, parentOf(path));
  const space = library.spaceOfFolder(folderId);
  refuseEndedShare(library, space);

  const body = createContentHandle(emptyDoc(id));
  writeContent(body, content);
  const [state, digest] = [Y.encodeStateAsUpdate(body.ydoc), digestOf(body)];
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
  records.saveBase(record, { text, state, links, name });
  context.counts.added += 1;
  if (shareOf(library, space)?.state === 'shared') {
    context.warn(path, 'It is in a shared folder, so the others there now have it too.');
  }
}

/** A file with a note's id and no past in common with it: the later wins, and History has the other. */
export async function adopt(context: Context, incoming: Incoming) {
  const { storage, library, records } = context;
  const { id, path, text, stats } = incoming;
  const name = stemOf(path);
  const { content, links } = await incoming.read(text, name);
  const space = library.spaceOfNote(id);
  const key = { space: space.id, doc: id };
  const { title } = bodySummary(storage.log, key);
  const live = createContentHandle(storage.log.view(key));
  const held = readContent(live);
  const { fork, update } = forkAndEdit(Y.encodeStateAsUpdate(live.ydoc), held, content, live.ydoc);
  const isSame = readableText(fork) === readableText(live);
  const isLater = stats.mtimeMs > (space.tables.notes.get(id)?.updatedAt ?? 0) + 1;
  if (update && isLater) {
    library.history.take(key, 'overwrite');
    storage.log.append(key, update);
    space.tables.notes.update(id, { updatedAt: storage.now() });
    context.counts.updated += 1;
  } else if (update) {
    keepVersion(context, id, fork);
  }
  if (!isSame) {
    context.warn(
      path,
      `It differed from its note. The ${isLater ? 'note' : 'file'} was older, and its text is in Version History.`,
    );
  }
  const record = { ...recordOf(incoming, fork), title };
  records.save(record);
  records.saveBase(record, { text, state: Y.encodeStateAsUpdate(fork.ydoc), links, name });
}

export async function mergeEdit(context: Context, incoming: Incoming, old: FileRecord, base: Base) {
  const { storage, library, records } = context;
  const { id, path, text, file } = incoming;
  const before = (await incoming.read(base.text, base.name, base)).content;
  const isRenamed = old.path !== null && stemOf(old.path) !== stemOf(path);
  const retitles =
    isRenamed &&
    before.mode === 'richtext' &&
    before.isTitleApart &&
    !isNameFor(stemOf(path), library.index().note(id)?.title ?? '', id);
  const name = retitles ? stemOf(path) : base.name;
  const read = await incoming.read(text, name, base);
  const { links } = read;
  let after = read.content;
  const oldFields = splitFile(base.text).file.fields;
  const hasStaleTitle = retitles && !!file.fields.title && file.fields.title === oldFields.title;
  if (hasStaleTitle && after.mode === 'richtext' && after.isTitleApart) {
    const title = prependTitle(after.doc, name).child(0);
    after = { ...after, doc: after.doc.copy(after.doc.content.replaceChild(0, title)) };
  }

  const space = library.spaceOfNote(id);
  const key = { space: space.id, doc: id };
  const live = createContentHandle(storage.log.view(key));
  const { fork, update } = forkAndEdit(base.state, before, after, live.ydoc);
  const isRetitledHere = bodySummary(storage.log, key).title !== old.title;
  if (update) {
    const lost = wordsOnlyIn(base.text, text);
    const fresh = base.freshWords;
    // So it looks when an editor saves a text that it read before Russet's last write.
    const isStale = !!fresh?.length && fresh.every((word) => lost.includes(word));
    if (isStale) {
      context.warn(
        path,
        'This save took out the words last added in Russet. They are in Version History.',
      );
    }
    // Of two edits to one cell, only one stays.
    const mayClash = after.mode === 'sheet' && fingerprintOf(readContent(live)) !== old.fingerprint;
    if (isStale || mayClash || fresh || lost.length >= WORDS_WORTH_A_VERSION) {
      library.history.take(key, isStale || mayClash ? 'overwrite' : 'edit');
    }
    if (mayClash) keepVersion(context, id, fork);
  }

  // From here to the last record is one transaction, so an edit is never taken in twice.
  const { created, pinned = false } = file.fields;
  space.tables.notes.update(id, {
    ...(update && { updatedAt: storage.now() }),
    ...(pinned !== (oldFields.pinned ?? false) && { isPinned: pinned }),
    ...(created !== undefined && created !== oldFields.created && { createdAt: created }),
  });
  if (update) storage.log.append(key, update);
  // A file is not renamed for a title typed in it: its editor would save under the old name again.
  const title = isRetitledHere && !isRenamed ? old.title : bodySummary(storage.log, key).title;
  const record = { ...recordOf(incoming, fork), title };
  if (hasStaleTitle && readProperties(fork).isTitleApart) record.fingerprint = '';
  records.save(record);
  const freshWords = update ? undefined : base.freshWords;
  records.saveBase(record, {
    text,
    state: Y.encodeStateAsUpdate(fork.ydoc),
    links,
    name,
    freshWords,
  });
  if (update) context.counts.updated += 1;
}
