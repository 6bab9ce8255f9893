import type { NoteId } from '../../../shared/notes/workspace.js';
import { parseFields, parseValues } from '../../../shared/richtext/front-matter.js';
import { writeFields } from '../note-file/fields.js';
import { frontMatterOf, splitNoteFile } from '../note-file/read.js';

/** The file with this id, and every other byte as it was. `text` is what the bytes say. */
export function withId(bytes: Buffer, text: string, id: NoteId) {
  const mark = bytes.toString('hex', 0, 2);
  const encoding = mark === 'fffe' || mark === 'feff' ? 'utf16le' : 'latin1';
  const inOrder = (buffer: Buffer) => (mark === 'feff' ? Buffer.from(buffer).swap16() : buffer);
  const raw = inOrder(bytes).toString(encoding);
  const bom = /^(\ufeff|\xef\xbb\xbf)?/.exec(raw)?.[0] ?? '';
  const lines = raw.slice(bom.length).split(/(?<=\n|\r(?!\n))/);
  const end = /\r\n?|\n/.exec(raw)?.[0] ?? '\n';
  const line = writeFields({ id }, '').trimEnd() + end;

  const yaml = frontMatterOf(text);
  if (yaml === undefined) {
    lines.unshift(`---${end}`, line, `---${end}`, end);
  } else {
    const fields = parseFields(yaml);
    const [spare, plain] = ['russet-id', 'id'].map((name) =>
      fields.find(({ key }) => key === name),
    );
    const oldId = splitNoteFile(text).fields.id;
    const old = spare ?? (oldId && parseValues(plain)[0] === oldId ? plain : undefined);
    const above = fields.slice(0, old && fields.indexOf(old)).map(({ source }) => source);
    const isTaken = spare !== undefined || plain !== old;
    lines.splice(above.join('').split('\n').length, old ? 1 : 0, isTaken ? `russet-${line}` : line);
  }
  return inOrder(Buffer.from(bom + lines.join(''), encoding));
}
