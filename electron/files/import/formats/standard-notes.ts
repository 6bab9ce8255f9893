// A decrypted backup from Standard Notes: one JSON file, named .txt, that lists items of many types.
// Items refer to each other by uuid. The directory `Items` repeats each one as a file.
import { parseHtml } from '../../../../shared/richtext/html/index.js';
import { readDate } from '../../note-file/dates.js';
import { createLinker, type NoteTarget } from '../../note-file/linker.js';
import { directoryAt } from '../discovery/tree.js';
import type { Collector, SourceFile } from '../format-reader.js';
import type { Format } from '../format.js';
import {
  fieldsIn,
  findJsonExports,
  listIn,
  recordsIn,
  textIn,
  type Fields,
} from './json-export.js';
import { contentOf, MISSING_NOTE, readEach } from './records.js';
import { blocksOfNote } from './standard-notes/body.js';
import { escapeValue, linkHtml } from './standard-notes/lexical.js';

const ENCRYPTED =
  'Standard Notes encrypted it. In its Preferences → Backups, download a decrypted backup instead.';
/** Stands for a note in the HTML that is made here. */
const NOTE_SCHEME = 'standard-notes:';
const FILE_TYPE = /^(SN\|)?File$/;
const FILE_NAME_LENGTH = 100;

function itemOf(fields: Fields) {
  const content = fieldsIn(fields.content);
  return {
    fields,
    content,
    uuid: textIn(fields.uuid),
    type: textIn(fields.content_type),
    title: textIn(content.title ?? content.name),
    references: recordsIn(content.references),
    isEncrypted: typeof fields.content === 'string',
  };
}
type Item = ReturnType<typeof itemOf>;

/** The id that a note's file in `Items` gets as plain text, so that no note arrives both ways. */
function idOf({ title, uuid, content }: Item, collector: Collector) {
  const end = `-${uuid.split('-')[0]}`;
  const start = title.trim().replace(/[.\\/:"?*|<>]/g, '_');
  const name = start.slice(0, FILE_NAME_LENGTH - `${end}.txt`.length) + end;
  return collector.idFor(
    'text',
    name.normalize().replace(/\s+/g, ' '),
    textIn(content.text).trimEnd(),
  );
}

/** A tag with its parents, as in `work/plans`. */
function pathOfTag(tag: Item, byUuid: ReadonlyMap<unknown, Item>) {
  const tags = new Set<Item>();
  let at: Item | undefined = tag;
  while (at && !tags.has(at)) {
    tags.add(at);
    at = byUuid.get(at.references.find((each) => each.reference_type === 'TagToParentTag')?.uuid);
  }
  return [...tags]
    .reverse()
    .map(({ title }) => title)
    .join('/');
}

/** For each uuid, the tags, files and editors that name it as theirs. */
function listOwners(items: readonly Item[]) {
  const owners = new Map<unknown, Item[]>();
  for (const item of items.filter(({ type }) => type !== 'Note')) {
    const uuids = item.references.map(({ uuid }) => uuid);
    for (const uuid of [...uuids, ...listIn(item.content.associatedItemIds)]) {
      owners.set(uuid, [...(owners.get(uuid) ?? []), item]);
    }
  }
  return owners;
}

function editorOf({ content }: Item, owners: readonly Item[]) {
  const own = [content.noteType, content.editorIdentifier].map(textIn);
  const named = own.filter((each) => each && each !== 'unknown').join(' ');
  const older = owners.map((each) => textIn(fieldsIn(each.content.package_info).identifier));
  return named || older.join(' ');
}

async function readBackup(items: readonly Item[], file: SourceFile, collector: Collector) {
  const byUuid = new Map<unknown, Item>(items.map((item) => [item.uuid, item]));
  const allOwners = listOwners(items);
  const notes = items
    .filter(({ type }) => type === 'Note')
    .map((note) => ({ ...note, id: idOf(note, collector) }));
  const targets = new Map<string, NoteTarget>();
  for (const { uuid, id, title, isEncrypted } of notes) {
    if (!isEncrypted) targets.set(NOTE_SCHEME + uuid, { kind: 'note', id, name: title });
  }

  await readEach(notes, file, collector, async (note, path) => {
    if (note.isEncrypted) throw new Error(ENCRYPTED);
    const { fields, content, title, id } = note;
    const warn = (message: string) => collector.warn(path, message);
    const linker = createLinker({
      resolveUrl: (url) => targets.get(url),
      addFile: collector.addFile,
      warn,
    });

    const mentioned = new Set<string>();
    function mention(uuid: string) {
      mentioned.add(uuid);
      const item = byUuid.get(uuid);
      const label = escapeValue(item?.title) || 'Untitled';
      if (targets.has(NOTE_SCHEME + uuid)) return linkHtml(NOTE_SCHEME + uuid, label);
      if (!item) warn(MISSING_NOTE);
      else if (FILE_TYPE.test(item.type)) warn(`Its file ${item.title} is not in a backup.`);
      return item ? label : '(missing)';
    }

    const owners = allOwners.get(note.uuid) ?? [];
    const editor = editorOf(note, owners);
    const blocks = [...blocksOfNote(textIn(content.text), editor, linker, mention)];
    // Notes and files can also be linked to a note without a place in its text.
    const linked = [...note.references.flatMap(({ uuid }) => byUuid.get(uuid) ?? []), ...owners];
    for (const { uuid, type } of linked) {
      const isListed = (type === 'Note' || FILE_TYPE.test(type)) && !mentioned.has(uuid);
      if (isListed) blocks.push(...parseHtml(mention(uuid), linker.html).children);
    }
    if (content.protected === true || /authentication|token-vault/.test(editor)) {
      warn('It was protected or holds secrets, and is not locked here. You may want to lock it.');
    }

    const tags = owners.filter(({ type }) => type === 'Tag').map((tag) => pathOfTag(tag, byUuid));
    if (content.starred === true) tags.push('starred');
    const state = { ...content, ...fieldsIn(fieldsIn(content.appData)['org.standardnotes.sn']) };
    // A note that was never synced has the time 0 for the server's dates.
    const dateOf = (value: unknown) => readDate(value, warn, { isUtc: true }) || undefined;
    await collector.note({
      path,
      id,
      folders: state.archived === true ? [...file.folders, 'Archive'] : file.folders,
      createdAt: dateOf(fields.created_at),
      updatedAt: dateOf(state.client_updated_at) ?? dateOf(fields.updated_at),
      isPinned: state.pinned === true,
      isTrashed: content.trashed === true,
      tags,
      content: await contentOf({ blocks, title }, linker),
    });
  });
}

export const standardNotes: Format = (directory, discovery) => {
  const backups = findJsonExports(discovery, {
    app: 'Standard Notes',
    possible: /"items"\s*:\s*\[/,
    certain: /"version"\s*:\s*"00\d"|"content_type"\s*:\s*"(Note|Tag|SN\|)/,
    isExport: ({ items }) =>
      recordsIn(items).some(
        (item) => item.uuid && /^(Note$|Tag$|SN\|)/.test(textIn(item.content_type)),
      ),
  });
  for (const { file, json } of backups) {
    const items = recordsIn(json.items)
      .filter(({ deleted }) => deleted !== true)
      .map(itemOf);
    if (items.every(({ isEncrypted }) => isEncrypted)) {
      discovery.refuse(file, ENCRYPTED);
    } else {
      const types = new Set(items.map(({ type }) => type.replace('|', '_')));
      discovery.ignore([...types].map((type) => directoryAt(directory, 'Items', type)));
      discovery.read(file, (source, collector) => readBackup(items, source, collector));
    }
  }
};
