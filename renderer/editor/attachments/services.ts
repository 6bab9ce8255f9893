import { messageOf } from '../../../shared/workspace/errors.js';
import type { Unsubscribe } from '../../../shared/workspace/index.js';
import type { PickedFile } from '../../../shared/notes/attachments.js';
import type { NamedFile } from '../../../shared/richtext/attached-files.js';
import { describeTooLarge, MAX_FILE_BYTES } from '../../../shared/notes/limits.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { fileUrl } from '../../../shared/richtext/addresses.js';
import { chooseFiles } from '../../choose-files.js';
import type { HostClient } from '../../host/client.js';
import { showPicture } from '../../host/pictures.js';
import { storeFile } from '../../host/store-file.js';
import type { Overlays } from '../../state/overlays.svelte.js';

/** Adding a larger file takes long enough that a toast announces it. */
const SLOW_FROM_BYTES = 20 * 1024 * 1024;

/** What one note's pictures and files need from the host and the window. */
export type FileServices = {
  /** Stores a picture's bytes, and gives their hash. */
  storePicture: (bytes: Uint8Array, name: string) => Promise<string>;
  /** Stores files. One that cannot be stored is reported in a toast, and left out. */
  add: (files: readonly File[]) => Promise<NamedFile[]>;
  /** The same, for files that the user picks in a dialog. */
  pick: (source: 'files' | 'camera') => Promise<NamedFile[]>;
  /**
   * Puts stored files at the end of the note. It is for files that finished storing only after the
   * user had left the note.
   */
  append: (files: NamedFile[]) => Promise<unknown>;
  /** A blob's size, or `null` if it has not arrived. */
  sizeOf: (hash: string) => Promise<number | null>;
  /** A blob's bytes, or `null` if it has not arrived. */
  read: (hash: string) => Promise<Uint8Array | null>;
  /** As `showPicture` in host/pictures.ts. */
  showPicture: (image: HTMLImageElement, file: NamedFile, isRetry: boolean) => () => void;
  onArrival: (listener: (hash: string) => void) => Unsubscribe;
  /** In a browser, each way of using a file downloads it. */
  canOnlyDownload: boolean;
  use: (file: NamedFile, how: 'open' | 'reveal' | 'save') => Promise<unknown>;
  openLink: (url: string) => Promise<unknown>;
  openOverlay: Overlays['open'];
};

export function createFileServices(
  host: HostClient,
  overlays: Overlays,
  noteId: NoteId,
): FileServices {
  async function add(file: File): Promise<PickedFile> {
    const { name, size } = file;
    if (size > MAX_FILE_BYTES) return { problem: describeTooLarge(name) };
    if (size > SLOW_FROM_BYTES) overlays.toast({ message: `Adding “${name}”…` });
    try {
      return { name, hash: await storeFile(host, file, name) };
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

  const addAll = async (files: readonly File[]) =>
    reportProblems(await Promise.all(files.map(add)));

  return {
    storePicture: (bytes, name) => storeFile(host, new Blob([bytes.slice()]), name),
    add: addAll,
    async pick(source) {
      if (host.browser) return addAll(await chooseFiles(source));
      return reportProblems(await host.request('pickFiles', {}));
    },
    showPicture: (image, file, isRetry) => showPicture(host, image, fileUrl(file), isRetry),
    canOnlyDownload: host.browser !== undefined,
    append: (files) => host.request('attachFiles', { id: noteId, files }),
    sizeOf: (hash) => host.request('describeFile', { hash }),
    read: (hash) => host.request('readFile', { hash }),
    onArrival: (listener) => host.on('fileArrived', listener),
    use: ({ hash, name }, how) => host.request('useFile', { hash, name, how }),
    openLink: (url) => host.request('openLink', { url }),
    openOverlay: overlays.open,
  };
}
