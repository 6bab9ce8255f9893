// Notion's names, its properties and its Markdown.
import { tryDecodeUri } from '../../../../shared/richtext/html/links.js';
import { readDate } from '../../note-file/dates.js';
import { readTag } from '../../note-file/tags.js';
import { withChildrenQuoted } from './notion-children.js';
import type { PageInput } from './page.js';

/** Notion ends each file's and directory's name with its page's id. */
const ID = /(?:^| )([\da-f]{32})(?:_all)?(?=(?:\.(?:md|html|csv))?$)/i;
/** An address may be only a path. */
const PAGE_URL =
  /^(?:(?:https|notion):\/\/(?:[\w-]+\.)?notion\.(?:so|com|site))?\/[^?#]*([\da-f]{32})(?:[?#]|$)/;
/** The `Key: value` lines that follow a page's title. */
const PROPERTY_BLOCK = /(?<=^# .*\n\n)(?:[^\n:]{1,100}: .*(?:\n|$))+/;
const PROPERTY_LINE = /^([^\n:]+): (.*)$/gm;
const CALLOUT = /^([ \t]*)<aside>\n((?:(?!<aside>)[^])*?)<\/aside>$/gm;

/** A property's name is the user's, or Notion's own in the user's language. */
const CREATED =
  /^((date )?created( time| at| on)?|erstellt( am| um)?|date de création|créé le|(fecha|hora) de creación|criado em|作成日時?|创建时间|생성 ?일시?)$/i;
const UPDATED =
  /^((last )?(edited|updated|modified)( time| at| on)?|zuletzt bearbeitet( am| um)?|dernière modification|última (edición|edição)|最終更新日時|上次编辑时间|최종 편집 ?일시)$/i;

export const notionIdOf = (name: string) => ID.exec(name)?.[1];
export const withoutNotionId = (name: string) => name.replace(ID, '');

/** The page that an address in Notion names. */
export const notionIdIn = (url: string) => PAGE_URL.exec(url)?.[1];

export const isTagProperty = (key: string) => /^(tags?|labels?)$/i.test(key);

export function datesOf(properties: ReadonlyMap<string, string>, warn: (message: string) => void) {
  const dateOf = (pattern: RegExp) =>
    readDate([...properties].find(([key]) => pattern.test(key))?.[1], warn);
  const updatedAt = dateOf(UPDATED);
  const createdAt = dateOf(CREATED) ?? dateOf(/^(full )?date$/i);
  return { createdAt, updatedAt: updatedAt ?? createdAt };
}

/** A property gives a related page as `Title (path)`, and a file as its path alone. */
function linkValue(value: string, { resolve }: PageInput['linker']) {
  const [, label, path = value] = /^(.*) \((\S+)\)$/.exec(value) ?? [];
  const target = /\.\w+$/.test(path) ? resolve(tryDecodeUri(path), 'path') : undefined;
  return target ? `[${(label ?? target.name).replace(/[[\]\\]/g, '\\$&')}](<${path}>)` : value;
}

function toQuote(_: string, indent: string, inside: string) {
  // The icon has a line to itself in newer exports.
  const lines = inside.trim().replace(/^(\p{Extended_Pictographic}\S*)\n\s*/u, '$1 ');
  return lines
    .split('\n')
    .map((line) => `${indent}> ${line.startsWith(indent) ? line.slice(indent.length) : line}`)
    .join('\n');
}

/** A page as ordinary Markdown, with the dates that its properties give. */
export function readNotionMarkdown({ text, linker }: PageInput) {
  const properties = new Map<string, string>();
  function readProperty(line: string, key: string, value: string) {
    properties.set(key, value);
    const values = value.split(', ').map((each) => {
      const tag = each && isTagProperty(key) && readTag(each, linker.warn);
      return tag ? `#${tag}` : linkValue(each, linker);
    });
    return value ? `${key}: ${values.join(', ')}` : line;
  }
  const markdown = text
    .replace(PROPERTY_BLOCK, (lines) => lines.replace(PROPERTY_LINE, readProperty))
    .replace(CALLOUT, toQuote);
  return { text: withChildrenQuoted(markdown), ...datesOf(properties, linker.warn) };
}
