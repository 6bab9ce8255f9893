import { messageOf } from '../../../shared/workspace/errors.js';
import type { NamedFile, PickedFile } from '../../../shared/notes/attachments.js';
import { describeTooLarge, MAX_FILE_BYTES } from '../../../shared/notes/limits.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { createId } from '../../../shared/workspace/id.js';
import type { HostClient } from '../../host/client.js';
import type { Overlays } from '../../state/overlays.svelte.js';

const CHUNK_BYTES = 1024 * 1024;
/** A larger file takes long enough to say so. */
const SLOW_FROM_BYTES = 20 * 1024 * 1024;

/** What one note's pictures and files need from the host and the window. */
export function createFileServices(host: HostClient, overlays: Overlays, noteId: NoteId) {
  async function store(source: Blob, name: string) {
    const upload = createId();
    for (let from = 0; ; from += CHUNK_BYTES) {
      const bytes = new Uint8Array(await source.slice(from, from + CHUNK_BYTES).arrayBuffer());
      const isLast = from + CHUNK_BYTES >= source.size;
      const hash = await host.request('uploadFile', { upload, name, bytes, isLast });
      if (hash) return hash;
    }
  }

  async function add(file: File): Promise<PickedFile> {
    const { name, size } = file;
    if (size > MAX_FILE_BYTES) return { problem: describeTooLarge(name) };
    if (size > SLOW_FROM_BYTES) overlays.toast({ message: `Adding “${name}”…` });
    try {
      return { name, hash: await store(file, name) };
    } catch (error) {
      const cause =
        error instanceof DOMException ? 'It is a folder, or cannot be read.' : messageOf(error);
      return { problem: `Could not add “${name}”. ${cause}` };
    }
  }

  const reportProblems = (results: PickedFile[]) =>
    results.flatMap((result) => {
      if (!('problem' in result)) return result;
      overlays.toast({ message: result.problem, isError: true });
      return [];
    });

  return {
    storePicture: (bytes: Uint8Array, name: string) => store(new Blob([bytes.slice()]), name),
    add: async (files: readonly File[]) => reportProblems(await Promise.all(files.map(add))),
    pick: async () => reportProblems(await host.request('pickFiles', {})),
    /** For files that were stored only after the note was left. */
    append: (files: NamedFile[]) => host.request('attachFiles', { id: noteId, files }),
    /** Its size, or `null` if it has not arrived. */
    describe: (hash: string) => host.request('describeFile', { hash }),
    onArrival: (listener: (hash: string) => void) => host.on('fileArrived', listener),
    use: ({ hash, name }: NamedFile, how: 'open' | 'reveal' | 'save') =>
      host.request('useFile', { hash, name, how }),
    /** Its bytes, or `null` if it has not arrived. */
    read: (hash: string) => host.request('readFile', { hash }),
    openLink: (url: string) => host.request('openLink', { url }),
    openOverlay: overlays.open,
  };
}

export type FileServices = ReturnType<typeof createFileServices>;
