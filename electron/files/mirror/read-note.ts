// From a file to its note.
import type { NoteSummary } from '../../../shared/notes/list.js';
import { noteActions } from '../../../shared/notes/note-actions.js';
import { PERSONAL_SPACE } from '../../../shared/notes/space-ids.js';
import { shareOf } from '../../../shared/notes/spaces.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { decodeText } from '../note-file/decode.js';
import { splitFile } from '../note-file/read.js';
import { addNote, adopt, mergeEdit, type Incoming } from './apply-text.js';
import type { Context } from './context.js';
import { parentOf, readFile } from './disk.js';
import { withId } from './insert-id.js';
import { folderAt, PUT_BACK } from './directories-to-folders.js';
import { readLinked } from './links.js';
import { replaceFile } from './replace-file.js';
import type { Arrival } from './scan.js';

/** Moves the note after its file. One that stays where it is has its file put back. */
async function followMove(context: Context, { id, folderId }: NoteSummary, path: string) {
  const { library } = context;
  const to = folderAt(context, parentOf(path));
  if (to === folderId) return;
  const space = library.spaceOfNote(id);
  const home = shareOf(library, space)?.kind === 'note' ? PERSONAL_SPACE : space.id;
  if (library.spaceOfFolder(to).id !== home) context.warn(path, PUT_BACK);
  else await noteActions.moveNotes.run(library, { ids: [id], folderId: to });
}

/** Takes in one new, changed or moved file, and gives it its id if it lacks it. */
export async function takeIn(context: Context, arrival: Arrival, arriving: Map<string, NoteId>) {
  const { at, records, library, signal } = context;
  const { id, path, writtenId } = arrival;
  const warn = (message: string) => context.warn(path, message);
  const [old, onDisk] = [records.files.get(id), readFile(at(path))];
  context.warnings.delete(path);
  const text = decodeText(onDisk.bytes, warn);
  const split = splitFile(text);
  if (split.id !== writtenId) return void context.touched.add(path);
  // An editor may be about to fill it, and a power cut can leave a new file so.
  if (text === '' && old && records.baseOf(old)?.text.replace(/^---[^]*---\s*$/, '')) {
    return warn('It is empty, so its note was left as it is. To delete the note, delete the file.');
  }

  const incoming: Incoming = {
    ...{ ...arrival, ...onDisk, text, file: split.file },
    async read(source, name, base) {
      const options = { path, name, base, arriving, warn: source === text ? warn : () => {} };
      const read = await readLinked(context, splitFile(source).file, options);
      signal.throwIfAborted();
      return read;
    },
  };
  const note = await findNote(context, id);
  const base = note && old && records.baseOf(old);
  context.due.add(id);
  try {
    if (!note) {
      await addNote(context, incoming);
    } else {
      const isChanged = !old?.path || old.path !== path || old.hash !== onDisk.hash;
      if (note.deletedAt !== null && isChanged) {
        noteActions.restoreNotes.run(library, { ids: [id] });
      }
      if (old && (!old.path || parentOf(old.path) !== parentOf(path))) {
        await followMove(context, note, path);
      }
      await (old && base ? mergeEdit(context, incoming, old, base) : adopt(context, incoming));
    }
  } catch (error) {
    // The note keeps this file, so that it is not given a second one.
    const blank = { id, hash: '', fingerprint: '', title: note?.title ?? '', isPinned: false };
    if (!signal.aborted && (old || note)) records.save({ ...(old ?? blank), path, signature: '' });
    throw error;
  }

  const record = writtenId === id ? undefined : records.files.get(id);
  const taken = record && records.baseOf(record);
  if (record && taken) {
    await replaceFile(context, { ...record, path }, withId(onDisk.bytes, text, id), taken);
  }
}

async function findNote({ storage: { spaces, log }, library, indexer }: Context, id: NoteId) {
  // Asking the index about each of many new notes would have it commit for each.
  if (!spaces.holdsNote(id)) return null;
  if (!library.index().note(id)) {
    // Its row has come among many, which the index takes in later.
    for (const space of spaces.ids()) log.finishArriving({ space, doc: 'workspace' });
    await indexer.catchUp();
  }
  return library.index().note(id);
}
