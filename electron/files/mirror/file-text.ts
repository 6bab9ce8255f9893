import type { NoteId } from '../../../shared/notes/workspace.js';
import { fieldsOf, splitFrontMatter, valuesOf } from '../../../shared/richtext/front-matter.js';
import { readHints, writeFields } from '../note-file/fields.js';
import { splitNoteFile, type NoteFile } from '../note-file/read.js';

/** Russet writes one of these after the id. An id that it adds to a file goes last. */
const OWN_FIELD = /^(russet-)?(created: ["']?[\d-]{10}T[\d:]{8}\.\d{3}Z|mode: (text|sheet)\s)/;

const frontMatterOf = (text: string) => splitFrontMatter(text.replace(/\r\n?/g, '\n')).yaml;

/**
 * A file's id, and the rest of it. One that Russet only added an id to still reads as another
 * program's, so that its name stays its title and its fields stay its own, but for `pinned`.
 */
export function splitFile(text: string): { id?: NoteId; file: NoteFile } {
  const whole = splitNoteFile(text);
  const { id } = whole.fields;
  const fields = fieldsOf(frontMatterOf(text) ?? '');
  const idKey = fields.some(({ key }) => key === 'russet-id') ? 'russet-id' : 'id';
  const idAt = id ? fields.findIndex(({ key }) => key === idKey) : -1;
  if (id && fields.slice(idAt).some(({ source }) => OWN_FIELD.test(source)))
    return { id, file: whole };

  const hints = readHints(fields.map(({ source }) => source).join(''));
  const rest = fields.map(({ key, source }, at) =>
    at === idAt || (key === 'pinned' && hints.pinned !== undefined)
      ? source.replace(/^.*\n?/, '')
      : source,
  );
  return { id, file: { fields: hints, yaml: rest.join(''), body: whole.body } };
}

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
  if (yaml === undefined) lines.unshift(`---${end}`, line, `---${end}`, end);
  else {
    const fields = fieldsOf(yaml);
    const [spare, plain] = ['russet-id', 'id'].map((name) =>
      fields.find(({ key }) => key === name),
    );
    const oldId = splitNoteFile(text).fields.id;
    const old = spare ?? (oldId && valuesOf(plain)[0] === oldId ? plain : undefined);
    const above = fields.slice(0, old && fields.indexOf(old)).map(({ source }) => source);
    const isTaken = spare !== undefined || plain !== old;
    lines.splice(above.join('').split('\n').length, old ? 1 : 0, isTaken ? `russet-${line}` : line);
  }
  return inOrder(Buffer.from(bom + lines.join(''), encoding));
}
