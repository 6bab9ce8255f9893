import { equalityDeep } from 'lib0/function';
import type { ContentHandle } from '../workspace/index.js';

/** What a note has beside its body. The tags and title are read from `yaml` when that is written. */
export type Properties = {
  /** Front matter as it was written, without its fences and without Russet's own fields. */
  yaml: string;
  tags: string[];
  /** A sheet's name. Other notes take their title from their first line, which a sheet lacks. */
  title: string;
  /** The first line came from a file's name or front matter, and goes back there in Markdown. */
  isTitleApart: boolean;
};

const NONE: Properties = { yaml: '', tags: [], title: '', isTitleApart: false };

/**
 * Every note starts as rich text. Whatever its mode now, its properties are kept in its last rich
 * text timeline entry.
 */
const mapOf = ({ timeline }: ContentHandle) =>
  timeline.entries.findLast((entry) => entry.mode === 'richtext')?.frontMatter;

export function readProperties(body: ContentHandle): Properties {
  const { yaml, tags, title, isTitleApart } = mapOf(body)?.toJSON() ?? {};
  return {
    yaml: typeof yaml === 'string' ? yaml : '',
    tags: Array.isArray(tags) ? tags.filter((tag) => typeof tag === 'string') : [],
    title: typeof title === 'string' ? title : '',
    isTitleApart: isTitleApart === true,
  };
}

/** Writes only those that differ. */
export function writeProperties(body: ContentHandle, changes: Partial<Properties>) {
  const map = mapOf(body);
  body.batch(() => {
    for (const [key, value] of Object.entries(changes)) {
      if (!equalityDeep(map?.get(key) ?? NONE[key as keyof Properties], value)) {
        map?.set(key, value);
      }
    }
  });
}
