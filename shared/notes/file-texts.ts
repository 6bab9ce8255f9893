// A window reads the words in pictures and PDFs, where the sandbox holds their parsers. The index keeps them.
import type { NamedFile } from '../richtext/attached-files.js';

export const READING_LIMITS = {
  megabytes: 50,
  megapixels: 50,
  pages: 500,
  /** Of one PDF's pages, those that have no text of their own, and so are read as pictures. */
  scannedPages: 50,
  pageLength: 30_000,
  secondsPerPage: 120,
};

export type UnreadFile = NamedFile & { size: number };

export type ReadingState = {
  /** Those that have reached this device. The last edited note's come first. */
  unread: UnreadFile[];
  /** Those that were not read to their end, and why. */
  skipped: { name: string; problem: string }[];
};

/** Where in an attachment a search found its words. A picture has one page. */
export type FileMatch = NamedFile & { page: number };
