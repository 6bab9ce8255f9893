// What a format's reader is given, and what it gives.
import type { FolderId, NoteId } from '../../../shared/notes/workspace.js';
import type { Bytes } from '../../../node/blobs.js';
import type { NoteContent } from '../note-file/content.js';

/** A file among those that were chosen, on the disk or in an archive. */
export type SourceFile = {
  /** For reports. Inside an archive, it goes on from the archive's own path. */
  path: string;
  /** The folders that it lies in, from the top of what was chosen. */
  folders: readonly string[];
  name: string;
  size: number;
  createdAt?: number;
  modifiedAt?: number;
  open: () => AsyncIterable<Uint8Array>;
  /** The file that a relative path leads to from this one, unless that is outside what was chosen. */
  find: (relative: string) => SourceFile | undefined;
};

/** A folder's name, or for one that Russet exported, all that it knows of it. */
export type FoundFolder = string | { name: string; id?: FolderId; icon?: string | null };

export type FoundNote = {
  /** For reports. */
  path: string;
  id: NoteId;
  /** The id was written in the file, so a note here that has it may since have changed. */
  hasOwnId?: boolean;
  folders: readonly FoundFolder[];
  createdAt?: number;
  updatedAt?: number;
  isPinned?: boolean;
  isTrashed?: boolean;
  content: NoteContent;
};

/** Each note that a reader finds goes to `note` or to `skip`. */
export type Collector = {
  /**
   * An id for the note that these parts identify: the same in every import, but another each time
   * that one import asks for the same parts again.
   */
  idFor: (...parts: (string | Uint8Array)[]) => NoteId;
  /** Waits while storage is behind. Never fails for one note's sake, and throws once cancelled. */
  note: (note: FoundNote) => Promise<void>;
  /** A folder to make even if no note is in it. */
  folder: (path: readonly FoundFolder[]) => void;
  skip: (path: string, reason: string) => void;
  warn: (path: string, message: string) => void;
  /** Stores an attachment, and resolves to its hash. */
  addFile: (name: string, bytes: Bytes) => Promise<string>;
  /** Progress, in bytes: so many more are to be read, and so many more have been. */
  expect: (bytes: number) => void;
  advance: (bytes: number) => void;
  signal: AbortSignal;
};

/** Reads the notes in one file. If it throws, the file is reported as skipped and the rest go on. */
export type FormatReader = (file: SourceFile, collector: Collector) => Promise<void>;
