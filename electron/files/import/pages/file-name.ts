import { parseFields, findField } from '../../../../shared/richtext/front-matter.js';
import type { NoteContent } from '../../note-file/content.js';
import { titleKey, firstLineOf } from '../../note-file/titles.js';

/** The second key is used if the file's own front matter has the first. */
export const FILE_NAME_KEYS = ['filename', 'russet-filename'];

/** A file's name that did not become the note's title is kept among its properties. */
export function withFileName(content: NoteContent, name: string): NoteContent {
  if (content.mode !== 'richtext' || !name.trim()) return content;
  if (titleKey(firstLineOf(content.doc)) === titleKey(name)) return content;
  const { yaml = '' } = content;
  const key = FILE_NAME_KEYS.find((each) => !findField(parseFields(yaml), each));
  return key ? { ...content, yaml: `${yaml}${key}: ${JSON.stringify(name)}\n` } : content;
}
