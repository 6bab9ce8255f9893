// Where notes, folders and attachments go in a folder of Markdown.
import { type } from 'arktype';
import type { NamedFile } from '../../../shared/richtext/attached-files.js';
import { safeFileName, safeStem } from '../../../shared/notes/file-names.js';
import { FolderId } from '../../../shared/notes/workspace.js';

export const ATTACHMENTS = '_attachments';

/** The file at the top of an export that has each folder's exact name, id and icon. */
export const FOLDER_LIST = '.russet-folders.json';

/** In the sidebar's order. A path has `/` between its names. */
export const FolderList = type({
  path: 'string',
  name: 'string',
  'id?': FolderId,
  'icon?': '1 <= string <= 32 | null',
}).array();

/**
 * A key for comparing file names. Some file systems treat names that differ only in case or Unicode
 * form as the same name.
 */
export const nameKey = (name: string) => name.normalize('NFKC').toUpperCase().toLowerCase();

/**
 * The file names to try for a note or folder, in order: its title alone, and then its title
 * followed by more and more of its id.
 */
export function* namesFor(title: string, id: string, extension = '') {
  const stem = safeStem(title, 'Untitled');
  if (nameKey(stem) !== ATTACHMENTS) yield stem + extension;
  for (const length of [4, 16]) yield `${stem} ${id.slice(0, length)}${extension}`;
  for (let count = 2; ; count += 1) yield `${stem} ${id} ${count}${extension}`;
}

/** Each blob has its own directory, so that attachments with the same name need no renaming. */
export const attachmentDirectory = (hash: string) => [ATTACHMENTS, hash.slice(0, 12)];

export const attachmentPath = ({ hash, name }: NamedFile) => [
  ...attachmentDirectory(hash),
  safeFileName(name),
];

export function relativePath(fromFolder: readonly string[], to: readonly string[]) {
  let shared = 0;
  while (shared < fromFolder.length && fromFolder[shared] === to[shared]) shared += 1;
  return [...fromFolder.slice(shared).map(() => '..'), ...to.slice(shared)];
}
