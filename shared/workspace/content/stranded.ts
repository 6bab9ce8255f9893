// A conversion carries forward only what its device had. Each converted entry records that as a
// state vector, and whatever lies beyond it in an earlier entry arrived too late.
import * as Y from 'yjs';
import { viewEntry, type Entry, type StoredEntry } from './entry.js';
import { blockText, textBlocks } from './rich-text.js';
import { readRecords } from './sheet-csv.js';

/** `lateLines` are the lines that hold the late edits, with tabs between a row's cells. */
export type StrandedEntry = Entry & { lateLines: string[] };

type IsLate = (client: number, clock: number) => boolean;

/** The characters at the end of an item that came late. Yjs joins items that were typed in a row. */
function latePart({ id, content }: Y.Item, isLate: IsLate) {
  if (!(content instanceof Y.ContentString)) return '';
  let at = content.str.length;
  while (at > 0 && isLate(id.client, id.clock + at - 1)) at -= 1;
  return content.str.slice(at);
}

function hasLateWords(root: { _start: Y.Item | null; _map: Map<string, Y.Item> }, isLate: IsLate) {
  const types = [root];
  for (let type = types.pop(); type; type = types.pop()) {
    for (const [key, { deleted, lastId, content }] of type._map) {
      const isWords =
        !deleted && key !== 'order' && typeof content.getContent().at(-1) === 'string';
      if (isWords && isLate(lastId.client, lastId.clock)) return true;
    }
    for (let item = type._start; item; item = item.right) {
      if (item.deleted) continue;
      if (item.content instanceof Y.ContentType) types.push(item.content.type);
      else if (latePart(item, isLate).trim()) return true;
    }
  }
  return false;
}

function lateLinesOfText(text: Y.Text, isLate: IsLate) {
  const lines = [{ text: '', isLate: false }];
  function add(run: string, isRunLate: boolean) {
    run.split('\n').forEach((part, at) => {
      if (at > 0) lines.push({ text: '', isLate: false });
      const line = lines.at(-1) as (typeof lines)[number];
      line.text += part;
      line.isLate ||= isRunLate && part.trim() !== '';
    });
  }
  for (let item = text._start; item; item = item.right) {
    if (item.deleted || !(item.content instanceof Y.ContentString)) continue;
    const late = latePart(item, isLate);
    add(item.content.str.slice(0, item.length - late.length), false);
    add(late, true);
  }
  return lines.flatMap((line) => (line.isLate ? line.text : []));
}

function lateLinesOf(entry: Entry, isLate: IsLate) {
  switch (entry.mode) {
    case 'text':
      return lateLinesOfText(entry.text, isLate);
    case 'richtext':
      return [...textBlocks(entry.fragment)]
        .filter((block) => hasLateWords(block, isLate))
        .map(blockText);
    case 'sheet': {
      const { sheet } = entry;
      const isLateLine = (line?: Y.Map<string>) => line !== undefined && hasLateWords(line, isLate);
      const areLate = [
        [...sheet.columns.values()].some(isLateLine),
        ...sheet.getRowIds().map((id) => isLateLine(sheet.rows.get(id))),
      ];
      if (!areLate.includes(true)) return [];
      return readRecords(sheet).flatMap((cells, at) => (areLate[at] ? cells.join('\t') : []));
    }
  }
}

function beyond(vectors: unknown[]): IsLate {
  const seen = vectors.flatMap((each) => {
    try {
      return each instanceof Uint8Array ? Y.decodeStateVector(each) : [];
    } catch {
      // A damaged vector vouches for nothing.
      return [];
    }
  });
  return (client, clock) => seen.every((vector) => clock >= (vector.get(client) ?? 0));
}

/** The entries before the last that hold words which the last never got. */
export function findStranded(timeline: readonly StoredEntry[]): StrandedEntry[] {
  const stranded: StrandedEntry[] = [];
  // Of conversions made at the same time, only those that led to the last entry carried anything.
  let heir = timeline.at(-1);
  for (const stored of timeline.slice(0, -1).reverse()) {
    const entry = viewEntry(stored);
    if (!entry || !(heir instanceof Y.Map)) continue;
    const isSource = heir.get('source') === entry.id;
    const vectors = [stored.get('seen'), stored.get('settled'), isSource && heir.get('seen')];
    if (isSource) heir = stored;
    const lateLines = lateLinesOf(entry, beyond(vectors));
    if (lateLines.length > 0) stranded.unshift({ ...entry, lateLines });
  }
  return stranded;
}
