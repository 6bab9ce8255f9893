// Google Keep, as Takeout exports it: a JSON file for each note, with its attachments beside it.
import { messageOf } from '../../../../shared/workspace/errors.js';
import { splitExtension } from '../../../../shared/notes/file-names.js';
import { parseHtml } from '../../../../shared/richtext/html/index.js';
import { createLinker } from '../../note-file/linker.js';
import type { FormatReader } from '../format-reader.js';
import { pageIdentityOf } from '../page-identity.js';
import { checklistOf, linkTo, paragraphOf } from './blocks.js';
import { recordsIn, textIn, type Fields } from './json-export.js';
import { contentOf } from './records.js';
import { readWholeFile } from './whole-file.js';

/** Takeout may list a file with one of these extensions and save it with another. */
const EXTENSIONS = [
  ['.jpg', '.jpeg', '.png', '.gif', '.webp'],
  ['.3gp', '.3gpp', '.amr', '.m4a', '.aac'],
];

const timeIn = (microseconds: unknown) => Math.floor(Number(microseconds) / 1000) || undefined;

/** It does not parse the JSON, so a damaged note or the start of a file is recognised too. */
export const isKeepNote = (text: string) =>
  /^\s*\{/.test(text) &&
  (/"userEditedTimestampUsec"\s*:/.test(text) ||
    (/"isTrashed"\s*:/.test(text) && /"(isArchived|textContent|listContent)"\s*:/.test(text)));

function parse(text: string) {
  let note: unknown;
  try {
    note = JSON.parse(text);
  } catch (cause) {
    throw new Error(`It is not valid JSON: ${messageOf(cause)}.`, { cause });
  }
  const keys = ['title', 'textContent', 'listContent', 'attachments', 'userEditedTimestampUsec'];
  if (!(note instanceof Object) || !keys.some((key) => key in note)) {
    throw new Error('It is not a Google Keep note.');
  }
  return note as Fields;
}

/** The paths that a listed attachment may have, the likeliest first. */
export function spellingsOfAttachment(path: string) {
  const { stem, extension } = splitExtension(path);
  const others = EXTENSIONS.find((kind) => kind.includes(extension.toLowerCase())) ?? [];
  return [path, ...others.map((other) => stem + other)];
}

/**
 * Newer exports repeat a note's text as HTML. The HTML has the formatting, so it is used if its
 * text is the same, apart from white space.
 */
function blocksOf(text: string, html: string) {
  const doc = html ? parseHtml(html) : undefined;
  const isSame = doc?.textContent.replace(/\s+/g, '') === text.replace(/\s+/g, '');
  if (doc && isSame) return doc.children;
  return text ? text.split('\n').map(paragraphOf) : [];
}

export const readKeep: FormatReader = async (file, collector) => {
  const note = parse(await readWholeFile(file, collector));
  const warn = (message: string) => collector.warn(file.path, message);
  const linker = createLinker({ addFile: collector.addFile, warn });

  const title = textIn(note.title);
  const text = textIn(note.textContent);
  const items = recordsIn(note.listContent).map((item) => ({
    text: textIn(item.text),
    isChecked: item.isChecked === true,
  }));
  const labels = recordsIn(note.labels).map(({ name }) => textIn(name));
  const paths = recordsIn(note.attachments).map(({ filePath }) => textIn(filePath));
  const links = recordsIn(note.annotations)
    .map((each) => ({ url: textIn(each.url).trim(), label: textIn(each.title).trim() }))
    .filter(({ url }) => url);

  const attachments = paths.filter(Boolean).map((path) => {
    const found = spellingsOfAttachment(path).map(file.find).find(Boolean);
    if (!found) {
      warn(`The attachment ${path} is missing.`);
      return paragraphOf(path);
    }
    const store = () => collector.addFile(found.name, found.open());
    return paragraphOf(linker.attach({ kind: 'file', name: found.name, store }));
  });
  const blocks = [
    ...blocksOf(text, textIn(note.textContentHtml)),
    ...(items.length > 0 ? [checklistOf(items)] : []),
    ...attachments,
    ...links.map(({ url, label }) => paragraphOf(linkTo(url, label.replace(/\s+/g, ' ')))),
  ];

  const createdAt = timeIn(note.createdTimestampUsec);
  const identity = JSON.stringify([createdAt, title, text, items, labels, paths, links]);
  const id = collector.idFor('keep', identity);
  const content = await contentOf({ blocks, title }, linker);
  await collector.note({
    path: file.path,
    id,
    content,
    createdAt,
    tags: labels,
    page: attachments.length > 0 ? pageIdentityOf(content, id) : undefined,
    folders: note.isArchived === true ? [...file.folders, 'Archive'] : file.folders,
    updatedAt: timeIn(note.userEditedTimestampUsec),
    isPinned: note.isPinned === true,
    isTrashed: note.isTrashed === true,
  });
};
