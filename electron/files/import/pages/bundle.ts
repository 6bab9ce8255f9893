// TextBundle, and what Bear adds to it.
import { messageOf } from '../../../../shared/workspace/errors.js';
import { labelToTag } from '../../../../shared/notes/tags.js';
import type { Linker } from '../../note-file/linker.js';
import { readJson, type Bundle } from '../discovery/layouts.js';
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
export const fromBear = (markdown: string, { resolve }: Linker) =>
  outsideCode(markdown.replace(/^# *\n/, ''), (text) =>
    text
      .replace(/\)<!-- (\{[^\n<]*\}) -->/g, withWidth)
      // A slash comes before a heading, unless it is part of the title.
      .replace(
        /\[\[([^[\]|\n]+)\/([^[\]|\n/]+)(?=\||\]\])/g,
        (whole, title: string, heading: string) => {
          const target = resolve(title, 'name');
          return target && target === resolve(`${title}/${heading}`, 'name')
            ? `[[${title}#${heading}`
            : whole;
        },
      )
      .replace(
        /(?<=(?:^|\s)\*{0,3})#([^\s#](?:[^\n#]{0,98}[^\s#])?)#(?=\*{0,3}(?:$|[\s.,;:!?]))/g,
        (whole, tag: string) => (labelToTag(tag) ? `#${labelToTag(tag)}` : whole),
      )
      .replace(/(?<=^|[\s(*_])~([^\s~](?:[^\n~]*[^\s~])?)~(?![\w~])/g, '<u>$1</u>'),
  );
