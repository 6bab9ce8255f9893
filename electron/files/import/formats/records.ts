// For apps that export a note as a record: a body, with its title, tags and the rest beside it.
import type { Node } from 'prosemirror-model';
import { isPictureName } from '../../../../shared/richtext/attached-files.js';
import { truncate } from '../../../../shared/notes/summary.js';
import { parseMarkdown } from '../../../../shared/richtext/markdown/index.js';
import { messageOf } from '../../../../shared/workspace/errors.js';
import type { NoteContent } from '../../note-file/content.js';
import type { FileTarget, Linker } from '../../note-file/linker.js';
import { withTitle } from '../../note-file/titles.js';
import { resolveLooseLinks } from '../../note-file/loose-links.js';
import { inMegabytes, NOTE_BYTES } from '../discovery/limits.js';
import type { TreeFile } from '../discovery/tree.js';
import type { Collector, SourceFile } from '../format-reader.js';
import { documentOf } from './blocks.js';

export const MISSING_NOTE = 'It links to a note that is not in the export.';

export function requireNoteSize(text: string, kind: keyof typeof NOTE_BYTES = 'markdown') {
  if (text.length > NOTE_BYTES[kind]) {
    throw new Error(`It is larger than ${inMegabytes(NOTE_BYTES[kind])}, the limit for one note.`);
  }
}

export const blocksOfMarkdown = (text: string, linker: Linker) =>
  resolveLooseLinks(parseMarkdown(text, { address: linker.address }), linker).children;

/** @param name its extension tells a picture from another file */
export const attachmentOf = (file: TreeFile, name: string, collector: Collector): FileTarget => ({
  kind: 'file',
  name,
  isPicture: isPictureName(name),
  store: () => collector.addFile(name, file.open()),
});

type Parts = {
  blocks: readonly Node[];
  title?: string;
  /** Those that are empty are left out. */
  properties?: Record<string, string>;
};

/** Puts a note together, and stores its attachments. */
export async function contentOf(
  { blocks, title = '', properties = {} }: Parts,
  linker: Linker,
): Promise<NoteContent> {
  const body = await linker.finish(documentOf(blocks));
  const yaml = Object.entries(properties)
    .map(([key, value]) => (value ? `${key}: ${JSON.stringify(value)}\n` : ''))
    .join('');
  return { mode: 'richtext', doc: withTitle(body, title), ...(yaml && { yaml }) };
}

/** Reads each of the notes in one file. A note that fails is skipped, and the rest go on. */
export async function readEach<TNote extends { title: string }>(
  notes: readonly TNote[],
  file: SourceFile,
  collector: Collector,
  read: (note: TNote, path: string) => Promise<void>,
) {
  for (const [at, note] of notes.entries()) {
    const title = note.title ? ` (${truncate(note.title, 100)})` : '';
    const path = `${file.path}, note ${at + 1}${title}`;
    try {
      await read(note, path);
    } catch (error) {
      collector.signal.throwIfAborted();
      collector.skip(path, messageOf(error));
    }
    collector.advance(file.size / notes.length);
  }
}
