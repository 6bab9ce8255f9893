// Reads the rows of a SQLite file page by page, without its header, its schema or its trees, any of
// which may be what is damaged. SQLite's own recovery is only in its command-line shell.
// The layout is that of https://www.sqlite.org/fileformat.html.
import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import type { SqlValue } from '../../node/sqlite.js';

/** SQLite's default, which Russet never changes. */
const PAGE = 4096;
const TABLE_LEAF = 13;
const WAL = { header: 32, frameHeader: 24 };
const INTEGER_SIZES = [0, 1, 2, 3, 4, 6, 8];

export type RawRow = { rowid: number; values: SqlValue[] };

function read(file: number, position: number, length: number) {
  const bytes = Buffer.alloc(length);
  try {
    return bytes.subarray(0, readSync(file, bytes, 0, length, position));
  } catch {
    // A bad sector costs its page, and no more.
    return bytes.subarray(0, 0);
  }
}

/** Where the log has a later, committed copy of a page. */
function readWal(file: number) {
  const [pages, pending] = [new Map<number, number>(), new Map<number, number>()];
  const salts = read(file, 16, 8);
  for (
    let at = WAL.header;
    at + WAL.frameHeader + PAGE <= fstatSync(file).size;
    at += WAL.frameHeader + PAGE
  ) {
    const header = read(file, at, WAL.frameHeader);
    if (!header.subarray(8, 16).equals(salts)) continue;
    pending.set(header.readUInt32BE(0), at + WAL.frameHeader);
    if (header.readUInt32BE(4) === 0) continue;
    pending.forEach((position, page) => pages.set(page, position));
    pending.clear();
  }
  return pages;
}

function createCursor(bytes: Buffer, at: number) {
  const cursor = {
    at,
    varint() {
      for (let value = 0, count = 0; count < 8; count += 1) {
        const byte = bytes.readUInt8(cursor.at++);
        value = value * 128 + (byte & 0x7f);
        if (byte < 0x80) return value;
      }
      throw new RangeError('The number is too large.');
    },
  };
  return cursor;
}

function readRecord(payload: Buffer) {
  const header = createCursor(payload, 0);
  const values: SqlValue[] = [];
  for (let end = header.varint(), at = end; header.at < end;) {
    const type = header.varint();
    const size =
      type >= 12 ? Math.floor((type - 12) / 2) : type === 7 ? 8 : (INTEGER_SIZES[type] ?? 0);
    const bytes = payload.subarray(at, (at += size));
    if (bytes.length < size) throw new RangeError('The row is cut short.');
    if (type >= 12) {
      values.push(type % 2 ? bytes.toString() : new Uint8Array(bytes));
    } else if (type === 8 || type === 9) {
      values.push(type - 8);
    } else if (size === 8) {
      values.push(type === 7 ? bytes.readDoubleBE() : Number(bytes.readBigInt64BE()));
    } else {
      values.push(size ? bytes.readIntBE(0, size) : null);
    }
  }
  return values;
}

function readCell(
  page: Buffer,
  at: number,
  pageAt: (number: number) => Buffer,
  limit: number,
): RawRow {
  const cursor = createCursor(page, at);
  const [size, rowid] = [cursor.varint(), cursor.varint()];
  if (size > limit) throw new RangeError('The row is larger than its file.');
  const [most, least] = [PAGE - 35, Math.floor(((PAGE - 12) * 32) / 255) - 23];
  const even = least + ((size - least) % (PAGE - 4));
  const local = size <= most ? size : even <= most ? even : least;
  const parts = [page.subarray(cursor.at, cursor.at + local)];
  let next = local < size ? page.readUInt32BE(cursor.at + local) : 0;
  for (let left = size - local; left > 0; left -= PAGE - 4) {
    const overflow = pageAt(next);
    next = overflow.readUInt32BE(0);
    parts.push(overflow.subarray(4, 4 + left));
  }
  return { rowid, values: readRecord(Buffer.concat(parts)) };
}

/** Every row that can still be read, of every table that has rowids. Their shapes tell them apart. */
export function* rawRows(path: string): Generator<RawRow> {
  const [file, wal] = [path, `${path}-wal`].map((each) =>
    existsSync(each) ? openSync(each, 'r') : undefined,
  );
  try {
    const later = wal === undefined ? new Map<number, number>() : readWal(wal);
    const count = file === undefined ? 0 : Math.ceil(fstatSync(file).size / PAGE);
    function pageAt(number: number) {
      const position = later.get(number);
      if (wal !== undefined && position !== undefined) return read(wal, position, PAGE);
      return file !== undefined && number > 0
        ? read(file, (number - 1) * PAGE, PAGE)
        : Buffer.alloc(0);
    }
    for (const number of new Set([
      ...Array.from({ length: count }, (_, at) => at + 1),
      ...later.keys(),
    ])) {
      const page = pageAt(number);
      if (page.length < 8 || page[0] !== TABLE_LEAF) continue;
      for (
        let cell = 0;
        cell < Math.min(page.readUInt16BE(3), (page.length - 8) / 2 - 1);
        cell += 1
      ) {
        try {
          yield readCell(
            page,
            page.readUInt16BE(8 + 2 * cell),
            pageAt,
            (count + later.size) * PAGE,
          );
        } catch (error) {
          if (!(error instanceof RangeError)) throw error;
        }
      }
    }
  } finally {
    for (const each of [file, wal]) if (each !== undefined) closeSync(each);
  }
}
