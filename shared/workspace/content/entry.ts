import * as Y from 'yjs';
import { keepSkeletons } from './moves/skeletons.js';
import { keepMarkers } from './moves/write-styles.js';
import { readRichText, richTextLines, writeRichText } from './rich-text.js';
import { createSheet, type Sheet, type SheetLines } from './sheet.js';
import { readCsv, sheetLines, writeCsv } from './sheet-csv.js';
import { writeText } from './text.js';

export type Mode = 'text' | 'richtext' | 'sheet';

/** One stage in a document's life: its content in one mode. */
export type Entry = {
  id: string;
  read: () => string;
  write: (text: string) => void;
  /** The content for people to read: as `read` has it, but a sheet's rows are not CSV. */
  lines: () => Iterable<string>;
} & (
  | { mode: 'text'; text: Y.Text }
  | { mode: 'richtext'; fragment: Y.XmlFragment; frontMatter: Y.Map<unknown> }
  | { mode: 'sheet'; sheet: Sheet }
);

export type StoredEntry = Y.Map<unknown>;

const createParts = {
  text: () => ({ content: new Y.Text() }),
  richtext: () => ({ content: new Y.XmlFragment(), frontMatter: new Y.Map() }),
  sheet: () => ({ columns: new Y.Map(), rows: new Y.Map() }),
} satisfies Record<Mode, unknown>;

export const timelineOf = (ydoc: Y.Doc) => ydoc.getArray<StoredEntry>('timeline');

export function createStoredEntry(id: string, mode: Mode): StoredEntry {
  return new Y.Map<unknown>([['id', id], ['mode', mode], ...Object.entries(createParts[mode]())]);
}

/** The typed view of a stored entry, or `undefined` for a mode that this version doesn't know. */
export function viewEntry(stored: unknown): Entry | undefined {
  if (!(stored instanceof Y.Map)) return undefined;
  const part = (key: string): unknown => stored.get(key);
  const id = String(part('id'));
  const content = part('content');
  const frontMatter = part('frontMatter');
  const columns = part('columns');
  const rows = part('rows');

  switch (part('mode')) {
    case 'text':
      if (!(content instanceof Y.Text)) return undefined;
      return {
        id,
        mode: 'text',
        text: content,
        read: () => content.toJSON(),
        write: (text) => writeText(content, text),
        lines: () => content.toJSON().split('\n'),
      };
    case 'richtext':
      if (!(content instanceof Y.XmlFragment && frontMatter instanceof Y.Map)) return undefined;
      return {
        id,
        mode: 'richtext',
        fragment: content,
        frontMatter,
        read: () => readRichText(content),
        write: (text) => writeRichText(content, text),
        lines: () => richTextLines(content),
      };
    case 'sheet': {
      if (!(columns instanceof Y.Map && rows instanceof Y.Map)) return undefined;
      const sheet = createSheet(columns as SheetLines, rows as SheetLines);
      return {
        id,
        mode: 'sheet',
        sheet,
        read: () => readCsv(sheet),
        write: (text) => writeCsv(sheet, text),
        lines: () => sheetLines(sheet),
      };
    }
    default:
      return undefined;
  }
}

/** The last entry's rich text, if that is its mode. */
export function currentFragment(ydoc: Y.Doc) {
  const entry = viewEntry(timelineOf(ydoc).toArray().at(-1));
  return entry?.mode === 'richtext' ? entry.fragment : undefined;
}

// Part of the stored format: every edit to a first entry refers to these client ids.
const SEED_CLIENTS = { richtext: 1, text: 2, sheet: 3 } satisfies Record<Mode, number>;
const seeds = new Map<Mode, Uint8Array>();

/** The update that makes a first entry: the same bytes on every device. */
function seedUpdate(mode: Mode) {
  const cached = seeds.get(mode);
  if (cached) return cached;
  const ydoc = new Y.Doc();
  ydoc.clientID = SEED_CLIENTS[mode];
  timelineOf(ydoc).push([createStoredEntry(`first-${mode}`, mode)]);
  const seed = Y.encodeStateAsUpdate(ydoc);
  seeds.set(mode, seed);
  return seed;
}

/**
 * Starts a doc's timeline with a first entry that is the same on every device, so that all devices
 * write into that one entry. If two devices each appended a first entry of their own, only one
 * entry would be current, and the text in the other would be hidden.
 */
export function seedTimeline(ydoc: Y.Doc, mode: Mode) {
  Y.applyUpdate(ydoc, seedUpdate(mode), 'seed');
}

/**
 * A doc for a body. Its guid is fixed: nothing here uses it, and making a random one is most of a
 * new doc's cost.
 */
export const createYDoc = () => keepMarkers(keepSkeletons(new Y.Doc({ guid: 'content' })));
