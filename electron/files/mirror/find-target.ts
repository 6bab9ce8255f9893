// What a reference in a file leads to now. It never leads outside the mirror's folder.
import { realpathSync } from 'node:fs';
import { posix } from 'node:path';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { ATTACHMENTS, nameKey } from '../note-file/layout.js';
import type { NoteTarget } from '../note-file/linker.js';
import type { Context } from './context.js';
import { isMarkdown, nameOf, namesIn, parentOf, signatureOf, statOf, stemOf } from './disk.js';

export type FoundFile = { kind: 'file'; name: string; path: string; signature: string };
type Found = NoteTarget | FoundFile;

/** The parts of a key in `Links`. */
export function parseKey(key: string) {
  const [by, reference = ''] = key.split(/ (.*)/s);
  return { by: by as 'path' | 'name', reference };
}

/**
 * @param path that of the file with the references
 * @param arriving the notes of files that are being taken in along with it
 */
export function createFinder(
  { fullPath, records, library, pathsByName }: Context,
  path: string,
  arriving: ReadonlyMap<string, NoteId> = new Map(),
) {
  /** `undefined` for anything but a file that is reached by no symbolic link. */
  function signatureAt(place: string) {
    try {
      const stats = statOf(fullPath(place));
      const isRealFile = stats?.isFile() && realpathSync(fullPath(place)) === fullPath(place);
      return stats && isRealFile ? signatureOf(stats) : undefined;
    } catch {
      return undefined;
    }
  }

  function targetAt(given: string): Found | undefined {
    const place = posix.normalize(given).replace(/^\/+/, '');
    if (place.split(/[/\\]/).some((each) => each.startsWith('.'))) return undefined;
    const id = [place, `${place}.md`]
      .map((each) => arriving.get(each) ?? records.byPath.get(each)?.id)
      .find(Boolean);
    if (id) return { kind: 'note', id, name: stemOf(place) };
    const isNoteFile = isMarkdown(place) && namesIn(place)[0] !== ATTACHMENTS;
    const signature = isNoteFile ? undefined : signatureAt(place);
    if (!signature) return undefined;
    return { kind: 'file', name: nameOf(place), path: place, signature };
  }

  function find(reference: string, by: 'path' | 'name'): Found | undefined {
    const near = reference.startsWith('/') ? reference : posix.join(parentOf(path), reference);
    const places = [near, reference];
    if (by === 'name') {
      const named = [reference, `${reference}.md`].flatMap((each) => [
        ...(pathsByName.get(nameKey(nameOf(each))) ?? []),
      ]);
      places.push(...named.sort((a, b) => a.length - b.length), `${ATTACHMENTS}/${reference}`);
      // A scan does not look among Russet's copies.
      places.push(...records.targets.placesNamed(reference));
    }
    for (const place of places) {
      const target = targetAt(place);
      if (target) return target;
    }
    const titled = by === 'name' ? library.index().titled(reference) : [];
    const note = titled.find(({ deletedAt }) => deletedAt === null);
    return note && { kind: 'note', id: note.id, name: note.title };
  }

  return { targetAt, find };
}
