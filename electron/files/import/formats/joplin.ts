// Joplin's RAW export, which a JEX file holds as a tar. Each note, notebook, tag and attachment is an
// item: a file named after its id, with a title, a body, and then `key: value` lines. The attachments'
// own files are in `resources`.
import mime from 'mime';
import { splitExtension } from '../../../../shared/notes/file-names.js';
import { parseHtml } from '../../../../shared/richtext/html/index.js';
import type { NoteId } from '../../../../shared/notes/workspace.js';
import { readDate } from '../../note-file/dates.js';
import { createLinker, type FileTarget, type NoteTarget } from '../../note-file/linker.js';
import { hashOf } from '../collector.js';
import { childOf, directoryAt, type TreeFile } from '../discovery/tree.js';
import type { Collector, SourceFile } from '../format-reader.js';
import type { Format } from '../format.js';
import { pageIdentityOf } from '../page-identity.js';
import { identityOf, outsideCode, peekText, readPageText } from '../pages/page.js';
import { checklistOf, paragraphOf } from './blocks.js';
import { attachmentOf, blocksOfMarkdown, contentOf } from './records.js';

const TYPES = { note: '1', notebook: '2', noteTag: '6' };
const HTML_MARKUP = '2';
const ITEM_NAME = /^[\da-f]{32}\.md$/i;
const ITEM_URL = /^(?::\/|joplin:\/\/x-callback-url\/openNote\?id=)([\da-f]{32})(?:#.*)?$/i;
const MENTION = /["'(]:\/([\da-f]{32})/gi;
const HTML_LINK = /<a\s[^<>]*?href=["'](:\/[\da-f]{32}[^"'\s()]*)["'][^<>]*>([^<>[\]\n]+)<\/a>/gi;
const ENCRYPTED =
  'It is a Joplin note that is still encrypted. Enter your password in Joplin, let it decrypt, and ' +
  'export as JEX.';

type Item = { file: TreeFile; title: string; fields: Partial<Record<string, string>> };

function splitItem(text: string) {
  const lines = text.trimEnd().split('\n');
  const gap = lines.findLastIndex((line) => line.trim() === '');
  const fields: Item['fields'] = {};
  for (const line of lines.slice(gap + 1)) {
    const [, key, value = ''] = /^(\w+):(.*)/.exec(line) ?? [];
    if (key) fields[key] = value.trim();
  }
  const [title = '', , ...body] = lines.slice(0, Math.max(gap, 0));
  return { title, fields, body: body.join('\n') };
}

/** An item without its body, and the digest that its file has as a Markdown page. */
function readItem(file: TreeFile) {
  const text = peekText(file);
  const { title, fields } = splitItem(text);
  const { stem } = splitExtension(file.name);
  const digest = hashOf(['markdown', stem, identityOf(text, 'markdown')]);
  return fields.id && fields.type_ ? { file, title, fields, digest } : undefined;
}
type ReadItem = NonNullable<ReturnType<typeof readItem>>;

/** In Markdown, HTML stays as text, where an id would lead nowhere. */
const withMarkdownLinks = (markdown: string) =>
  outsideCode(markdown, (text) => text.replace(HTML_LINK, '[$2]($1)'));

const isSet = (value = '0') => value !== '' && Number(value) !== 0;

/** The names of an item's notebooks, outermost first. */
function notebooksOf(item: Item, items: ReadonlyMap<string, Item>) {
  const parents = new Set<Item>();
  let parent = items.get(item.fields.parent_id ?? '');
  while (parent && !parents.has(parent)) {
    parents.add(parent);
    parent = items.get(parent.fields.parent_id ?? '');
  }
  return [...parents].reverse().map(({ title }) => title);
}

function resourceName({ title, fields }: Item, file: TreeFile) {
  const name = title || fields.filename || file.name;
  const extension = fields.file_extension || mime.getExtension(fields.mime ?? '');
  const isTyped = mime.getType(splitExtension(name).extension) === mime.getType(extension ?? '');
  return !extension || (isTyped && name.includes('.')) ? name : `${name}.${extension}`;
}

/** A to-do is a whole note in Joplin. Its state becomes a checklist of one item. */
function todoOf({ fields }: Item, warn: (message: string) => void) {
  const due = isSet(fields.todo_due) ? readDate(fields.todo_due, warn) : undefined;
  // Swedish writes a date as ISO does.
  const when =
    due && new Date(due).toLocaleString('sv', { dateStyle: 'short', timeStyle: 'short' });
  const text = when ? `To-do, due ${when}` : 'To-do';
  return checklistOf([{ text, isChecked: isSet(fields.todo_completed) }]);
}

function createNoteReader(items: ReadonlyMap<string, ReadItem>, resources: readonly TreeFile[]) {
  const filesById = new Map(resources.map((file) => [file.name.split('.')[0], file]));
  const tagsByNote = new Map<string | undefined, string[]>();
  for (const { fields } of items.values()) {
    const tag = fields.type_ === TYPES.noteTag && items.get(fields.tag_id ?? '');
    if (tag) tagsByNote.set(fields.note_id, [...(tagsByNote.get(fields.note_id) ?? []), tag.title]);
  }
  const ids = new Map<Item, NoteId>();

  /** The id that the note's file gets as a page, so that no note arrives both ways. */
  function idOf(note: ReadItem, collector: Collector) {
    const id = ids.get(note) ?? collector.idFor('page', note.digest, '');
    ids.set(note, id);
    return id;
  }

  function targetOf(id: string, collector: Collector): FileTarget | NoteTarget | undefined {
    const item = items.get(id);
    if (!item || isSet(item.fields.encryption_applied)) return undefined;
    if (item.fields.type_ === TYPES.note) {
      return { kind: 'note', id: idOf(item, collector), name: item.title };
    }
    const file = filesById.get(id);
    return file && attachmentOf(file, resourceName(item, file), collector);
  }

  return async (note: ReadItem, source: SourceFile, collector: Collector) => {
    const { fields, title } = note;
    const warn = (message: string) => collector.warn(source.path, message);
    collector.advance(source.size);
    const { text, warnings } = readPageText(note.file, 'markdown');
    warnings.forEach(warn);
    const { body } = splitItem(text);

    const resolved = new Set<string>();
    function resolve(url: string) {
      const id = ITEM_URL.exec(url)?.[1];
      if (!id) return undefined;
      const target = targetOf(id, collector);
      if (!target && !resolved.has(id)) {
        warn(`It refers to ${items.get(id)?.title || `:/${id}`}, which is not in the export.`);
      }
      resolved.add(id);
      return target;
    }
    const linker = createLinker({ resolve, resolveUrl: resolve, addFile: collector.addFile, warn });

    const blocks = [
      ...(isSet(fields.is_todo) ? [todoOf(note, warn)] : []),
      ...(fields.markup_language === HTML_MARKUP
        ? parseHtml(body, linker.html).children
        : blocksOfMarkdown(withMarkdownLinks(body), linker)),
    ];
    // An attachment that only raw HTML mentions goes at the end.
    for (const [, id = ''] of body.matchAll(MENTION)) {
      const target = !resolved.has(id) && filesById.has(id) && resolve(`:/${id}`);
      if (target && target.kind === 'file') blocks.push(paragraphOf(linker.attach(target)));
    }
    const place = [fields.latitude, fields.longitude];
    const properties = {
      source: fields.source_url ?? '',
      author: fields.author ?? '',
      coordinates: place.some((each) => isSet(each)) ? place.map(Number).join(', ') : '',
    };
    const tags = tagsByNote.get(fields.id)?.toSorted() ?? [];
    const dateOf = (key: string) =>
      readDate(fields[`user_${key}`] || fields[key], warn, { isUtc: true });
    const id = idOf(note, collector);
    const content = await contentOf({ blocks, title, properties }, linker);
    await collector.note({
      path: source.path,
      id,
      tags,
      content,
      page: resolved.size > 0 ? pageIdentityOf(content, id) : undefined,
      folders: [...source.folders, ...notebooksOf(note, items)],
      createdAt: dateOf('created_time'),
      updatedAt: dateOf('updated_time'),
      isTrashed: isSet(fields.deleted_time),
    });
  };
}

export const joplin: Format = async (directory, { files, read, reserve, ignore, refuse, pace }) => {
  const items = new Map<string, ReadItem>();
  for (const file of files().filter(({ name }) => ITEM_NAME.test(name))) {
    await pace();
    const item = readItem(file);
    if (item) items.set(item.fields.id ?? '', item);
  }
  if (items.size === 0) return;

  // The folder that Joplin syncs to is laid out the same, with its files in `.resource`.
  const resources = directoryAt(directory, 'resources') ?? directoryAt(directory, '.resource');
  reserve([resources]);
  if (resources?.name === '.resource') {
    ignore(
      ['info.json', '.sync', '.lock', 'locks', 'temp'].map((name) => childOf(directory, name)),
    );
  }
  const readNote = createNoteReader(items, resources?.files ?? []);

  for (const item of items.values()) {
    const { file, fields, title } = item;
    const isEncrypted = isSet(fields.encryption_applied);
    if (fields.type_ === TYPES.note) {
      if (isEncrypted) refuse(file, ENCRYPTED);
      else read(file, (source, collector) => readNote(item, source, collector));
    } else if (fields.type_ === TYPES.notebook && !isEncrypted && !isSet(fields.deleted_time)) {
      read(file, async ({ folders, size }, collector) => {
        collector.advance(size);
        collector.folder([...folders, ...notebooksOf(item, items), title]);
      });
    } else {
      ignore([file]);
    }
  }
};
