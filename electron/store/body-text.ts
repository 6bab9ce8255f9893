import * as Y from 'yjs';
import { findTags, tagsIn } from '../../shared/notes/tags.js';
import { createContentHandle, richTextLines, type Entry } from '../../shared/workspace/index.js';
import type { DocKey, UpdateLog } from './update-log.js';

/** The last entry that this version can read, should the current one be of a newer kind. */
const entryOf = (log: UpdateLog, key: DocKey) =>
  createContentHandle(log.view(key)).timeline.entries.at(-1);

const linesOf = (entry: Entry | undefined): Iterable<string> =>
  entry?.mode === 'richtext' ? richTextLines(entry.fragment) : (entry?.read().split('\n') ?? []);

/** A note's lines, whether it is open or not. Reading changes nothing. */
export const bodyLines = (log: UpdateLog, key: DocKey) => linesOf(entryOf(log, key));

const isOpenItem = (node: unknown) =>
  node instanceof Y.XmlElement && (node.getAttribute('checked') as unknown) === false;

/** All that the index takes from a note. */
export function readBody(log: UpdateLog, key: DocKey) {
  const entry = entryOf(log, key);
  const lines = [...linesOf(entry)];
  const text = lines.join('\n');
  const plainTags = [...new Set(findTags(text).map(({ name }) => name))];
  return {
    hasOpenItems:
      entry?.mode === 'richtext' && !entry.fragment.createTreeWalker(isOpenItem).next().done,
    lines,
    text,
    tags: entry?.mode === 'richtext' && text.includes('#') ? tagsIn(entry.fragment) : plainTags,
  };
}
