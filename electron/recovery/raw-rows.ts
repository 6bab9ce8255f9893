// Reads the rows of a SQLite file page by page, without its header, its schema or its trees, any of
// which may be what is damaged. SQLite's own recovery is only in its command-line shell.
//
// A table's rows are in its leaf pages, one in each "cell". A cell has a size, a rowid and a
// "record" of the row's values. What does not fit in the page goes on in a chain of overflow pages.
// The WAL holds later copies of pages, one in each "frame". The layout and all the numbers here are
// those of https://www.sqlite.org/fileformat.html.
import { closeSync, existsSync, fstatSync, openSync, readSync } from 'node:fs';
import type { SqlValue } from '../../shared/workspace/ports/database.js';

/** SQLite's default, which Russet never changes. */
const PAGE = 4096;
/** The first byte of a table's leaf page. */
const TABLE_LEAF = 13;
const LEAF_HEADER = 8;
/** An overflow page starts with the number of the next. */
const OVERFLOW_HEADER = 4;
const WAL = { header: 32, frameHeader: 24 };

/** A record names each value's "serial type". Types from 0 to 6 are NULL and the integers. */
const INTEGER_SIZES = [0, 1, 2, 3, 4, 6, 8];
const SERIAL_TYPE = { float: 7, zero: 8, one: 9, firstBlobOrText: 12 };

export type RawRow = { rowid: number; values: SqlValue[] };

function read(file: number, position: number, length: number) {
  const bytes = Buffer.alloc(length);
  try {
    return bytes.subarray(0, readSync(file, bytes, 0, length, position));
  } catch {
    // If a sector cannot be read, only its page is lost, and the other pages are still read.
    return bytes.subarray(0, 0);
  }
}

/** For each page of which the WAL has a committed copy, the position of the latest. */
function readWal(file: number) {
  const committed = new Map<number, number>();
  const pending = new Map<number, number>();
  const salts = read(file, 16, 8);
  const frameSize = WAL.frameHeader + PAGE;
  for (let at = WAL.header; at + frameSize <= fstatSync(file).size; at += frameSize) {
    const header = read(file, at, WAL.frameHeader);
    // A frame with other salts is left over from before the WAL started afresh.
    if (!header.subarray(8, 16).equals(salts)) continue;
    const pageNumber = header.readUInt32BE(0);
    pending.set(pageNumber, at + WAL.frameHeader);
    const isCommit = header.readUInt32BE(4) !== 0;
    if (!isCommit) continue;
    pending.forEach((position, page) => committed.set(page, position));
    pending.clear();
  }
  return committed;
}

function createCursor(bytes: Buffer, at: number) {
  const cursor = {
    at,
    varint() {
      let value = 0;
      for (let count = 0; count < 8; count += 1) {
        const byte = bytes.readUInt8(cursor.at);
        cursor.at += 1;
        value = value * 128 + (byte & 0x7f);
        if (byte < 0x80) return value;
      }
      throw new RangeError('The number is too large.');
    },
  };
  return cursor;
}

function sizeOfValue(type: number) {
  if (type >= SERIAL_TYPE.firstBlobOrText) {
    return Math.floor((type - SERIAL_TYPE.firstBlobOrText) / 2);
  }
  if (type === SERIAL_TYPE.float) return 8;
  return INTEGER_SIZES[type] ?? 0;
}

function decodeValue(type: number, bytes: Buffer): SqlValue {
  if (type >= SERIAL_TYPE.firstBlobOrText) {
    const isText = type % 2 === 1;
    return isText ? bytes.toString() : new Uint8Array(bytes);
  }
  if (type === SERIAL_TYPE.zero) return 0;
  if (type === SERIAL_TYPE.one) return 1;
  if (type === SERIAL_TYPE.float) return bytes.readDoubleBE();
  if (bytes.length === 0) return null;
  if (bytes.length === 8) return Number(bytes.readBigInt64BE());
  return bytes.readIntBE(0, bytes.length);
}

/** A record is the size of its header, the type of each value, and then the values. */
function readRecord(record: Buffer) {
  const header = createCursor(record, 0);
  const headerSize = header.varint();
  const values: SqlValue[] = [];
  let valueAt = headerSize;
  while (header.at < headerSize) {
    const type = header.varint();
    const size = sizeOfValue(type);
    const bytes = record.subarray(valueAt, valueAt + size);
    if (bytes.length < size) throw new RangeError('The row is cut short.');
    values.push(decodeValue(type, bytes));
    valueAt += size;
  }
  return values;
}

/** How many of a record's bytes are in its cell, and not in overflow pages. */
function sizeInCell(recordSize: number) {
  const most = PAGE - 35;
  const least = Math.floor(((PAGE - 12) * 32) / 255) - 23;
  if (recordSize <= most) return recordSize;
  const withFullOverflowPages = least + ((recordSize - least) % (PAGE - OVERFLOW_HEADER));
  return withFullOverflowPages <= most ? withFullOverflowPages : least;
}

function readCell(
  page: Buffer,
  at: number,
  pageAt: (number: number) => Buffer,
  maxSize: number,
): RawRow {
  const cursor = createCursor(page, at);
  const size = cursor.varint();
  const rowid = cursor.varint();
  if (size > maxSize) throw new RangeError('The row is larger than its file.');
  const inCell = sizeInCell(size);
  const parts = [page.subarray(cursor.at, cursor.at + inCell)];
  let next = inCell < size ? page.readUInt32BE(cursor.at + inCell) : 0;
  for (let left = size - inCell; left > 0; left -= PAGE - OVERFLOW_HEADER) {
    const overflow = pageAt(next);
    next = overflow.readUInt32BE(0);
    parts.push(overflow.subarray(OVERFLOW_HEADER, OVERFLOW_HEADER + left));
  }
  return { rowid, values: readRecord(Buffer.concat(parts)) };
}

const openIfPresent = (path: string) => (existsSync(path) ? openSync(path, 'r') : undefined);

/** Every row that can still be read, of every table that has rowids. Their shapes tell them apart. */
export function* rawRows(path: string): Generator<RawRow> {
  const file = openIfPresent(path);
  const wal = openIfPresent(`${path}-wal`);
  try {
    const walPositions = wal === undefined ? new Map<number, number>() : readWal(wal);
    const pageCount = file === undefined ? 0 : Math.ceil(fstatSync(file).size / PAGE);
    const maxRowSize = (pageCount + walPositions.size) * PAGE;

    /** Pages count from 1. One that does not exist is empty. */
    function pageAt(number: number) {
      const position = walPositions.get(number);
      if (wal !== undefined && position !== undefined) return read(wal, position, PAGE);
      if (file !== undefined && number > 0) return read(file, (number - 1) * PAGE, PAGE);
      return Buffer.alloc(0);
    }

    const numbersInFile = Array.from({ length: pageCount }, (_, at) => at + 1);
    for (const number of new Set([...numbersInFile, ...walPositions.keys()])) {
      const page = pageAt(number);
      if (page.length < LEAF_HEADER || page[0] !== TABLE_LEAF) continue;
      // Two bytes for each cell follow the header, and say where it is. The count may be damaged.
      const mostCells = (page.length - LEAF_HEADER) / 2 - 1;
      const cellCount = Math.min(page.readUInt16BE(3), mostCells);
      for (let cell = 0; cell < cellCount; cell += 1) {
        try {
          const cellAt = page.readUInt16BE(LEAF_HEADER + 2 * cell);
          yield readCell(page, cellAt, pageAt, maxRowSize);
        } catch (error) {
          if (!(error instanceof RangeError)) throw error;
        }
      }
    }
  } finally {
    for (const each of [file, wal]) if (each !== undefined) closeSync(each);
  }
}
