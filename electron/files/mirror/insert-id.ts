import type { NoteId } from '../../../shared/notes/workspace.js';
import { parseFields, parseValues } from '../../../shared/richtext/front-matter.js';
import { writeFields } from '../note-file/fields.js';
import { frontMatterOf, splitNoteFile } from '../note-file/read.js';

const AFTER_LINE_END = /(?<=\n|\r(?!\n))/;

/** Front matter in TOML, JSON or indented YAML, which has to stay at the top of its file. */
const OTHER_FRONT_MATTER = /^(\+\+\+\s*\n|(---\s*\n)?\{\s*["\w]+\s*:|---\s*\n[ \t]+["\w-]+\s*:)/;

export const canTakeId = (text: string) => !OTHER_FRONT_MATTER.test(text);

/** The file with this id, and every other byte as it was. `text` is the bytes, decoded. */
export function withId(bytes: Buffer, text: string, id: NoteId) {
  const mark = bytes.toString('hex', 0, 2);
  // Latin-1 carries the bytes of UTF-8 and of any code page through unchanged.
  const encoding = mark === 'fffe' || mark === 'feff' ? 'utf16le' : 'latin1';
  const swapIfBigEndian = (buffer: Buffer) =>
    mark === 'feff' ? Buffer.from(buffer).swap16() : buffer;
  const raw = swapIfBigEndian(bytes).toString(encoding);
  const bom = /^(\ufeff|\xef\xbb\xbf)?/.exec(raw)?.[0] ?? '';
  const lines = raw.slice(bom.length).split(AFTER_LINE_END);
  const end = /\r\n?|\n/.exec(raw)?.[0] ?? '\n';
  const line = writeFields({ id }, '').trimEnd() + end;

  const yaml = frontMatterOf(text);
  if (yaml === undefined) {
    lines.unshift(`---${end}`, line, `---${end}`, end);
  } else {
    const fields = parseFields(yaml);
    const prefixed = fields.find(({ key }) => key === 'russet-id');
    const plain = fields.find(({ key }) => key === 'id');
    const oldId = splitNoteFile(text).fields.id;
    const isPlainRussets = oldId && parseValues(plain)[0] === oldId;
    const replaced = prefixed ?? (isPlainRussets ? plain : undefined);
    // A new id goes after all the other fields.
    const above = replaced ? fields.slice(0, fields.indexOf(replaced)) : fields;
    const yamlAbove = above.map(({ source }) => source).join('');
    const lineIndex = yamlAbove.split('\n').length;
    const needsPrefix = prefixed !== undefined || plain !== replaced;
    lines.splice(lineIndex, replaced ? 1 : 0, needsPrefix ? `russet-${line}` : line);
  }
  return swapIfBigEndian(Buffer.from(bom + lines.join(''), encoding));
}
