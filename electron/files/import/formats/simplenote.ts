// Simplenote's export: source/notes.json has every note, and a text file beside `source` repeats each.
import { nestItems, type BlockOrItem } from '../../../../shared/richtext/html/lists.js';
import { schema } from '../../../../shared/richtext/schema.js';
import { readDate } from '../../note-file/dates.js';
import { createLinker, type Linker, type NoteTarget } from '../../note-file/linker.js';
import { directoryAt, type Directory, type TreeFile } from '../discovery/tree.js';
import type { Collector, SourceFile } from '../format-reader.js';
import type { Format } from '../format.js';
import { peekText } from '../pages/page.js';
import { paragraphOf } from './blocks.js';
import { findJsonExports, listIn, recordsIn, textIn, type Fields } from './json-export.js';
import { blocksOfMarkdown, contentOf, MISSING_NOTE, readEach, requireNoteSize } from './records.js';

const LIST_KEY = /"(activeNotes|trashedNotes)"\s*:\s*\[/;
const NOTE_URL = /^simplenote:\/\/note\/(.+)/;
const NOTE_LINK = /(\[[^[\]\n]*\]\(simplenote:\/\/note\/[\w-]+\))/;
const TASK = /^\s*[-*] \[([ xX])\](?: |$)/;
/** What a note's text file has after the note. */
const TAG_LINES = /\n\nTags:\n(?: {2}.*\n?)*$/;
const NAME_LENGTH = 40;

function notesIn(json: Fields) {
  return ['activeNotes', 'trashedNotes'].flatMap((list) =>
    recordsIn(json[list]).map((fields) => {
      const text = textIn(fields.content);
      const title = /\S.*/.exec(text)?.[0].trim() ?? '';
      const tags = listIn(fields.tags).map(textIn);
      return { fields, text, title, tags, isTrashed: list === 'trashedNotes' };
    }),
  );
}
type Note = ReturnType<typeof notesIn>[number];

/** The id that a note's text file gets as plain text, so that no note arrives both ways. */
function idOf({ title, text, tags }: Note, collector: Collector) {
  const name = title.replace(/[/?<>\\:*|"]|[. ]+$/g, '').slice(0, NAME_LENGTH);
  const body = tags.length > 0 ? `${text}\n\nTags:\n  ${tags.join(', ')}` : text;
  return collector.idFor('text', name.trim().normalize().replace(/\s+/g, ' '), body.trimEnd());
}

/** A note that is not in Markdown has checklists and links to notes. All else is as written. */
function blocksOfText(text: string, linker: Linker) {
  function paragraphWithLinks(line: string) {
    // Splitting keeps the links, at the odd places.
    const nodes = line.split(NOTE_LINK).flatMap((part, at) => {
      if (at % 2 === 1) return blocksOfMarkdown(part, linker)[0]?.children ?? [];
      return part ? schema.text(part) : [];
    });
    return paragraphOf(nodes);
  }
  const blocks: BlockOrItem[] = [];
  for (const line of text.split('\n')) {
    const [marker, box] = TASK.exec(line) ?? [];
    if (!marker) {
      blocks.push(paragraphWithLinks(line));
      continue;
    }
    const content = paragraphWithLinks(line.slice(marker.length));
    const level = /^\s*/.exec(line)?.[0].length ?? 0;
    blocks.push({ level, number: null, checked: box !== ' ', blocks: [content] });
  }
  return nestItems(blocks);
}

async function readNotes(found: readonly Note[], file: SourceFile, collector: Collector) {
  const notes = found.map((note) => ({ ...note, id: idOf(note, collector) }));
  const targets = new Map<string, NoteTarget>();
  for (const { fields, id, title } of notes) {
    targets.set(textIn(fields.id), { kind: 'note', id, name: title });
  }

  await readEach(notes, file, collector, async ({ fields, id, text, tags, isTrashed }, path) => {
    requireNoteSize(text);
    const warn = (message: string) => collector.warn(path, message);
    function resolveUrl(url: string) {
      const key = NOTE_URL.exec(url)?.[1];
      if (key && !targets.has(key)) warn(MISSING_NOTE);
      return key ? targets.get(key) : undefined;
    }
    const { addFile } = collector;
    const linker = createLinker({ resolveUrl, addFile, warn });
    const systemTags = listIn(fields.systemTags);
    const has = (flag: string) => fields[flag] === true || systemTags.includes(flag);
    const blocks = has('markdown') ? blocksOfMarkdown(text, linker) : blocksOfText(text, linker);
    const properties = { published: textIn(fields.publicURL) };
    await collector.note({
      path,
      id,
      isTrashed,
      folders: file.folders,
      createdAt: readDate(fields.creationDate, warn, { isUtc: true }),
      updatedAt: readDate(fields.lastModified, warn, { isUtc: true }),
      isPinned: has('pinned'),
      tags,
      content: await contentOf({ blocks, properties }, linker),
    });
  });
}

/** The text files in a directory and its `trash` that only repeat one of the notes. */
function copiesIn(top: Directory, notes: readonly Note[]) {
  const texts = new Set(notes.map(({ text }) => text.trim()));
  function isCopy(file: TreeFile) {
    const text = peekText(file);
    const isUnread = text === '' && file.size > 0;
    return !isUnread && [text, text.replace(TAG_LINES, '')].some((each) => texts.has(each.trim()));
  }
  const files = [...top.files, ...(directoryAt(top, 'trash')?.files ?? [])];
  return files.filter((file) => /\.txt$/i.test(file.name) && isCopy(file));
}

export const simplenote: Format = (directory, discovery) => {
  const exports = findJsonExports(discovery, {
    app: 'Simplenote',
    possible: LIST_KEY,
    certain: LIST_KEY,
    isExport: (json) => Array.isArray(json.activeNotes ?? json.trashedNotes),
  });
  for (const { file, json } of exports) {
    const notes = notesIn(json);
    const top = (directory.name === 'source' && directory.parent) || directory;
    if (top !== directory) directory.folder = undefined;
    discovery.ignore(copiesIn(top, notes));
    discovery.read(file, (source, collector) => readNotes(notes, source, collector));
  }
};
