import * as Y from 'yjs';
import { createContentHandle, richTextLines, seedTimeline } from '../../shared/workspace/index.js';
import type { DocKey, UpdateLog } from './update-log.js';

/** A note's doc for reading only: the one in memory if it is open, or else a copy from the log. */
export function readBody(log: UpdateLog, key: DocKey) {
  const open = log.boundDoc(key);
  if (open) return open;
  const ydoc = new Y.Doc();
  seedTimeline(ydoc, 'richtext');
  log.load(key, ydoc);
  return ydoc;
}

export function bodyLines(log: UpdateLog, key: DocKey): Iterable<string> {
  // The last entry that this version can read, should the current one be of a newer kind.
  const entry = createContentHandle(readBody(log, key)).timeline.entries.at(-1);
  return entry?.mode === 'richtext'
    ? richTextLines(entry.fragment)
    : (entry?.read().split('\n') ?? []);
}
