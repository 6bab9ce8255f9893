import mime from 'mime';
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import Papa from 'papaparse';
import { writeWhole } from '../../../node/writing.js';
import type { NamedFile } from '../../../shared/richtext/attached-files.js';
import { isPictureName } from '../../../shared/richtext/attached-files.js';
import type { ExportReport } from '../../../shared/notes/jobs.js';
import { refuseLocked } from '../../../shared/notes/spaces.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { entryAsDocument } from '../../../shared/richtext/content.js';
import { readRecords } from '../../../shared/workspace/content/sheet-csv.js';
import { createContentHandle } from '../../../shared/workspace/index.js';
import type { HostServices } from '../host-services.js';
import { toHtmlPage } from './html.js';

const MAX_EMBEDDED_BYTES = 100 * 1024 * 1024;
/** A cell that a spreadsheet would run as a formula. A plain signed number does not match. */
const FORMULA = /^(?:[\t\r]|\s*(?:[=@＝＠＋－]|[+-](?![\d.,]*\d%?$)))/;

/** With a byte-order mark, without which Excel reads UTF-8 as a legacy code page. */
const toCsv = (records: string[][]) =>
  `\ufeff${Papa.unparse(records, { escapeFormulae: FORMULA })}\r\n`;

export async function exportNoteAs(
  { storage, library, blobs }: HostServices,
  id: NoteId,
  format: 'html' | 'csv',
  path: string,
): Promise<ExportReport> {
  refuseLocked(library, [id], 'exported');
  const key = { space: library.spaceOfNote(id).id, doc: id };
  const entry = createContentHandle(storage.log.view(key)).timeline.entries.at(-1);
  const warnings: string[] = [];
  let bytesLeft = MAX_EMBEDDED_BYTES;

  function embed({ hash, name }: NamedFile) {
    const size = blobs.sizeOf(hash);
    if (size === undefined) {
      warnings.push(`${name} has not reached this device.`);
      return undefined;
    }
    if (size > bytesLeft) {
      warnings.push(
        `${name} was left out, as a page holds 100 MB at most. Export as Markdown to have it.`,
      );
      return undefined;
    }
    bytesLeft -= size;
    const type = (isPictureName(name) && mime.getType(name)) || 'application/octet-stream';
    return `data:${type};base64,${readFileSync(blobs.pathOf(hash), 'base64')}`;
  }

  const titleOf = (noteId: NoteId) => library.index().note(noteId)?.title;
  const write = (text: string) => writeWhole(path, (to) => writeFile(to, text));
  if (format === 'html') {
    await write(toHtmlPage(entryAsDocument(entry), titleOf(id) ?? '', { embed, titleOf }));
  } else if (entry?.mode === 'sheet') {
    await write(toCsv(readRecords(entry.sheet)));
  } else {
    throw new Error('Only a sheet can be exported as CSV. Convert the note to a sheet first.');
  }
  return { exported: 1, path, skipped: [], warnings, isCancelled: false };
}
