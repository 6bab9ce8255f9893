// Day One's JSON export: a file for each journal, and a directory for each kind of media. An entry is
// Markdown, in which `dayone-moment:` addresses stand for its media.
import { splitExtension } from '../../../../shared/notes/file-names.js';
import { dayOf, readDate } from '../../note-file/dates.js';
import { createLinker, type NoteTarget } from '../../note-file/linker.js';
import { directoryAt, type TreeFile } from '../discovery/tree.js';
import type { Collector } from '../format-reader.js';
import type { Format } from '../format.js';
import { pageIdentityOf } from '../page-identity.js';
import { paragraphOf } from './blocks.js';
import { toPlainMarkdown } from './day-one/escapes.js';
import {
  fieldsIn,
  findJsonExports,
  listIn,
  parseEmbedded,
  recordsIn,
  textIn,
  type Fields,
} from './json-export.js';
import {
  attachmentOf,
  blocksOfMarkdown,
  contentOf,
  MISSING_NOTE,
  readEach,
  requireNoteSize,
} from './records.js';
import { stemOf } from './whole-file.js';

const MEDIA_LISTS = ['photos', 'videos', 'audios', 'pdfAttachments'];
const MEDIA_DIRECTORIES = ['photos', 'videos', 'audios', 'pdfs'];
const MEDIA_URL = /^dayone-moment:\/(?:\w*\/)?([^/]+)$/;
const ENTRY_URL = /^dayone2?:\/\/view\?entryId=([\w-]+)/;

function entryOf(fields: Fields) {
  const runs = recordsIn(parseEmbedded(textIn(fields.text ? '' : fields.richText)).contents);
  const text = textIn(fields.text) || runs.map((run) => textIn(run.text)).join('');
  const words = text.replace(/!\[[^\]\n]{0,200}\]\([^)\n]{0,200}\)/g, '');
  const title = /[^\s#].*/.exec(words)?.[0].replace(/\\(?=\W)/g, '') ?? '';
  const media = MEDIA_LISTS.flatMap((list) => recordsIn(fields[list]));
  return { fields, text, title, media, uuid: textIn(fields.uuid) };
}
type Entry = ReturnType<typeof entryOf>;

const join = (parts: readonly unknown[]) =>
  [...new Set(parts.map(textIn))].filter(Boolean).join(', ');

function propertiesOf(fields: Fields) {
  const place = fieldsIn(fields.location);
  const { conditionsDescription, temperatureCelsius } = fieldsIn(fields.weather);
  const music = fieldsIn(fields.music);
  const names = [place.userLabel, place.placeName, place.localityName, place.administrativeArea];
  const degrees = parseFloat(textIn(temperatureCelsius));
  const temperature = Number.isFinite(degrees) ? `${Number(degrees.toFixed(1))} °C` : '';
  return {
    location: join([...names, place.country]),
    coordinates: [place.latitude, place.longitude].map(textIn).filter(Boolean).join(', '),
    weather: join([conditionsDescription, temperature]),
    music: join([music.track, music.artist]),
  };
}

/** Entries link to those in other journals too, and may show each other's media. */
function createEntryReader(
  entries: readonly Entry[],
  files: readonly TreeFile[],
  collector: Collector,
) {
  const filesByStem = new Map(files.map((file) => [splitExtension(file.name).stem, file]));
  const mediaById = new Map(
    entries.flatMap(({ media }) => media.map((each) => [textIn(each.identifier), each])),
  );
  const targets = new Map<Entry, NoteTarget>();
  for (const entry of entries) {
    const id = collector.idFor('day one', entry.uuid, entry.text.normalize());
    targets.set(entry, { kind: 'note', id, name: entry.title });
  }
  const byUuid = new Map(entries.map((entry) => [entry.uuid, targets.get(entry)]));

  return async (entry: Entry, path: string, folders: readonly string[]) => {
    const { fields, text } = entry;
    requireNoteSize(text);
    const warn = (message: string) => collector.warn(path, message);
    const shown = new Set<string>();

    function findMedia(identifier: string, media = mediaById.get(identifier)) {
      shown.add(identifier);
      const file = filesByStem.get(textIn(media?.md5)) ?? filesByStem.get(identifier);
      if (file) return attachmentOf(file, file.name, collector);
      warn(`The attachment ${textIn(media?.filename) || identifier} is not in the export.`);
      return undefined;
    }
    function resolveUrl(url: string) {
      const identifier = MEDIA_URL.exec(url)?.[1];
      if (identifier) return findMedia(identifier);
      const uuid = ENTRY_URL.exec(url)?.[1];
      if (uuid && !byUuid.has(uuid)) warn(MISSING_NOTE);
      return uuid ? byUuid.get(uuid) : undefined;
    }
    const { addFile } = collector;
    const linker = createLinker({ resolveUrl, addFile, warn });

    const blocks = [...blocksOfMarkdown(toPlainMarkdown(text), linker)];
    for (const media of entry.media.filter((each) => !shown.has(textIn(each.identifier)))) {
      const target = findMedia(textIn(media.identifier), media);
      if (target) blocks.push(paragraphOf(linker.attach(target)));
    }
    const createdAt = readDate(fields.creationDate, warn, { isUtc: true });
    const title = entry.title || !createdAt ? '' : dayOf(createdAt, textIn(fields.timeZone));
    const tags = [...listIn(fields.tags).map(textIn), fields.starred === true ? 'starred' : ''];
    const { id } = targets.get(entry) as NoteTarget;
    const content = await contentOf({ blocks, title, properties: propertiesOf(fields) }, linker);
    await collector.note({
      path,
      id,
      folders,
      createdAt,
      tags,
      content,
      page: shown.size > 0 ? pageIdentityOf(content, id) : undefined,
      updatedAt: readDate(fields.modifiedDate, warn, { isUtc: true }),
      isPinned: fields.isPinned === true,
    });
  };
}

export const dayOne: Format = (directory, discovery) => {
  const journals = findJsonExports(discovery, {
    app: 'Day One',
    possible: /"entries"\s*:\s*\[/,
    certain: /"metadata"\s*:\s*\{\s*"version"|"creationDate"\s*:/,
    isExport: ({ entries, metadata }) =>
      recordsIn(entries).some((each) => each.creationDate && (each.uuid ?? metadata)) ||
      (listIn(entries).length === 0 && fieldsIn(metadata).version === '1.0'),
  }).map(({ file, json }) => ({ file, entries: recordsIn(json.entries).map(entryOf) }));
  if (journals.length === 0) return;

  const directories = MEDIA_DIRECTORIES.map((name) => directoryAt(directory, name));
  discovery.reserve(directories);
  const media = directories.flatMap((each) => each?.files ?? []);
  const all = journals.flatMap(({ entries }) => entries);
  let readEntry: ReturnType<typeof createEntryReader> | undefined;
  for (const { file, entries } of journals) {
    discovery.read(file, (source, collector) => {
      readEntry ??= createEntryReader(all, media, collector);
      const read = readEntry;
      const folders = [...source.folders, stemOf(source)];
      return readEach(entries, source, collector, (entry, path) => read(entry, path, folders));
    });
  }
};
