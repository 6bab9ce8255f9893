import type { Node } from 'prosemirror-model';
import { readProperties, writeProperties } from '../../../shared/richtext/properties.js';
import { entryAsDocument } from '../../../shared/richtext/content.js';
import { writeDocument } from '../../../shared/richtext/fragment.js';
import { parseProperties } from '../../../shared/richtext/front-matter.js';
import { readRecords, writeRecords } from '../../../shared/workspace/content/sheet-csv.js';
import {
  createContentHandle,
  type ContentHandle,
  type Entry,
} from '../../../shared/workspace/index.js';
import { applyAll, emptyDoc } from '../../../shared/workspace/yjs/updates.js';

/** A note's content as plain values, on its way between a file and a Y.Doc. */
export type NoteContent = { yaml?: string } & (
  | { mode: 'richtext'; doc: Node; isTitleApart?: boolean }
  | { mode: 'text'; text: string }
  /** The first record names the columns. */
  | { mode: 'sheet'; records: string[][] }
);

/** A body of its own, with this Yjs state. Changing it changes no note. */
export const bodyOf = (state: Uint8Array) =>
  createContentHandle(applyAll(emptyDoc('note'), [state], null));

/** Never changes the body. Content in a mode from a newer version is read as its text. */
export function readContent(body: ContentHandle): NoteContent {
  const { yaml, isTitleApart } = readProperties(body);
  const entry = body.timeline.entries.at(-1);
  if (entry?.mode === 'text') return { yaml, mode: 'text', text: entry.read() };
  if (entry?.mode === 'sheet') return { yaml, mode: 'sheet', records: readRecords(entry.sheet) };
  return { yaml, mode: 'richtext', doc: entryAsDocument(entry), isTitleApart };
}

/** Makes a body hold the content, converting its mode if need be. Equal parts are not rewritten. */
export function writeContent(body: ContentHandle, content: NoteContent) {
  function fill(entry: Entry) {
    if (entry.mode === 'richtext' && content.mode === 'richtext') {
      writeDocument(entry.fragment, content.doc);
    } else if (entry.mode === 'sheet' && content.mode === 'sheet') {
      writeRecords(entry.sheet, content.records);
    } else if (content.mode === 'text') {
      entry.write(content.text);
    }
  }
  const { current } = body.timeline;
  if (!current) throw new Error('Update Russet to edit this note.');
  body.batch(() => {
    if (current.mode === content.mode) fill(current);
    else body.convert(content.mode, fill);
    const isTitleApart = content.mode === 'richtext' && content.isTitleApart === true;
    writeProperties(body, { ...parseProperties(content.yaml ?? ''), isTitleApart });
  });
}
