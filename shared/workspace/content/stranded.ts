// A conversion carries forward only the edits that its device had received. Each converted entry
// stores those edits' state vector as `seen`. An edit to an earlier entry that this state vector
// does not cover is *late*: it is missing from the converted entry.
import * as Y from 'yjs';
import { mapValueIn, stringIn, typeIn } from '../yjs/item-content.js';
import { firstItemOf, mapItemsOf, rightOf, type Item, type SharedType } from '../yjs/items.js';
import { viewEntry, type Entry, type StoredEntry } from './entry.js';
import { blockText, textBlocks } from './rich-text.js';
import { readRecords } from './sheet-csv.js';

/** `lateLines` are the lines that hold the late edits, with tabs between a row's cells. */
export type StrandedEntry = Entry & { lateLines: string[] };

type IsLate = (client: number, clock: number) => boolean;

/** The characters at the end of an item that came late. Yjs joins items that were typed in a row. */
function latePart(item: Item, isLate: IsLate) {
  const text = stringIn(item) ?? '';
  const { client, clock } = item.id;
  let at = text.length;
  while (at > 0 && isLate(client, clock + at - 1)) at -= 1;
  return text.slice(at);
}

function hasLateWords(root: SharedType, isLate: IsLate) {
  const types = [root];
  for (let type = types.pop(); type; type = types.pop()) {
    for (const [key, item] of mapItemsOf(type)) {
      const isWords = !item.deleted && key !== 'order' && typeof mapValueIn(item) === 'string';
      const { client, clock } = item.lastId;
      if (isWords && isLate(client, clock)) return true;
    }
    for (let item = firstItemOf(type); item; item = rightOf(item)) {
      if (item.deleted) continue;
      const inner = typeIn(item);
      if (inner) types.push(inner);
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
  for (let item = firstItemOf(text); item; item = rightOf(item)) {
    const characters = stringIn(item);
    if (item.deleted || characters === undefined) continue;
    const late = latePart(item, isLate);
    add(characters.slice(0, item.length - late.length), false);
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

/** An id is late if none of these state vectors has it. */
function lateBeyond(vectors: unknown[]): IsLate {
  const seen = vectors.flatMap((each) => {
    try {
      return each instanceof Uint8Array ? Y.decodeStateVector(each) : [];
    } catch {
      // A damaged state vector counts as having seen nothing.
      return [];
    }
  });
  return (client, clock) => seen.every((vector) => clock >= (vector.get(client) ?? 0));
}

/** The earlier timeline entries that hold words which never reached the current entry. */
export function findStranded(timeline: readonly StoredEntry[]): StrandedEntry[] {
  const stranded: StrandedEntry[] = [];
  // Several devices may have converted the note at the same time. Only the chain of conversions
  // that led to the current entry carried any text into it.
  let successor = timeline.at(-1);
  for (const stored of timeline.slice(0, -1).reverse()) {
    const entry = viewEntry(stored);
    if (!entry || !(successor instanceof Y.Map)) continue;
    const isSource = successor.get('source') === entry.id;
    const vectors = [stored.get('seen'), stored.get('settled'), isSource && successor.get('seen')];
    if (isSource) successor = stored;
    const lateLines = lateLinesOf(entry, lateBeyond(vectors));
    if (lateLines.length > 0) stranded.unshift({ ...entry, lateLines });
  }
  return stranded;
}
