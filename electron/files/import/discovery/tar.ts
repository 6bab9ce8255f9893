// A tar has no list of its entries, so it is read through once to learn where each one lies.
import { pipeline, Readable } from 'node:stream';
import { constants, createGunzip, gunzipSync } from 'node:zlib';
import { extract, type Header } from 'tar-stream';
import { readAt } from './disk.js';
import { CHUNK_BYTES, type Count, type Entry } from './entry.js';
import { HEAD_BYTES } from './tree.js';

const HEADER_BYTES = 512;
const MARK = { text: 'ustar', at: 257 };
/** Names are read as Latin-1, which keeps their bytes. The oldest tars have no mark. */
const OPTIONS: object = { filenameEncoding: 'latin1', allowUnknownFormat: true };

export const isGzip = (head: Buffer) => head[0] === 0x1f && head[1] === 0x8b;

/** Whether a file that starts with these bytes is a tar, gzipped or not. */
export function isTar(head: Buffer) {
  try {
    const start = isGzip(head) ? gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH }) : head;
    return start.toString('latin1', MARK.at, MARK.at + MARK.text.length) === MARK.text;
  } catch {
    return false;
  }
}

export async function* gunzip(packed: AsyncIterable<Uint8Array>, count: Count) {
  // An error reaches the loop below through the last stream.
  const chunks = pipeline(packed, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  for await (const chunk of chunks as AsyncIterable<Buffer>) {
    await count({ bytes: chunk.length });
    yield chunk;
  }
}

function* chunksAt(descriptor: number, start: number, size: number) {
  for (let done = 0; done < size; done += CHUNK_BYTES) {
    const chunk = readAt(descriptor, start + done, Math.min(size - done, CHUNK_BYTES));
    if (chunk.length === 0) return;
    yield chunk;
  }
}

const bytesAt = (descriptor: number, start: number, size: number): Entry['bytes'] => ({
  open: () => Readable.from(chunksAt(descriptor, start, size)),
  read: () => readAt(descriptor, start, size),
  head: () => readAt(descriptor, start, Math.min(size, HEAD_BYTES)),
});

/** An extended header, `pax`, gives its paths in UTF-8. */
function pathsOf({ name, linkname, pax }: Header) {
  const { path, linkpath } = (pax ?? {}) as { path?: string; linkpath?: string };
  return {
    name: path ?? Buffer.from(name, 'latin1'),
    target: Buffer.from(linkname || '', linkpath ? 'utf8' : 'latin1'),
  };
}

function entryOf(header: Header, bytes: Entry['bytes'], earlier: Map<string, Entry>): Entry {
  const { name, target } = pathsOf(header);
  // Some programs write the earliest date that a tar can hold, to mean that they have none.
  const modifiedAt = header.mtime.getTime() || undefined;
  const file: Entry = { name, type: 'file', size: header.size, modifiedAt, bytes };
  switch (header.type) {
    case 'file':
    case 'contiguous-file':
      return file;
    case 'directory':
      return { ...file, type: 'directory' };
    case 'symlink':
      return { ...file, type: 'link', bytes: { ...bytes, head: () => target } };
    case 'link': {
      // A hard link is a second name for an earlier file.
      const original = earlier.get(header.linkname);
      return original
        ? { ...original, name }
        : { ...file, problem: 'It is a link, and not a file.' };
    }
    default:
      return { ...file, problem: 'It is not an ordinary file.' };
  }
}

/** @param isCounted the tar's bytes were counted already, as it was gunzipped */
export async function listTar(
  descriptor: number,
  count: Count,
  isCounted: boolean,
  warn: (message: string) => void,
) {
  const entries: Entry[] = [];
  const byName = new Map<string, Entry>();
  let end = 0;
  const reader = extract(OPTIONS);
  const source = Readable.from(chunksAt(descriptor, 0, Infinity), { objectMode: false });
  pipeline(source, reader as unknown as NodeJS.WritableStream, () => {});
  for await (const item of reader) {
    const { header, offset } = item;
    const entry = entryOf(header, bytesAt(descriptor, offset + HEADER_BYTES, header.size), byName);
    await count({ entries: 1, bytes: isCounted && header.type !== 'link' ? 0 : entry.size });
    entries.push(entry);
    byName.set(header.name, entry);
    end = offset + HEADER_BYTES * (1 + Math.ceil(header.size / HEADER_BYTES));
    item.resume();
  }
  // A whole tar ends in blocks of zeros.
  if (readAt(descriptor, end, 1).length === 0) warn('It is cut short, so files may be missing.');
  return entries;
}
