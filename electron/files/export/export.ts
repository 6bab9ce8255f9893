import {
  constants,
  lstatSync,
  readdirSync,
  readFileSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { isOutOfRoom, makeDirectory, writeWhole } from '../../../node/writing.js';
import { messageOf } from '../../../shared/workspace/errors.js';
import { flattenFolders } from '../../../shared/notes/folder-tree.js';
import type { ExportReport } from '../../../shared/notes/jobs.js';
import type { NoteSummary } from '../../../shared/notes/list.js';
import { PERSONAL_SPACE } from '../../../shared/notes/space-ids.js';
import type { FolderId, NoteId } from '../../../shared/notes/workspace.js';
import { createContentHandle } from '../../../shared/workspace/index.js';
import type { Job } from '../jobs.js';
import { readContent } from '../note-file/content.js';
import {
  attachmentPath,
  FOLDER_LIST,
  nameKey,
  namesFor,
  relativePath,
} from '../note-file/layout.js';
import { splitNoteFile } from '../note-file/read.js';
import { writeNoteFile } from '../note-file/write.js';
import type { HostServices } from '../host-services.js';

const SLICE_MS = 10;
const PAGE = 500;

export type Selection = { folderId?: FolderId; ids?: NoteId[] };

const writeText = (path: string, text: string) => writeWhole(path, (to) => writeFileSync(to, text));

/**
 * Returns a function that gives a note or folder a free path. An existing file's path is given only
 * to the note whose id is in that file, so that no other file is overwritten.
 */
function createNamer(root: string) {
  const directories = new Map<string, { taken: Set<string>; present: Map<string, string> }>();

  // This uses `lstat`, because on Windows a directory listing reports everything that OneDrive or
  // Dropbox manages as a symbolic link.
  const isDirectory = (path: string) => lstatSync(path, { throwIfNoEntry: false })?.isDirectory();

  function holds(path: string, id: string) {
    try {
      return splitNoteFile(readFileSync(path, 'utf8')).fields.id === id;
    } catch {
      return false;
    }
  }

  return (folder: readonly string[], title: string, id: string, extension: '' | '.md') => {
    const path = join(root, ...folder);
    const directory = directories.get(path) ?? {
      taken: new Set<string>(),
      present: new Map(readdirSync(path).map((name) => [nameKey(name), name])),
    };
    directories.set(path, directory);
    for (const name of namesFor(title, id, extension)) {
      const key = nameKey(name);
      if (directory.taken.has(key)) continue;
      const existing = directory.present.get(key);
      if (existing) {
        const existingPath = join(path, existing);
        const canReuse = extension ? holds(existingPath, id) : isDirectory(existingPath);
        if (!canReuse) continue;
      }
      directory.taken.add(key);
      return [...folder, existing ?? name];
    }
    throw new Error('There is no free name.');
  };
}

/** Writes notes outside the trash as Markdown, in directories like their folders. */
export async function exportNotes(
  services: HostServices,
  root: string,
  { folderId, ids }: Selection,
  job: Job,
) {
  const { storage, library, indexer, blobs } = services;
  const report: ExportReport = {
    exported: 0,
    path: root,
    skipped: [],
    warnings: [],
    isCancelled: false,
  };
  const pace = storage.scheduler.createPace({ sliceMs: SLICE_MS });

  await indexer.catchUp();
  const tops = folderId ? [library.folder(folderId)] : library.index().folderTree().roots;
  const folders = ids ? [] : flattenFolders(tops);
  const wanted =
    ids ??
    library
      .index()
      .ids(
        { scope: 'all', sort: 'created', search: '' },
        { offset: 0, limit: Number.MAX_SAFE_INTEGER },
      );
  // This throws for an unknown id, before anything is written.
  for (const id of ids ?? []) library.spaceOfNote(id);

  makeDirectory(root);
  const nameIn = createNamer(root);
  const directories = new Map<FolderId | null, string[]>();
  const list = folders.map(({ id, name, icon, parentId, spaceId }) => {
    const path = nameIn(directories.get(parentId) ?? [], name, id, '');
    directories.set(id, path);
    makeDirectory(join(root, ...path));
    // A shared folder's id belongs to its share, and must not turn up among private folders.
    return { path: path.join('/'), name, icon, ...(spaceId === PERSONAL_SPACE && { id }) };
  });
  if (list.length > 0) {
    await writeText(join(root, FOLDER_LIST), `${JSON.stringify(list, null, 2)}\n`);
  }

  const notes: NoteSummary[] = [];
  for (let from = 0; from < wanted.length; from += PAGE) {
    const index = library.index();
    for (const note of wanted.slice(from, from + PAGE).map(index.note)) {
      if (!note || (folderId && !directories.has(note.folderId))) continue;
      if (note.isLocked) report.skipped.push({ path: note.title, reason: 'It is locked.' });
      else notes.push(note);
    }
    await pace();
  }
  // Where notes have the same title, the oldest gets the file name without an id. Each note then
  // keeps its file name from one export to the next.
  notes.sort((a, b) => a.createdAt - b.createdAt || (a.id < b.id ? -1 : 1));
  const paths = new Map<NoteId, string[]>();
  for (const { id, title, folderId } of notes) {
    paths.set(id, nameIn(directories.get(folderId) ?? [], title, id, '.md'));
    await pace();
  }

  const copied = new Set<string>();
  async function write(
    { id, spaceId, createdAt, updatedAt, isPinned }: NoteSummary,
    path: string[],
  ) {
    if (library.isLocked(id)) throw new Error('It is locked.');
    const file = join(root, ...path);
    const folder = path.slice(0, -1);
    const copies = new Map<string, string>();
    const text = writeNoteFile(
      readContent(createContentHandle(storage.log.view({ space: spaceId, doc: id }))),
      { id, created: createdAt, updated: updatedAt, pinned: isPinned || undefined },
      {
        note: (target) =>
          paths.has(target) ? relativePath(folder, paths.get(target) ?? []) : undefined,
        file(attachment) {
          if (!blobs.has(attachment.hash)) {
            report.warnings.push(
              `${file}: The attachment ${attachment.name} has not reached this device.`,
            );
            return undefined;
          }
          copies.set(join(root, ...attachmentPath(attachment)), blobs.pathOf(attachment.hash));
          return relativePath(folder, attachmentPath(attachment));
        },
      },
    );
    for (const [to, from] of copies) {
      if (copied.has(to)) continue;
      makeDirectory(dirname(to));
      await writeWhole(to, (draft) => copyFile(from, draft, constants.COPYFILE_FICLONE));
      copied.add(to);
    }
    await writeText(file, text);
    utimesSync(file, new Date(), new Date(updatedAt));
  }

  for (const [at, note] of notes.entries()) {
    if (job.signal.aborted) return { ...report, isCancelled: true };
    const path = paths.get(note.id) ?? [];
    try {
      await write(note, path);
      report.exported += 1;
    } catch (error) {
      if (isOutOfRoom(error)) {
        throw new Error(`The disk is full, so the export stopped after ${report.exported} notes.`, {
          cause: error,
        });
      }
      report.skipped.push({ path: join(root, ...path), reason: messageOf(error) });
    }
    job.report({ fraction: (at + 1) / notes.length, notes: at + 1 });
    await pace();
  }
  return report;
}
