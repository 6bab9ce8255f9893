// TextBundle, and what Bear adds to it.
import { messageOf } from '../../../../shared/errors.js';
import { spellTag } from '../../../../shared/notes/tags.js';
import { readJson, type Bundle } from '../finding/layouts.js';
import { outsideCode, parseWrittenDate } from './page.js';

const asRecord = (value: unknown) =>
  typeof value === 'object' && value ? (value as Record<string, unknown>) : undefined;
const asText = (value: unknown) => (typeof value === 'string' ? value : undefined);

/** What Bear's part of `info.json` says, if there is one. */
export function readBearInfo({ info }: Bundle, warn: (message: string) => void) {
  try {
    const bear = asRecord(asRecord(info && readJson(info))?.['net.shinyfrog.bear']);
    return (
      bear && {
        identifier: asText(bear.uniqueIdentifier),
        title: asText(bear.title),
        createdAt: parseWrittenDate(asText(bear.creationDate)),
        updatedAt: parseWrittenDate(asText(bear.modificationDate)),
        isPinned: Boolean(bear.pinned),
        isTrashed: Boolean(bear.trashed),
        isArchived: Boolean(bear.archived),
        isEncrypted: Boolean(bear.encrypted),
      }
    );
  } catch (error) {
    return void warn(`Its info.json cannot be read, so its dates may be off. ${messageOf(error)}`);
  }
}

export type BearInfo = ReturnType<typeof readBearInfo>;

function withWidth(_: string, settings: string) {
  const width = /"width":\s*(\d{1,4})\b/.exec(settings)?.[1];
  return width ? `#width=${width})` : ')';
}

/** Bear's Markdown as Russet's. */
export const fromBear = (markdown: string) =>
  outsideCode(markdown.replace(/^# *\n/, ''), (text) =>
    text
      .replace(/\)<!-- (\{[^\n<]*\}) -->/g, withWidth)
      .replace(
        /(?<=^|\s)#([^\s#](?:[^\n#]{0,98}[^\s#])?)#(?=$|[\s.,;:!?])/g,
        (whole, tag: string) => (spellTag(tag) ? `#${spellTag(tag)}` : whole),
      )
      .replace(/(?<=^|[\s(*_])~([^\s~](?:[^\n~]*[^\s~])?)~(?![\w~])/g, '<u>$1</u>'),
  );
