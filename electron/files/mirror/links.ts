import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { CannotStoreError, type Bytes } from '../../../shared/host/ports/blobs.js';
import type { HidesDefinition } from '../../../shared/richtext/markdown/link-definitions.js';
import { messageOf } from '../../../shared/workspace/errors.js';
import type { NoteContent } from '../note-file/content.js';
import { createLinker, type FileTarget, type NoteTarget } from '../note-file/linker.js';
import { readNoteFile, type NoteFile } from '../note-file/read.js';
import type { Context } from './context.js';
import { createFinder, type FoundFile } from './find-target.js';
import type { Base, LinkedFile, Links } from './base.js';

export type Reading = {
  path: string;
  name: string;
  base?: Pick<Base, 'text' | 'links'>;
  hidesDefinition?: HidesDefinition;
  /** Attachments that have changed on the disk since the base are read again. */
  takesChangedFiles: boolean;
  /** The notes of files that are being taken in along with this one. */
  arriving: ReadonlyMap<string, NoteId>;
  warn: (message: string) => void;
};

export type LinkedContent = Pick<Base, 'links' | 'missing'> & { content: NoteContent };

const toTarget = (known: Links[string]): FileTarget | NoteTarget =>
  'id' in known
    ? { kind: 'note', ...known }
    : { kind: 'file', name: known.name, store: () => Promise.resolve(known.hash) };

async function hashOfBytes(_name: string, bytes: Bytes) {
  const hash = createHash('sha256');
  for await (const chunk of bytes) hash.update(chunk);
  return hash.digest('hex');
}

/**
 * Reads a file by what its references are known to lead to. It looks at no other file, and stores
 * nothing. The `links` that it gives are those that the file uses.
 */
export async function readKnown(
  file: NoteFile,
  name: string,
  known: Links,
  hidesDefinition?: HidesDefinition,
): Promise<LinkedContent> {
  const links: Links = {};
  function resolve(reference: string, by: 'path' | 'name') {
    const key = `${by} ${reference}`;
    const target = known[key];
    if (target) links[key] = target;
    return target && toTarget(target);
  }
  const linker = createLinker({ resolve, addFile: hashOfBytes, warn() {} });
  const content = await readNoteFile(file, { name, linker, hasWikiLinks: true, hidesDefinition });
  return { content, links };
}

/** Reads the note in a file, and finds what its references lead to. */
export async function readLinked(
  context: Context,
  file: NoteFile,
  { path, name, base, hidesDefinition, takesChangedFiles, arriving, warn }: Reading,
): Promise<LinkedContent> {
  const { fullPath, attachments } = context;
  const { targetAt, find } = createFinder(context, path, arriving);
  const links: Links = {};
  const missing = new Set<string>();
  const addFile = async (...given: Parameters<typeof attachments.add>) =>
    (await attachments.add(...given)).hash;

  function keep(key: string, known: Links[string]) {
    links[key] = known;
    return toTarget(known);
  }

  /** @param known what the note keeps if the changed file cannot be stored */
  const storeAnew = (key: string, found: FoundFile, known?: LinkedFile): FileTarget => ({
    kind: 'file',
    name: found.name,
    async store() {
      const storing = addFile(found.name, createReadStream(fullPath(found.path)));
      const hash = await storing.catch((error: unknown) => {
        if (!known || error instanceof CannotStoreError) throw error;
        warn(`The change to ${found.path} was not taken in. ${messageOf(error)}`);
        return known.hash;
      });
      links[key] = { hash, name: found.name, path: found.path, signature: found.signature };
      return hash;
    },
  });

  function resolve(reference: string, by: 'path' | 'name'): FileTarget | NoteTarget | undefined {
    const key = `${by} ${reference}`;
    const known = base?.links[key];
    if (known && ('id' in known || !takesChangedFiles)) return keep(key, known);
    if (known) {
      const found = (known.path && targetAt(known.path)) || find(reference, by);
      // A picture whose file has gone stays in the note.
      if (found?.kind !== 'file') return keep(key, { ...known, signature: '' });
      return found.signature === known.signature ? keep(key, known) : storeAnew(key, found, known);
    }
    const found = reference ? find(reference, by) : undefined;
    if (found?.kind === 'note') return keep(key, { id: found.id, name: found.name });
    if (!found && /\.(?!md$)\w{1,5}$/i.test(reference)) missing.add(key);
    return found && storeAnew(key, found);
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
    hidesDefinition,
  });
  return { content, links, missing: [...missing] };
}
