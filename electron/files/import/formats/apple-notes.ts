// Apple Notes' own database, NoteStore.sqlite, alone or in its folder with the attachments.
import { messageOf } from '../../../../shared/workspace/errors.js';
import { childOf, directoryAt, fileAt, type Directory, type TreeFile } from '../discovery/tree.js';
import type { Collector, SourceFile } from '../format-reader.js';
import type { Discovery, Format } from '../format.js';
import { pageIdentityOf } from '../page-identity.js';
import { createAttachments } from './apple-notes/attachments.js';
import { readBody } from './apple-notes/body.js';
import { readCopy, walOf } from './apple-notes/copy.js';
import { OBJECTS_TABLE, readNoteStore, type Row } from './apple-notes/database.js';
import { SHELVES } from './apple-notes/files.js';
import { readFolders } from './apple-notes/folders.js';
import { NOTES_FOLDER } from './apple-notes/location.js';

const SQLITE_SIGNATURE = 'SQLite format 3\0';
/** A database is made of pages, whose size is a multiple of this. */
const SMALLEST_PAGE_BYTES = 512;
/** What Notes keeps beside its database. */
const COMPANIONS = [
  ...SHELVES,
  'Accounts',
  'Backups',
  'Library',
  'Thumbnails',
  'NotesIndexerState-HTML',
  'NotesIndexerState-Modern',
  '.com.apple.containermanagerd.metadata.plist',
];
/** Core Data counts seconds from here. */
const EPOCH = Date.UTC(2001, 0);

const LOCKED = 'It is locked. Remove its lock in Notes, and import again.';
const NOT_DOWNLOADED = 'Its text is not in the database. Open it in Notes, and import again.';

const timeOf = (seconds?: number) => (seconds ? EPOCH + seconds * 1000 : undefined);

/** Whether a directory with a database in it is the folder of Notes, which may have been renamed. */
function isNotesFolder(directory: Directory) {
  const accounts = directoryAt(directory, 'Accounts')?.directories ?? [];
  const hasShelf = (account: Directory) => SHELVES.some((name) => childOf(account, name));
  return directory.name.includes(NOTES_FOLDER) || accounts.some(hasShelf);
}

/** A note's tables are stored apart from its body. */
function versionOf(note: Row, body: Uint8Array, parts: Row[]) {
  const tables = parts.flatMap(({ mergeableData }) => (mergeableData ? [mergeableData] : []));
  return ['apple version', `${note.identifier} ${note.modificationDate}`, body, ...tables];
}

async function readDatabase(file: TreeFile, { folders }: SourceFile, collector: Collector) {
  const store = await readCopy(file, collector.signal, readNoteStore);
  // Sync leaves rows that are no note yet, with neither a title nor text.
  const notes = store.all('ICNote').filter(({ key, title }) => title || store.bodies.has(key));
  const { placeOf, paths, smartFolders } = readFolders(store, notes);
  const attachments = createAttachments(store, file.directory);
  const advice =
    file.directory.directories.length > 0
      ? 'If it is only in iCloud, opening the note in Notes downloads it.'
      : `To get attachments, import the whole ${NOTES_FOLDER} folder.`;

  const identityOf = (note: Row) => note.identifier?.toUpperCase() ?? String(note.key);
  const ids = new Map(notes.map((note) => [note, collector.idFor('apple', identityOf(note))]));
  const targets = new Map(
    [...ids]
      .filter(([note]) => !note.isPasswordProtected && store.bodies.has(note.key))
      .map(([note, id]) => [identityOf(note), { id, title: note.title ?? '' }]),
  );
  const findNote = (identifier: string) => targets.get(identifier.toUpperCase());

  for (const path of paths) collector.folder([...folders, ...path]);
  for (const name of smartFolders) {
    collector.warn(file.path, `The smart folder “${name}” was left out. Its notes were not.`);
  }
  for (const [note, id] of ids) {
    const path = `${file.path}, “${note.title ?? 'Untitled'}”`;
    const warn = (message: string) => collector.warn(path, message);
    const body = store.bodies.get(note.key);
    const place = placeOf(note);
    collector.advance(file.size / ids.size);
    try {
      if (note.isPasswordProtected) throw new Error(LOCKED);
      if (!body) throw new Error(NOT_DOWNLOADED);
      const context = { attachments, findNote, addFile: collector.addFile, warn, advice };
      const content = { mode: 'richtext', doc: await readBody(note, body, context) } as const;
      const parts = attachments.ofNote(note);
      await collector.note({
        path,
        id,
        hasOwnId: true,
        page:
          parts.length > 0 ? pageIdentityOf(content, ...versionOf(note, body, parts)) : undefined,
        folders: [...folders, ...place.path],
        createdAt: timeOf(note.creationDate),
        updatedAt: timeOf(note.modificationDate),
        isPinned: Boolean(note.isPinned),
        isTrashed: place.isTrashed,
        content,
      });
    } catch (error) {
      await collector.pace();
      collector.signal.throwIfAborted();
      collector.skip(path, messageOf(error));
    }
  }
}

/** The list of a database's tables may be anywhere in the file, or so far only in its WAL. */
async function namesObjectsTable(file: TreeFile | undefined, pace: Discovery['pace']) {
  if (!file) return false;
  let tail = Buffer.alloc(0);
  try {
    for await (const chunk of file.open()) {
      const bytes = Buffer.concat([tail, chunk]);
      if (bytes.includes(OBJECTS_TABLE)) return true;
      tail = bytes.subarray(-OBJECTS_TABLE.length);
      await pace();
    }
    return false;
  } finally {
    // Another program's database must still be named in the report.
    file.isUsed = false;
  }
}

async function isNoteStore(file: TreeFile, { startOf, pace }: Discovery) {
  if (/^NoteStore\.sqlite$/i.test(file.name)) return true;
  if (file.size % SMALLEST_PAGE_BYTES !== 0 || startOf(file)) return false;
  try {
    if (!file.head().toString('latin1').startsWith(SQLITE_SIGNATURE)) return false;
    return (await namesObjectsTable(file, pace)) || (await namesObjectsTable(walOf(file), pace));
  } catch {
    // Whatever reads the file will report why it cannot.
    return false;
  }
}

export const appleNotes: Format = async (directory, discovery) => {
  const databases: TreeFile[] = [];
  for (const file of discovery.files()) {
    if (await isNoteStore(file, discovery)) databases.push(file);
  }
  if (databases.length === 0) return;

  if (isNotesFolder(directory)) {
    directory.folder = undefined;
    // A folder of another name may hold the user's own files too.
    const companions = COMPANIONS.map((name) => childOf(directory, name));
    discovery.ignore(directory.name === NOTES_FOLDER ? [directory] : companions);
  }
  for (const file of databases) {
    discovery.ignore([walOf(file), fileAt(directory, `${file.name}-shm`)]);
    discovery.read(file, (source, collector) => readDatabase(file, source, collector));
  }
};
