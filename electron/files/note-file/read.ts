import Papa from 'papaparse';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { parseFields, findField, splitFrontMatter } from '../../../shared/richtext/front-matter.js';
import { parseMarkdown } from '../../../shared/richtext/markdown/index.js';
import type { NoteContent } from './content.js';
import { readFields, readHints, type OwnFields } from './fields.js';
import type { Linker } from './linker.js';
import { essenceOf, firstLineOf, prependTitle } from './titles.js';
import { resolveImageTags, resolveWikiLinks } from './wiki-links.js';

/** A file's front matter and body. `fields` are Russet's if it wrote the file, and else hints. */
export function splitNoteFile(text: string) {
  const { yaml: whole = '', body } = splitFrontMatter(text.replace(/\r\n?/g, '\n'));
  const { own, yaml } = readFields(whole);
  const fields: OwnFields = own.id ? own : readHints(yaml);
  return { fields, yaml, body };
}

export type NoteFile = ReturnType<typeof splitNoteFile>;

/** Russet writes one of these after the id. An id that it adds to a file goes last. */
const OWN_FIELD = /^(russet-)?(created: ["']?[\d-]{10}T[\d:]{8}\.\d{3}Z|mode: (text|sheet)\s)/;

export const frontMatterOf = (text: string) => splitFrontMatter(text.replace(/\r\n?/g, '\n')).yaml;

/**
 * A file's id, and the rest of it. One that Russet only added an id to still reads as another
 * program's, so that its name stays its title and its fields stay its own, but for `pinned`.
 */
export function splitFile(text: string): { id?: NoteId; file: NoteFile } {
  const whole = splitNoteFile(text);
  const { id } = whole.fields;
  const fields = parseFields(frontMatterOf(text) ?? '');
  const idKey = fields.some(({ key }) => key === 'russet-id') ? 'russet-id' : 'id';
  const idAt = id ? fields.findIndex(({ key }) => key === idKey) : -1;
  if (id && fields.slice(idAt).some(({ source }) => OWN_FIELD.test(source))) {
    return { id, file: whole };
  }

  const hints = readHints(fields.map(({ source }) => source).join(''));
  const rest = fields.map(({ key, source }, at) =>
    at === idAt || (key === 'pinned' && hints.pinned !== undefined)
      ? source.replace(/^.*\n?/, '')
      : source,
  );
  return { id, file: { fields: hints, yaml: rest.join(''), body: whole.body } };
}

function readSheet(body: string) {
  const [, , csv] = /^\s*(`{3,})csv\n([^]*)\n\1\s*$/.exec(body) ?? [];
  const parsed =
    csv === undefined ? undefined : Papa.parse<string[]>(csv, { delimiter: ',', newline: '\n' });
  return parsed?.errors.length === 0 ? parsed.data : undefined;
}

/** A body that starts with a heading names itself, unless the file's name adds a date to that. */
function needsName(firstLine: string, isHeading: boolean, name: string) {
  if (essenceOf(firstLine) === essenceOf(name)) return false;
  const date = /\d{4}-\d\d-\d\d/.exec(name)?.[0];
  return !isHeading || (date !== undefined && !firstLine.includes(date));
}

/**
 * The note in a Markdown file. Throws only if it is nested too deeply.
 * @param name the file's, without its extension: the title, if another program's file gives none
 * @param hasWikiLinks whether `[[…]]` is a link. What Russet exported has it only as text.
 */
export async function readNoteFile(
  { fields, yaml, body }: NoteFile,
  {
    name,
    linker,
    hasWikiLinks = !fields.id,
  }: { name: string; linker: Linker; hasWikiLinks?: boolean },
): Promise<NoteContent> {
  const records = fields.mode === 'sheet' ? readSheet(body) : undefined;
  if (records) return { yaml, mode: 'sheet', records };
  // A sheet that was edited into something else keeps every character as text.
  if (fields.mode === 'text' || fields.mode === 'sheet') return { yaml, mode: 'text', text: body };

  const parsed = parseMarkdown(body, { address: fields.id ? linker.ownAddress : linker.address });
  const linked = hasWikiLinks ? resolveWikiLinks(parsed, linker) : parsed;
  const doc = await linker.finish(fields.id ? linked : resolveImageTags(linked, linker));
  const titled = (title: string, rest = yaml): NoteContent => ({
    yaml: rest,
    mode: 'richtext',
    doc: prependTitle(doc, title),
    isTitleApart: true,
  });
  const [line, { title }] = [firstLineOf(doc), fields];
  if (title && fields.id) return titled(title);
  if (title && title !== line) {
    const all = parseFields(yaml);
    const others = all.filter((field) => field !== findField(all, 'title'));
    return titled(title, others.map(({ source }) => source).join(''));
  }
  const isHeading = doc.firstChild?.attrs.level === 1 && doc.firstChild.textContent.trim() !== '';
  if (!title && !fields.id && name.trim() && needsName(line, isHeading, name)) {
    return titled(name.trim());
  }
  return { yaml, mode: 'richtext', doc };
}
