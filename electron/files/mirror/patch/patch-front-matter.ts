// Puts a note's properties, title and pin into the front matter of another program's file.
import {
  findField,
  parseFields,
  withTitle,
  type Field,
} from '../../../../shared/richtext/front-matter.js';
import type { Line } from './lines.js';

const FENCE = { text: '---' };

const joinFields = (fields: readonly Field[]) => fields.map(({ source }) => source).join('');

/**
 * The front matter with the note's new properties.
 * @param shown the part of `yaml` that reads as properties. Its other fields, such as the id, stay.
 */
export function withProperties(yaml: string, shown: string, properties: string) {
  const shownKeys = new Set(parseFields(shown).map(({ key }) => key));
  const fields = parseFields(properties);
  for (const [at, field] of parseFields(yaml).entries()) {
    const isListed = fields.some(({ key }) => key === field.key);
    if (!shownKeys.has(field.key) && !isListed) fields.splice(at, 0, field);
  }
  return joinFields(fields);
}

export function withPin(yaml: string, isPinned: boolean) {
  const fields = parseFields(yaml);
  const field = findField(fields, 'pinned');
  const line = isPinned ? `${field?.key ?? 'pinned'}: true\n` : '';
  if (!field) return yaml + line;
  field.source = field.source.replace(/^.*\n/, line);
  return joinFields(fields);
}

/**
 * The front matter as it is, and then the changes to it that may give a file this title.
 * @param prefersNoField a file's name may give the title without any field
 */
export function candidatesForTitle(yaml: string, title: string, prefersNoField: boolean) {
  const changes = [withTitle(yaml, title), withTitle(yaml, '')];
  return [yaml, ...(prefersNoField ? changes.reverse() : changes)];
}

/**
 * The lines before a file's body, for new front matter. Lines that are unchanged keep their ends.
 * @param old the fences, the front matter and any blank line after it; or no lines at all
 */
export function toHeadLines(yaml: string, old: readonly Line[]): Line[] {
  const closing = old.findLastIndex(({ text }) => text.trim() !== '');
  const unused = old.slice(1, closing);
  if (yaml === '' && (old.length === 0 || unused.length > 0)) return [];
  const fields = yaml
    .split('\n')
    .slice(0, -1)
    .map((text) => {
      const at = unused.findIndex((line) => line.text === text);
      return (at >= 0 ? unused.splice(at, 1)[0] : undefined) ?? { text };
    });
  return [
    old[0] ?? FENCE,
    ...fields,
    ...(old.length > 0 ? old.slice(closing) : [FENCE, { text: '' }]),
  ];
}
