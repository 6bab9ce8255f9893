// Where each note's file belongs.
import type { NoteSummary } from '../../../shared/notes/list.js';
import type { FolderId, NoteId } from '../../../shared/notes/workspace.js';
import { nameKey, namesFor } from '../note-file/layout.js';
import { splitFile } from '../note-file/read.js';
import { titleKey } from '../note-file/titles.js';
import type { Context } from './context.js';
import { isNameFor } from './directories-to-folders.js';
import { childOf, nameOf, statOf, stemOf } from './disk.js';
import { isNamedInOtherFile } from './other-files.js';
import type { FileRecord } from './records.js';
import { stemKey } from './uses.js';

/** Other programs look for a file of such a name. */
const NAME_WITH_MEANING = /^(readme|_?index|summary|changelog|contributing|licen[cs]e)$/i;

export function createFileNames(context: Context, directoryOf: (id: FolderId | null) => string) {
  const { fullPath, records, pathsByName } = context;
  /** Paths given to notes that are not written yet, so that other notes can link to them. */
  const reservedPaths = new Map<NoteId, string>();
  /** The reverse of `reservedPaths`: the note for each reserved path, by the path's `nameKey`. */
  const reservedBy = new Map<string, NoteId>();

  function release(id: NoteId) {
    reservedBy.delete(nameKey(reservedPaths.get(id) ?? ''));
    reservedPaths.delete(id);
  }

  function reserve(path: string, id: NoteId) {
    release(id);
    reservedPaths.set(id, path);
    reservedBy.set(nameKey(path), id);
    return path;
  }

  function isLinkedByName(name: string) {
    const key = stemKey(name);
    return records.allUses().some(({ uses }) => uses.names.includes(key));
  }

  /** Someone's own file may have a name such as README.md, which is not meant as its title. */
  function isNamedApart(record: FileRecord, name: string) {
    const stem = stemOf(name);
    const isTitle =
      titleKey(stem) === titleKey(record.title) || isNameFor(stem, record.title, record.id);
    if (isTitle && !NAME_WITH_MEANING.test(stem)) return false;
    return splitFile(records.baseOf(record)?.text ?? '').file.fields.id === undefined;
  }

  const keepsName = (record: FileRecord, name: string, title: string) =>
    record.title === title ||
    isLinkedByName(name) ||
    isNamedApart(record, name) ||
    isNamedInOtherFile(context, name);

  /** Whether a file of this name could draw to itself the links to another. */
  function wouldTakeLinks(name: string, id: NoteId) {
    const alike = [...(pathsByName.get(nameKey(name)) ?? [])];
    const isAnothers = alike.some((path) => (records.byPath.get(path)?.id ?? id) !== id);
    return isAnothers && isLinkedByName(name);
  }

  function isFree(path: string, id: NoteId) {
    const own = records.files.get(id)?.path;
    if (path === own) return true;
    const holders = [records.holderOf(path), reservedBy.get(nameKey(path))];
    if (holders.some((holder) => holder && holder !== id)) return false;
    const existing = statOf(fullPath(path));
    if (!existing) return true;
    // On a file system that ignores case, the existing file may be the note's own.
    return !!own && nameKey(own) === nameKey(path) && existing.ino === statOf(fullPath(own))?.ino;
  }

  return {
    /** Call it once the note's file has been written, or will not be. */
    release,
    /** A new path is reserved for the note until it is released. */
    pathFor({ id, title, folderId }: NoteSummary) {
      const record = records.files.get(id);
      const parent = directoryOf(folderId);
      const ownName = record?.path ? nameOf(record.path) : record?.formerName;
      if (record && ownName && keepsName(record, ownName, title)) {
        const kept = childOf(parent, ownName);
        if (isFree(kept, id)) return kept;
      }
      // A note that was locked has no record, but other files' links still have its file's name.
      const linkedName = record ? undefined : records.targets.linkedNameOf(id);
      const linkedPath = linkedName && childOf(parent, `${linkedName}.md`);
      if (linkedPath && isFree(linkedPath, id)) return reserve(linkedPath, id);
      for (const name of namesFor(title, id, '.md')) {
        const path = childOf(parent, name);
        if (isFree(path, id) && !wouldTakeLinks(name, id)) return reserve(path, id);
      }
      throw new Error('There is no free name.');
    },
  };
}
