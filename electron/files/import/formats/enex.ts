// Evernote's export: a notebook as one XML file, which may be larger than memory.
import { messageOf } from '../../../../shared/workspace/errors.js';
import { truncate } from '../../../../shared/notes/summary.js';
import type { NoteId } from '../../../../shared/notes/workspace.js';
import { decodeXml } from '../../note-file/decode.js';
import type { FormatReader, Collector, SourceFile } from '../format-reader.js';
import { readBody } from './enex/body.js';
import { createCursor } from './enex/cursor.js';
import { identityOf, parseTime, readFields, type Fields } from './enex/fields.js';
import { createCatalogue, isNoteLink } from './enex/links.js';
import { splitNotes, type Store } from './enex/split.js';
import { stemOf } from './whole-file.js';

const CHUNK_BYTES = 256 * 1024;

/** What one pass through a file does with its attachments, warnings and progress. */
type Pass = {
  signal: AbortSignal;
  store: Store;
  warn: (message: string) => void;
  advance: (bytes: number) => void;
};

async function* notesIn(file: SourceFile, { signal, store, warn, advance }: Pass) {
  async function* chunks() {
    for await (const chunk of file.open()) {
      for (let at = 0; at < chunk.length; at += CHUNK_BYTES) {
        signal.throwIfAborted();
        advance(Math.min(CHUNK_BYTES, chunk.length - at));
        yield chunk.subarray(at, at + CHUNK_BYTES);
      }
    }
  }
  const text = decodeXml(chunks(), warn);
  try {
    let index = 0;
    for await (const raw of splitNotes(createCursor(text), store, warn)) {
      signal.throwIfAborted();
      yield { index, raw };
      index += 1;
    }
    signal.throwIfAborted();
  } finally {
    await text.return();
  }
}

/** A `Store` that reads the bytes and keeps nothing. */
async function discard(bytes: AsyncIterable<Uint8Array>) {
  for await (const chunk of bytes) void chunk;
  return '';
}

const hasNoteLinks = ({ markup }: Fields) =>
  [...markup.matchAll(/href\s*=\s*["']?\s*([^"'\s>]+)/gi)].some(([, url = '']) =>
    isNoteLink(url.replaceAll('&amp;', '&')),
  );

/**
 * A reader for all the Evernote files of one import, whose notes may link to each other. At the
 * first such link it makes an extra pass through all the files, to learn each note's title and id.
 */
export function createEnexReader(files: readonly SourceFile[]): FormatReader {
  const ids = new Map<string, NoteId>();
  const catalogue = createCatalogue();
  const cataloguedPaths = new Set<string>();

  /**
   * A note's id is cached, so that both passes use the same id. The collector would give a
   * different id each time that it was asked.
   */
  function idOf(file: SourceFile, index: number, fields: Fields, collector: Collector) {
    const key = `${index}:${file.path}`;
    const id = ids.get(key) ?? collector.idFor(...identityOf(fields));
    ids.set(key, id);
    return id;
  }

  async function addToCatalogue(file: SourceFile, collector: Collector) {
    cataloguedPaths.add(file.path);
    const pass = { signal: collector.signal, store: discard, warn() {}, advance() {} };
    try {
      for await (const { index, raw } of notesIn(file, pass)) {
        if (raw.problem) continue;
        const fields = readFields(raw);
        const { title, guid } = fields;
        catalogue.add({ id: idOf(file, index, fields, collector), title, guid, file: file.path });
      }
    } catch {
      // What is wrong with the file is reported by the pass that imports it.
      collector.signal.throwIfAborted();
    }
  }

  async function readNote(
    file: SourceFile,
    index: number,
    path: string,
    fields: Fields,
    collector: Collector,
  ) {
    const warn = (message: string) => collector.warn(path, message);
    const id = idOf(file, index, fields, collector);
    if (hasNoteLinks(fields)) {
      for (const each of [...files, file]) {
        if (!cataloguedPaths.has(each.path)) await addToCatalogue(each, collector);
      }
    }
    const doc = await readBody(fields, {
      findNote: (url, words) => catalogue.find(url, words, file.path),
      addFile: collector.addFile,
      warn,
    });
    const [createdAt, updatedAt] = [fields.created, fields.updated].map((text) => {
      const time = parseTime(text);
      if (text && time === undefined) warn(`Its date “${text}” is not valid, and was left out.`);
      return time;
    });
    const folders = [...file.folders, stemOf(file)];
    await collector.note({
      path,
      id,
      folders,
      createdAt,
      updatedAt,
      tags: fields.tags,
      content: { mode: 'richtext', doc },
    });
  }

  return async (file, collector) => {
    const notes = notesIn(file, {
      signal: collector.signal,
      store: (bytes) => collector.addFile('The attachment', bytes),
      warn: (message) => collector.warn(file.path, message),
      advance: collector.advance,
    });
    for await (const { index, raw } of notes) {
      let path = `${file.path}, note ${index + 1}`;
      try {
        const fields = readFields(raw);
        if (fields.title) path += ` (${truncate(fields.title, 100)})`;
        if (raw.problem) collector.skip(path, raw.problem);
        else await readNote(file, index, path, fields, collector);
      } catch (error) {
        collector.signal.throwIfAborted();
        collector.skip(path, messageOf(error));
      }
    }
  };
}
