import { parseFields, findField } from '../../../../shared/richtext/front-matter.js';
import type { NoteContent } from '../../note-file/content.js';
import { essenceOf, firstLineOf } from '../../note-file/titles.js';

/** The second is for a file whose front matter has the first. */
export const FILE_NAME_KEYS = ['filename', 'russet-filename'];

/** A file's name that did not become the note's title is kept among its properties. */
export function withFileName(content: NoteContent, name: string): NoteContent {
  if (content.mode !== 'richtext' || !name.trim()) return content;
  if (essenceOf(firstLineOf(content.doc)) === essenceOf(name)) return content;
  const { yaml = '' } = content;
  const key = FILE_NAME_KEYS.find((each) => !findField(parseFields(yaml), each));
  return key ? { ...content, yaml: `${yaml}${key}: ${JSON.stringify(name)}\n` } : content;
}
