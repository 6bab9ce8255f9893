// Front matter is kept as it was written, field by field, so even what is not valid YAML survives.
import { parse } from 'yaml';
import type { Properties } from './properties.js';
import { toTagName } from './tags.js';

/** Front matter with its fences. It must open with a key, so that a note can start with a rule. */
const BLOCK =
  /^---[ \t]*\n(?:((?:[ \t]*\n|#.*\n)*["']?[\p{L}\w$@][^\n:]*:(?=\s)[^]*?)(?<=\n))??(?:---|\.\.\.)[ \t]*(?:\n\n?|$)/u;
const KEY = /^(["']?)([^\s#:'"-][^\n:]*?)\1[ \t]*:(?=\s|$)/;
/** A word, number or date, which YAML would read as it stands. */
const SIMPLE_VALUE = /^[\w.:+-]*\w$/;
/** A field's first line, and the indented lines that continue it. */
const OWN_LINES = /^.*\n?(?:[ \t]+\S.*\n)*/;
const TAG_SEPARATOR = /,|\s+(?=#)/;

/** A key with all its lines. Comments and blank lines before the first key have the key ''. */
export type Field = { key: string; source: string };

/** `yaml` is without its fences, and `undefined` if there is no front matter. Lines end in \n. */
export function splitFrontMatter(text: string) {
  const match = BLOCK.exec(text);
  return { yaml: match ? (match[1] ?? '') : undefined, body: text.slice(match?.[0].length ?? 0) };
}

export const joinFrontMatter = (yaml: string, body: string) =>
  yaml ? `---\n${yaml}---\n${body ? `\n${body}` : ''}` : body;

export function parseFields(yaml: string) {
  const fields: Field[] = [];
  for (const line of yaml.split(/(?<=\n)/).filter(Boolean)) {
    const key = KEY.exec(line)?.[2];
    const last = fields.at(-1);
    if (key === undefined && last) last.source += line;
    else fields.push({ key: key ?? '', source: line });
  }
  return fields;
}

/** A field's value as a list of texts: one for a plain value, and none for an empty one. */
export function parseValues(field: Field | undefined): string[] {
  const written = field?.source.replace(KEY, '').trim();
  if (!field || !written) return [];
  // The YAML parser takes longer over a date than the rest of a note takes to read.
  if (SIMPLE_VALUE.test(written)) return [written];
  try {
    const options = { schema: 'failsafe', logLevel: 'error', maxAliasCount: 0 } as const;
    const [value] = Object.values(parse(field.source, options) as object) as unknown[];
    // To YAML, `tags: #one` is only a comment.
    if (!value && written.startsWith('#')) return [written];
    return [value].flat().filter((each): each is string => typeof each === 'string' && each !== '');
  } catch {
    return [written];
  }
}

/** The field for the first of these lower-case keys that is present. */
export const findField = (fields: readonly Field[], ...keys: string[]) =>
  keys.map((key) => fields.find((field) => field.key.toLowerCase() === key)).find(Boolean);

/** The tags in a field, as they are written. */
export const tagLabelsIn = (field: Field | undefined) =>
  parseValues(field).flatMap((value) => value.split(TAG_SEPARATOR).map((label) => label.trim()));

export function parseProperties(yaml: string): Omit<Properties, 'isTitleApart'> {
  const fields = parseFields(yaml);
  const tags = tagLabelsIn(findField(fields, 'tags', 'tag')).flatMap(
    (each) => toTagName(each) ?? [],
  );
  return {
    yaml,
    tags: [...new Set(tags)],
    title: parseValues(findField(fields, 'title'))[0] ?? '',
  };
}

/** The front matter with this title in place of any other, or with none if it is empty. */
export function withTitle(yaml: string, title: string) {
  const fields = parseFields(yaml);
  const source = title ? `title: ${JSON.stringify(title)}\n` : '';
  const old = findField(fields, 'title');
  if (!old) return yaml + source;
  // Comments that follow the field's own lines stay.
  old.source = old.source.replace(OWN_LINES, () => source);
  return fields.map((field) => field.source).join('');
}
