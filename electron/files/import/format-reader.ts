// The types that a format's reader takes and produces.
import type { FolderId, NoteId } from '../../../shared/notes/workspace.js';
import type { Bytes } from '../../../shared/host/ports/blobs.js';
import type { NoteContent } from '../note-file/content.js';
import type { Pace } from '../../../shared/workspace/scheduler.js';

/** A file among those that were chosen, on the disk or in an archive. */
export type SourceFile = {
  /** For reports. The path of a file inside an archive starts with the archive's own path. */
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

/** A folder's name. For one that Russet exported, its id and icon too. */
export type FoundFolder = string | { name: string; id?: FolderId; icon?: string | null };

/**
 * The attachments that were found for a page: for each reference, a sign of its file's content. Both
 * are hashes, so that no name outlasts the locking of its note.
 */
export type PageFiles = Record<string, string>;

/** `bareId` is the id that a page has without any attachments. See earlier-pages.ts. */
export type PageIdentity = { bareId: NoteId; files: PageFiles };
export type ProposedPage = PageIdentity & { id: NoteId; hasOwnId: boolean };

export type FoundNote = {
  /** For reports. */
  path: string;
  id: NoteId;
  /** The id was written in the file, so the library may hold a different version of the note. */
  hasOwnId?: boolean;
  /** The note that an earlier Russet made of its whole file. If that is here, this is a duplicate. */
  formerId?: NoteId;
  /** For a page that refers to files, which a later import may bring. */
  page?: PageIdentity;
  folders: readonly FoundFolder[];
  createdAt?: number;
  updatedAt?: number;
  isPinned?: boolean;
  isTrashed?: boolean;
  content: NoteContent;
  /** The app's own tags or labels. They become a last line of rich text. */
  tags?: readonly string[];
};

/** Each note that a reader finds goes to `note` or to `skip`. */
export type Collector = {
  /**
   * An id derived from these parts, so that every import of a note gives it the same one. Asking
   * again in one import gives another id, so that equal notes stay apart.
   */
  idFor: (...parts: (string | Uint8Array)[]) => NoteId;
  /** For each page, the id of the note that it already is, or else the id for a new note. */
  chooseIds: (pages: ProposedPage[]) => Promise<NoteId[]>;
  /**
   * Adds a note to the import, and waits if too many notes are still to be stored. A note that
   * cannot be built is reported as skipped. Throws once the import is cancelled.
   */
  note: (note: FoundNote) => Promise<void>;
  /** A folder to make even if no note is in it. */
  folder: (path: readonly FoundFolder[]) => void;
  skip: (path: string, reason: string) => void;
  warn: (path: string, message: string) => void;
  /** Stores an attachment, and resolves to its hash. */
  addFile: (name: string, bytes: Bytes) => Promise<string>;
  /** For progress: this many more bytes are to be read. */
  expect: (bytes: number) => void;
  /** For progress: this many more bytes have been read. */
  advance: (bytes: number) => void;
  signal: AbortSignal;
  /** Long work awaits this at each step. It throws once the import is cancelled. */
  pace: Pace;
};

/** Reads the notes in one file. If it throws, the file is reported as skipped and the rest go on. */
export type FormatReader = (file: SourceFile, collector: Collector) => Promise<void>;
