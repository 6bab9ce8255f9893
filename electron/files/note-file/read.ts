import Papa from 'papaparse';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { parseFields, findField, splitFrontMatter } from '../../../shared/richtext/front-matter.js';
import { parseMarkdown } from '../../../shared/richtext/markdown/index.js';
import type { HidesDefinition } from '../../../shared/richtext/markdown/link-definitions.js';
import type { NoteContent } from './content.js';
import { readFields, readHints, type OwnFields } from './fields.js';
import type { Linker } from './linker.js';
import { resolveLooseLinks } from './loose-links.js';
import { escapePipesInLinks } from './table-pipes.js';
import { titleKey, firstLineOf, prependTitle } from './titles.js';
import { resolveWikiLinks } from './wiki-links.js';

export type NoteFile = {
  /** Russet's own fields if the file has an id, and otherwise what other programs' fields say. */
  fields: OwnFields;
  /** The front matter without Russet's own fields. */
  yaml: string;
  body: string;
};

export function splitNoteFile(text: string): NoteFile {
  const { yaml: whole = '', body } = splitFrontMatter(text.replace(/\r\n?/g, '\n'));
  const { own, yaml } = readFields(whole);
  const fields: OwnFields = own.id ? own : readHints(yaml);
  return { fields, yaml, body };
}

const FENCED_CSV = /^\s*(`{3,})csv\n([^]*)\n\1\s*$/;

/**
 * Tells a file that Russet wrote from a file that it only added an id to. In the first, a field
 * that matches this pattern follows the id. In the second, the id is the last field.
 */
const OWN_FIELD = /^(russet-)?(created: ["']?[\d-]{10}T[\d:]{8}\.\d{3}Z|mode: (text|sheet)\s)/;

export const frontMatterOf = (text: string) => splitFrontMatter(text.replace(/\r\n?/g, '\n')).yaml;

/**
 * Like `splitNoteFile`, but a file that Russet only added an id to still reads as another program's.
 * Its name then stays its title, and all its fields but `pinned` stay in its front matter.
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
  const rest = fields.map(({ key, source }, at) => {
    const isRussets = at === idAt || (key === 'pinned' && hints.pinned !== undefined);
    return isRussets ? source.replace(/^.*\n?/, '') : source;
  });
  return { id, file: { fields: hints, yaml: rest.join(''), body: whole.body } };
}

function readSheet(body: string) {
  const [, , csv] = FENCED_CSV.exec(body) ?? [];
  const parsed =
    csv === undefined ? undefined : Papa.parse<string[]>(csv, { delimiter: ',', newline: '\n' });
  return parsed?.errors.length === 0 ? parsed.data : undefined;
}

/**
 * Whether the file's name should become the title. If the file starts with a heading, the heading
 * is the title instead, unless the name has a date that the heading lacks.
 */
function needsName(firstLine: string, isHeading: boolean, name: string) {
  if (titleKey(firstLine) === titleKey(name)) return false;
  const date = /\d{4}-\d\d-\d\d/.exec(name)?.[0];
  return !isHeading || (date !== undefined && !firstLine.includes(date));
}

type ReadOptions = {
  /** The file's name without its extension. It is the title if another program's file gives none. */
  name: string;
  linker: Linker;
  /** Whether `[[…]]` is a link. In a file that Russet exported, it is only text. */
  hasWikiLinks?: boolean;
  hidesDefinition?: HidesDefinition;
};

/** The note in a Markdown file. Throws only if the Markdown is nested too deeply. */
export async function readNoteFile(
  { fields, yaml, body }: NoteFile,
  { name, linker, hasWikiLinks = !fields.id, hidesDefinition }: ReadOptions,
): Promise<NoteContent> {
  const records = fields.mode === 'sheet' ? readSheet(body) : undefined;
  if (records) return { yaml, mode: 'sheet', records };
  // A sheet that was edited into something else keeps every character as text.
  if (fields.mode === 'text' || fields.mode === 'sheet') return { yaml, mode: 'text', text: body };

  const markdown = hasWikiLinks ? escapePipesInLinks(body) : body;
  const parsed = parseMarkdown(markdown, {
    address: fields.id ? linker.ownAddress : linker.address,
    hidesDefinition,
  });
  const linked = hasWikiLinks ? resolveWikiLinks(parsed, linker) : parsed;
  const doc = await linker.finish(fields.id ? linked : resolveLooseLinks(linked, linker));
  const titled = (title: string, rest = yaml): NoteContent => ({
    yaml: rest,
    mode: 'richtext',
    doc: prependTitle(doc, title),
    isTitleApart: true,
  });
  const line = firstLineOf(doc);
  const { title } = fields;
  if (title && fields.id) return titled(title);
  if (title && title.normalize() !== line.normalize()) {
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
