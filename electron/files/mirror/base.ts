import type { NoteId } from '../../../shared/notes/workspace.js';
import type { NamedFile } from '../../../shared/richtext/attached-files.js';

/** An attachment, with where it was in the folder and its `signatureOf` there, if those are known. */
export type LinkedFile = NamedFile & { path?: string; signature?: string };

/**
 * What each reference in a file led to. It still counts if the target has moved since. A key is
 * `path` or `name`, a space, and the reference.
 */
export type Links = Record<string, LinkedFile | { id: NoteId; name: string }>;

/** A file's text as it was last written or read, and the note's Yjs state that matches it. */
export type Base = {
  text: string;
  state: Uint8Array;
  links: Links;
  /** The keys, as in `links`, of the references to attachments that were not found. */
  missing?: string[];
  /** The file name that stands in for a title, in a file that gives none. */
  name: string;
  /** Russet added the `title` field, so it may take it out again. */
  hasAddedTitle?: boolean;
  /** If Russet wrote the text: some of the words that were new in it. */
  freshWords?: string[];
  /** Russet wrote every line, so it may write them all again. */
  isGenerated?: boolean;
};
