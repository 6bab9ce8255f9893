import { summarize } from '../../shared/notes/summary.js';
import { findTags, tagsIn } from '../../shared/notes/tags.js';
import { referencesIn } from '../../shared/richtext/references.js';
import { createContentHandle, type Entry } from '../../shared/workspace/index.js';
import type { DocKey, UpdateLog } from './update-log.js';

/** The last entry that this version can read, should the current one be of a newer kind. */
const entryOf = (log: UpdateLog, key: DocKey) =>
  createContentHandle(log.view(key)).timeline.entries.at(-1);

const linesOf = (entry: Entry | undefined): Iterable<string> => entry?.lines() ?? [];

const referencesOf = (entry: Entry | undefined) =>
  entry?.mode === 'richtext'
    ? referencesIn(entry.fragment)
    : { noteIds: [], files: [], hasOpenItems: false };

/** A note with only pictures is named after the first, so only an empty note has no title. */
function summaryOf(entry: Entry | undefined, lines = linesOf(entry)) {
  const summary = summarize(lines);
  if (summary.title) return summary;
  return summarize(referencesOf(entry).files.map(({ name }) => name.trim() || 'Picture'));
}

/** A note's lines, whether it is open or not. Reading changes nothing. */
export const bodyLines = (log: UpdateLog, key: DocKey) => linesOf(entryOf(log, key));

export const bodySummary = (log: UpdateLog, key: DocKey) => summaryOf(entryOf(log, key));

/** All that the index takes from an entry. */
export function digestOf(entry: Entry | undefined) {
  const lines = [...linesOf(entry)];
  const text = lines.join('\n');
  const plainTags = [...new Set(findTags(text).map(({ name }) => name))];
  return {
    ...referencesOf(entry),
    summary: summaryOf(entry, lines),
    text,
    tags: entry?.mode === 'richtext' && text.includes('#') ? tagsIn(entry.fragment) : plainTags,
  };
}

export const readBody = (log: UpdateLog, key: DocKey) => digestOf(entryOf(log, key));

export type BodyDigest = ReturnType<typeof digestOf>;
