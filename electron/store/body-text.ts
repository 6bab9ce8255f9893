import { createContentHandle, richTextLines } from '../../shared/workspace/index.js';
import type { DocKey, UpdateLog } from './update-log.js';

/** A note's lines, whether it is open or not. Reading changes nothing. */
export function bodyLines(log: UpdateLog, key: DocKey): Iterable<string> {
  // The last entry that this version can read, should the current one be of a newer kind.
  const entry = createContentHandle(log.view(key)).timeline.entries.at(-1);
  return entry?.mode === 'richtext'
    ? richTextLines(entry.fragment)
    : (entry?.read().split('\n') ?? []);
}
