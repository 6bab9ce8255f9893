import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { messageOf } from '../../../shared/errors.js';
import { decodeText } from '../note-file/decode.js';
import { createLinker } from '../note-file/linker.js';
import { readNoteFile, splitNoteFile } from '../note-file/read.js';
import type { Sink } from './source.js';

/** Finds the notes in what was chosen. One bad file never stops the rest. */
export async function readSources(paths: readonly string[], sink: Sink) {
  for (const path of paths) {
    try {
      const warn = (message: string) => sink.warn(path, message);
      const text = decodeText(await readFile(path), warn);
      const [file, name] = [splitNoteFile(text), basename(path, '.md')];
      const linker = createLinker({ resolve: () => undefined, addFile: sink.addFile, warn });
      const { id, created: createdAt, updated: updatedAt, pinned: isPinned } = file.fields;
      await sink.note({
        ...{ path, folders: [], createdAt, updatedAt, isPinned },
        id: id ?? sink.idFor('markdown', name, text),
        hasOwnId: id !== undefined,
        content: await readNoteFile(file, { name, linker }),
      });
    } catch (error) {
      sink.signal.throwIfAborted();
      sink.skip(path, messageOf(error));
    }
  }
}
