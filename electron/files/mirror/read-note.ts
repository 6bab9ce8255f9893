// From a file to its note.
import type { NoteSummary } from '../../../shared/notes/list.js';
import { noteActions } from '../../../shared/notes/note-actions.js';
import { PERSONAL_SPACE } from '../../../shared/notes/space-ids.js';
import { isViewOnly, shareOf } from '../../../shared/notes/spaces.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { decodeText } from '../note-file/decode.js';
import { splitFile } from '../note-file/read.js';
import { addNote, adopt, mergeEdit, type Incoming } from './apply-text.js';
import type { Context } from './context.js';
import { parentOf, readFile } from './disk.js';
import { canTakeId, withId } from './insert-id.js';
import { folderAt, PUT_BACK } from './directories-to-folders.js';
import { readLinked } from './links.js';
import { replaceFile } from './replace-file.js';
import type { Arrival } from './identify.js';

const ONLY_FRONT_MATTER = /^---[^]*---\s*$/;

/** Moves a note to the folder of its file. If that would change its sharing, the file is put back. */
async function followMove(context: Context, { id, folderId }: NoteSummary, path: string) {
  const { library } = context;
  const to = folderAt(context, parentOf(path));
  if (to === folderId) return;
  const space = library.spaceOfNote(id);
  // A note that is shared by itself sits among the personal folders.
  const allowedSpace = shareOf(library, space)?.kind === 'note' ? PERSONAL_SPACE : space.id;
  if (library.spaceOfFolder(to).id !== allowedSpace) context.warn(path, PUT_BACK);
  else await noteActions.moveNotes.run(library, { ids: [id], folderId: to });
}

/** Takes in one new, changed or moved file, and adds the note's id to it if that is missing and wanted. */
export async function takeIn(context: Context, arrival: Arrival, arriving: Map<string, NoteId>) {
  const { fullPath, records, library, signal } = context;
  const { id, path, writtenId } = arrival;
  const warn = (message: string) => context.warn(path, message);
  const old = records.files.get(id);
  const onDisk = readFile(fullPath(path));
  context.warnings.delete(path);
  const text = decodeText(onDisk.bytes, warn);
  const split = splitFile(text);
  if (split.id !== writtenId) {
    // The file has changed since it was identified, so the next round starts on it again.
    context.touched.add(path);
    return;
  }
  // An editor may be about to fill an empty file, and a power cut can leave a new file empty.
  if (text === '' && old && records.baseOf(old)?.text.replace(ONLY_FRONT_MATTER, '')) {
    return warn('It is empty, so its note was left as it is. To delete the note, delete the file.');
  }

  const note = await findNote(context, id);
  const incoming: Incoming = {
    ...arrival,
    ...onDisk,
    text,
    file: split.file,
    keepsWrittenId: writtenId === id || !context.addsIds() || !canTakeId(text),
    async read(name, base, hidesDefinition) {
      const mayEdit = !note || !isViewOnly(library, library.spaceOfNote(id));
      const options = {
        path,
        name,
        base,
        hidesDefinition,
        arriving,
        warn,
        takesChangedFiles: mayEdit,
      };
      const read = await readLinked(context, split.file, options);
      signal.throwIfAborted();
      return read;
    },
  };
  const base = note && old && records.baseOf(old);
  if (library.isLocked(id) && !base) {
    records.forget(id);
    return warn('Its note is locked, so it was not taken in. Delete it to keep its text private.');
  }
  context.due.add(id);
  try {
    if (!note) {
      await addNote(context, incoming);
    } else if (isViewOnly(library, library.spaceOfNote(id))) {
      const isUnchanged = old?.path === path && old.hash === onDisk.hash;
      if (old && base && isUnchanged) await mergeEdit(context, incoming, old, base);
      else await adopt(context, incoming);
    } else {
      const isChanged = !old?.path || old.path !== path || old.hash !== onDisk.hash;
      if (note.deletedAt !== null && isChanged) {
        noteActions.restoreNotes.run(library, { ids: [id] });
      }
      if (old && (!old.path || parentOf(old.path) !== parentOf(path))) {
        await followMove(context, note, path);
      }
      if (old && base) await mergeEdit(context, incoming, old, base);
      else await adopt(context, incoming);
    }
  } catch (error) {
    // The file is still recorded as the note's file. Otherwise the mirror would write a second file
    // for the note.
    const blank = { id, hash: '', fingerprint: '', title: note?.title ?? '', isPinned: false };
    if (!signal.aborted && (old || note)) records.save({ ...(old ?? blank), path, signature: '' });
    throw error;
  }

  if (incoming.keepsWrittenId) return;
  const record = records.files.get(id);
  const newBase = record && records.baseOf(record);
  if (record && newBase) {
    await replaceFile(context, { ...record, path }, withId(onDisk.bytes, text, id), newBase);
  }
}

async function findNote({ storage: { spaces }, library, indexer }: Context, id: NoteId) {
  // This comes first, as asking the index would cause a commit for each of many new notes.
  if (!spaces.holdsNote(id)) return null;
  if (!library.index().note(id)) {
    // Its row came in bulk, and the index takes such rows in later.
    spaces.ids().forEach(spaces.makeWhole);
    await indexer.catchUp();
  }
  return library.index().note(id);
}
