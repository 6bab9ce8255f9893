// Where notes, folders and attachments go in a folder of Markdown.
import { type } from 'arktype';
import type { NamedFile } from '../../../shared/notes/attachments.js';
import { safeFileName, safeStem } from '../../../shared/notes/file-names.js';
import { FolderId } from '../../../shared/notes/workspace.js';

export const ATTACHMENTS = '_attachments';

/** At the top of an export: what each directory's name cannot say of its folder. */
export const FOLDER_LIST = '.russet-folders.json';

/** In the sidebar's order. A path has `/` between its names. */
export const FolderList = type({
  path: 'string',
  name: 'string',
  'id?': FolderId,
  'icon?': '1 <= string <= 32 | null',
}).array();

/** Some file systems take names that differ only in case or Unicode form for one name. */
export const nameKey = (name: string) => name.normalize('NFKC').toUpperCase().toLowerCase();

/** The names to try for a note or folder, in order. Its id sets it apart from others like it. */
export function* namesFor(title: string, id: string, extension = '') {
  const stem = safeStem(title, 'Untitled');
  if (nameKey(stem) !== ATTACHMENTS) yield stem + extension;
  for (const length of [4, 16]) yield `${stem} ${id.slice(0, length)}${extension}`;
  for (let count = 2; ; count += 1) yield `${stem} ${id} ${count}${extension}`;
}

/** A directory for each content lets every attachment keep its own name. */
export const attachmentPath = ({ hash, name }: NamedFile) => [
  ATTACHMENTS,
  hash.slice(0, 12),
  safeFileName(name),
];

export function relativePath(fromFolder: readonly string[], to: readonly string[]) {
  let shared = 0;
  while (shared < fromFolder.length && fromFolder[shared] === to[shared]) shared += 1;
  return [...fromFolder.slice(shared).map(() => '..'), ...to.slice(shared)];
}
