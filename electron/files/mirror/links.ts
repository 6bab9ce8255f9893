import { createReadStream, realpathSync } from 'node:fs';
import { posix } from 'node:path';
import type { NoteId } from '../../../shared/notes/workspace.js';
import type { NoteContent } from '../note-file/content.js';
import { ATTACHMENTS, nameKey } from '../note-file/layout.js';
import { createLinker, type FileTarget, type NoteTarget } from '../note-file/linker.js';
import { readNoteFile, type NoteFile } from '../note-file/read.js';
import type { Context } from './context.js';
import { isMarkdown, nameOf, namesIn, parentOf, statOf, stemOf } from './disk.js';
import type { Base, Links } from './records.js';

export type Reading = {
  path: string;
  name: string;
  base?: Pick<Base, 'text' | 'links'>;
  /** The notes of files that are being taken in along with this one. */
  arriving: ReadonlyMap<string, NoteId>;
  warn: (message: string) => void;
};

export type LinkedContent = { content: NoteContent; links: Links };

/**
 * Reads the note in a file, and finds what its references lead to. A reference never leads to a
 * file outside the mirror's folder.
 */
export async function readLinked(
  { fullPath, records, library, attachments, pathsByName }: Context,
  file: NoteFile,
  { path, name, base, arriving, warn }: Reading,
): Promise<LinkedContent> {
  const links: Links = {};
  const addFile = async (...given: Parameters<typeof attachments.add>) =>
    (await attachments.add(...given)).hash;

  function isRealFile(place: string) {
    try {
      return (
        statOf(fullPath(place))?.isFile() === true &&
        realpathSync(fullPath(place)) === fullPath(place)
      );
    } catch {
      return false;
    }
  }

  function targetAt(given: string): FileTarget | NoteTarget | undefined {
    const place = posix.normalize(given).replace(/^\/+/, '');
    if (place.split(/[/\\]/).some((each) => each.startsWith('.'))) return undefined;
    const id = [place, `${place}.md`]
      .map((each) => arriving.get(each) ?? records.byPath.get(each)?.id)
      .find(Boolean);
    if (id) return { kind: 'note', id, name: stemOf(place) };
    const isNoteFile = isMarkdown(place) && namesIn(place)[0] !== ATTACHMENTS;
    if (isNoteFile || !isRealFile(place)) return undefined;
    const store = () => addFile(nameOf(place), createReadStream(fullPath(place)));
    return { kind: 'file', name: nameOf(place), store };
  }

  function find(reference: string, by: 'path' | 'name'): FileTarget | NoteTarget | undefined {
    const near = reference.startsWith('/') ? reference : posix.join(parentOf(path), reference);
    const places = [near, reference];
    if (by === 'name') {
      const named = [reference, `${reference}.md`].flatMap((each) => [
        ...(pathsByName.get(nameKey(nameOf(each))) ?? []),
      ]);
      places.push(...named.sort((a, b) => a.length - b.length), `${ATTACHMENTS}/${reference}`);
    }
    for (const place of places) {
      const target = targetAt(place);
      if (target) return target;
    }
    const titled = by === 'name' ? library.index().titled(reference) : [];
    const note = titled.find(({ deletedAt }) => deletedAt === null);
    return note && { kind: 'note', id: note.id, name: note.title };
  }

  function resolve(reference: string, by: 'path' | 'name'): FileTarget | NoteTarget | undefined {
    const key = `${by} ${reference}`;
    const known = base?.links[key];
    if (known) {
      links[key] = known;
      return 'id' in known
        ? { kind: 'note', ...known }
        : { kind: 'file', name: known.name, store: () => Promise.resolve(known.hash) };
    }
    const target = reference ? find(reference, by) : undefined;
    if (target?.kind === 'note') links[key] = { id: target.id, name: target.name };
    if (target?.kind !== 'file') return target;
    return {
      ...target,
      async store() {
        const hash = await target.store();
        links[key] = { hash, name: target.name };
        return hash;
      },
    };
  }

  const linker = createLinker({ resolve, addFile, warn });
  function ownAddress(url: string, text: string, isImage: boolean) {
    // A link that someone has just typed keeps its words, as in any other program's file.
    const isNew = base !== undefined && !base.text.includes(`](${url}`);
    return isNew ? linker.address(url, text, isImage) : linker.ownAddress(url, text, isImage);
  }
  const content = await readNoteFile(file, {
    name,
    linker: { ...linker, ownAddress },
    hasWikiLinks: true,
  });
  return { content, links };
}
