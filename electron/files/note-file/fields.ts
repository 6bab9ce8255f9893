// Russet's own fields in a file's front matter. Where the note's front matter already has a field
// by one of these names, Russet's is written as `russet-<name>`, and the other is left alone.
import type { NoteId } from '../../../shared/notes/workspace.js';
import {
  parseFields,
  findField,
  parseValues,
  type Field,
} from '../../../shared/richtext/front-matter.js';
import { ID_PATTERN } from '../../../shared/workspace/index.js';

export type OwnFields = {
  id?: NoteId;
  title?: string;
  created?: number;
  updated?: number;
  pinned?: boolean;
  mode?: 'text' | 'sheet' | 'richtext';
};

/** A date that starts with its year. Any other order would be a guess. */
function parseDate(text = '') {
  const [, day, time] = /^(\d{4}-\d\d-\d\d)(?:[T ]+(\d\d:\d\d.*))?$/.exec(text) ?? [];
  const parsed = Date.parse(`${day}T${time?.replaceAll(' ', '') ?? '00:00'}`);
  return Number.isNaN(parsed) ? undefined : parsed;
}

const BOOLEANS: Partial<Record<string, boolean>> = { true: true, false: false };
const toIso = (time: number) => new Date(time).toISOString();

type Codec<TValue> = {
  read: (text: string) => TValue | undefined;
  write: (value: TValue) => string;
};

const CODECS: { [TName in keyof Required<OwnFields>]: Codec<Required<OwnFields>[TName]> } = {
  // Quoted where YAML would take it for a number.
  id: {
    read: (text) => (ID_PATTERN.test(text) ? (text as NoteId) : undefined),
    write: (id) => (/^(\d+(e\d+)?|0[box].*)$/.test(id) ? `"${id}"` : id),
  },
  title: { read: (text) => text, write: JSON.stringify },
  created: { read: parseDate, write: toIso },
  updated: { read: parseDate, write: toIso },
  pinned: { read: (text) => BOOLEANS[text.toLowerCase()], write: String },
  mode: {
    read: (text) => (['text', 'sheet', 'richtext'] as const).find((mode) => mode === text),
    write: String,
  },
};
const NAMES = Object.keys(CODECS) as (keyof OwnFields)[];

const fieldFor = (fields: readonly Field[], name: string) =>
  [`russet-${name}`, name].map((key) => fields.find((field) => field.key === key)).find(Boolean);

/** Parts Russet's fields from the rest. A file with no id of Russet's has none of them. */
export function readFields(yaml: string): { own: OwnFields; yaml: string } {
  const fields = parseFields(yaml);
  const own: Record<string, unknown> = {};
  for (const name of NAMES) {
    const field = fieldFor(fields, name);
    const [text] = parseValues(field);
    const value = text === undefined ? undefined : CODECS[name].read(text);
    if (name === 'id' && value === undefined) return { own: {}, yaml };
    if (value !== undefined) own[name] = value;
    // Comments that follow the field's own line stay.
    if (field && (value !== undefined || field.key !== name)) {
      field.source = field.source.replace(/^.*\n?(?:[ \t]+\S.*\n)*/, '');
    }
  }
  return { own, yaml: fields.map(({ source }) => source).join('') };
}

export function writeFields(own: OwnFields, yaml: string) {
  const fields = parseFields(yaml);
  const lines = NAMES.map((name) => {
    const [value, isTaken] = [own[name], fieldFor(fields, name) !== undefined];
    const written = value === undefined ? '' : ` ${CODECS[name].write(value as never)}`;
    return isTaken || written ? `${isTaken ? 'russet-' : ''}${name}:${written}\n` : '';
  });
  return lines.join('') + yaml;
}

/** What other programs' usual fields say of a note. */
export function readHints(yaml: string) {
  const fields = parseFields(yaml);
  const valueOf = (...keys: string[]) => parseValues(findField(fields, ...keys))[0];
  return {
    title: valueOf('title'),
    created: parseDate(valueOf('created', 'created_at', 'createdat', 'date created', 'date')),
    updated: parseDate(valueOf('updated', 'updated_at', 'updatedat', 'modified', 'date modified')),
    pinned: BOOLEANS[valueOf('pinned')?.toLowerCase() ?? ''],
  };
}
