// TextBundle, and what Bear adds to it.
import { messageOf } from '../../../../shared/workspace/errors.js';
import { readDate } from '../../note-file/dates.js';
import type { Linker } from '../../note-file/linker.js';
import { readTag } from '../../note-file/tags.js';
import { readJson, type Bundle } from '../discovery/layouts.js';
import { outsideCode } from './page.js';

/** `![](a.png)<!-- {"width":38} -->`, from the closing bracket on. */
const PICTURE_SETTINGS = /\)<!-- (\{[^\n<]*\}) -->/g;
/** `[[Title/Heading`, before `|` or `]]`. */
const HEADING_LINK = /\[\[([^[\]|\n]+)\/([^[\]|\n/]+)(?=\||\]\])/g;
/** `[[A\/B]]`, for the title "A/B". */
const LINK_WITH_SLASH = /\[\[(?=[^[\]|\n]{0,500}\\\/)([^[\]|\n]+)\]\]/g;
/** `#two words#`, which may be in bold or italics. */
const CLOSED_TAG =
  /(?<=(?:^|\s)\*{0,3})#([^\s#](?:[^\n#]{0,98}[^\s#])?)#(?=\*{0,3}(?:$|[\s.,;:!?]))/;
/** `#word`, which in Bear may have symbols and emoji, and ends at punctuation. It is no number. */
const OPEN_TAG =
  /(?<=^|\s)#(?=\S{0,99}[\p{L}\p{So}])([^\s#,;!?，。、；！？]{1,100}(?<![.:*)\]~=\\]))/u;
const TAG = new RegExp(`${CLOSED_TAG.source}|${OPEN_TAG.source}`, 'gu');
/** `~underlined~` */
const UNDERLINE = /(?<=^|[\s(*_])~([^\s~](?:[^\n~]*[^\s~])?)~(?![\w~])/g;
const EMPTY_FIRST_HEADING = /^# *\n/;

export type BearInfo = {
  identifier?: string;
  title?: string;
  createdAt?: number;
  updatedAt?: number;
  isPinned: boolean;
  isTrashed: boolean;
  isArchived: boolean;
  isEncrypted: boolean;
};

const asRecord = (value: unknown) =>
  typeof value === 'object' && value ? (value as Record<string, unknown>) : undefined;
const asText = (value: unknown) => (typeof value === 'string' ? value : undefined);

/** What Bear's part of `info.json` says, if there is one. */
export function readBearInfo(
  { info }: Bundle,
  warn: (message: string) => void,
): BearInfo | undefined {
  try {
    const bear = asRecord(asRecord(info && readJson(info))?.['net.shinyfrog.bear']);
    return (
      bear && {
        identifier: asText(bear.uniqueIdentifier),
        title: asText(bear.title),
        createdAt: readDate(bear.creationDate, warn),
        updatedAt: readDate(bear.modificationDate, warn),
        isPinned: Boolean(bear.pinned),
        isTrashed: Boolean(bear.trashed),
        isArchived: Boolean(bear.archived),
        isEncrypted: Boolean(bear.encrypted),
      }
    );
  } catch (error) {
    warn(`Its info.json cannot be read, so its dates may be off. ${messageOf(error)}`);
    return undefined;
  }
}

/** The note that one of Bear's own addresses names. */
export function parseBearUrl(url: string): { id?: string; title?: string } {
  const query = /^bear:\/\/x-callback-url\/open-note\?(.*)/i.exec(url)?.[1];
  const given = new URLSearchParams(query);
  return { id: given.get('id') ?? undefined, title: given.get('title') ?? undefined };
}

function withWidth(_: string, settings: string) {
  const width = /"width":\s*(\d{1,4})\b/.exec(settings)?.[1];
  return width ? `#width=${width})` : ')';
}

/** Bear's Markdown as Russet's. */
export function fromBear(markdown: string, { resolve, warn }: Linker) {
  /**
   * In Bear, `[[Title/Heading]]` links to a heading. The link is left as it is if the slash is part
   * of a note's title.
   */
  function toHeadingLink(whole: string, title: string, heading: string) {
    const target = resolve(title, 'name');
    const isHeading = target && target === resolve(`${title}/${heading}`, 'name');
    return isHeading ? `[[${title}#${heading}` : whole;
  }
  /** A wiki link would show only what follows a slash in the title, so it gets that as its words. */
  function withSlashes(_whole: string, written: string) {
    const title = written.replaceAll('\\/', '/');
    return `[[${title}|${title}]]`;
  }
  function toTag(whole: string, closed?: string, open?: string) {
    const tag = readTag(closed ?? open ?? '', warn);
    return tag ? `#${tag}` : `\\${whole}`;
  }

  return outsideCode(markdown.replace(EMPTY_FIRST_HEADING, ''), (text) =>
    text
      .replace(PICTURE_SETTINGS, withWidth)
      .replace(HEADING_LINK, toHeadingLink)
      .replace(LINK_WITH_SLASH, withSlashes)
      .replace(TAG, toTag)
      .replace(UNDERLINE, '<u>$1</u>'),
  );
}
