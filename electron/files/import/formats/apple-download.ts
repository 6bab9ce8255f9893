// The notes in Apple's "copy of your data", from privacy.apple.com:
//
//   iCloud Notes/Notes Details.csv
//   iCloud Notes/Notes/<folder>/<title>/<title>.txt       with the note's attachments beside it
//   iCloud Notes/Recently Deleted/<title>/<title>.txt
//
// Notes with one title share a directory. Their files' names end in a number or a time.
import { parseDate } from '../../note-file/dates.js';
import { createLinker } from '../../note-file/linker.js';
import { titleKey, withTitle } from '../../note-file/titles.js';
import { causeOf } from '../discovery/disk.js';
import { mediaNameOf, splitFileName } from '../discovery/kinds.js';
import { filesUnder, type Directory, type TreeFile } from '../discovery/tree.js';
import type { Collector, SourceFile } from '../format-reader.js';
import type { Discovery, Format } from '../format.js';
import { pageIdentityOf } from '../page-identity.js';
import { readDetails, type Details } from './apple-download/details.js';
import { readBlocks } from './apple-download/text.js';
import { documentOf, paragraphOf } from './blocks.js';
import { readWholeFile, requireLength, stemOf } from './whole-file.js';

const TOP = /^iCloud Notes( Part \d+ of \d+| \d+)?$/;
const DETAILS = /^Notes Details\.csv$/i;
const SHARING_LIST = /^(Shared|Subscribed) Notes Info\.csv$/i;
/** A row of the details in any language: two dates, and three words for yes or no. */
const DETAILS_ROW = /(,\d\d-\d\d-\d{4} \d\d:\d\d:\d\d){2}(,[^,\d\n]+){3},/;
const TRASH = 'Recently Deleted';
/** What follows the title in a note's file name. The group is a time. */
const SUFFIX = /^(?:-(\d{4}-\d\d-\d\dT[\d_:-]+Z))?(?:-\d+)?$/;

/** A title's directory. Its notes take their attachments from the list, in order. */
type Group = { directory: Directory; texts: TreeFile[]; attachments: TreeFile[] };

const suffixOf = ({ name, directory }: TreeFile) => {
  const { stem } = splitFileName(name);
  return stem.startsWith(directory.name) ? SUFFIX.exec(stem.slice(directory.name.length)) : null;
};

/** `Attachment.png` comes before `Attachment-1.jpeg`, and `-9` before `-10`. */
const inOrder = (files: readonly TreeFile[]) =>
  files.toSorted((a, b) =>
    splitFileName(a.name).stem.localeCompare(splitFileName(b.name).stem, 'en', { numeric: true }),
  );

function groupsIn(directory: Directory, depth = 1): Group[] {
  const inner = directory.directories.map((each) => groupsIn(each, depth + 1));
  const all = directory.files.filter(({ name }) => /\.txt$/i.test(name));
  // A long title may be cut short in one name and not in the other.
  const texts = all.length === 1 && depth > 1 ? all : all.filter(suffixOf);
  if (texts.length === 0) return inner.flat();
  const attachments = [
    ...directory.files.filter((file) => !texts.includes(file)),
    ...directory.directories.filter((_, at) => inner[at]?.length === 0).flatMap(filesUnder),
  ];
  return [{ directory, texts: inOrder(texts), attachments: inOrder(attachments) }, ...inner.flat()];
}

/** Takes the note's row from those of its title. */
function takeDetails(file: TreeFile, rows: Details[], isTrashed: boolean): Details {
  const time = parseDate(suffixOf(file)?.[1]?.replaceAll('_', ':'));
  const alike = rows.filter((row) => row.isTrashed === isTrashed);
  const dated = rows.filter((row) => time && [row.createdAt, row.updatedAt].includes(time));
  const [best] = [dated, alike, rows].filter((each) => each.length > 0);
  const row = best?.[0];
  if (row) rows.splice(rows.indexOf(row), 1);
  const warnings = [...(row?.warnings ?? [])];
  if (!row && !isTrashed) warnings.push('The download’s details lack its dates and pin.');
  if (best && best.length > 1) {
    warnings.push('Other notes have its title, so it may have the dates and pin of one of them.');
  }
  return {
    ...row,
    createdAt: row?.createdAt ?? time,
    isTrashed: isTrashed || row?.isTrashed,
    warnings,
  };
}

async function readNote(
  source: SourceFile,
  { directory, texts, attachments }: Group,
  { warnings, ...details }: Details,
  collector: Collector,
) {
  const warn = (message: string) => collector.warn(source.path, message);
  const text = await readWholeFile(source, collector);
  requireLength(text.length);
  const isLast = texts.at(-1)?.path === source.path;
  for (const message of warnings) warn(message);
  if (isLast && texts.length > 1 && filesUnder(directory).length > texts.length) {
    warn('Notes with its title share their attachments’ folder, so some may be in the wrong one.');
  }

  const linker = createLinker({ addFile: collector.addFile, warn });
  function attach(file: TreeFile) {
    const name = mediaNameOf(file);
    return linker.attach({ kind: 'file', name, store: () => collector.addFile(name, file.open()) });
  }
  let missing = 0;
  let placed = 0;
  const blocks = readBlocks(text.trimEnd(), () => {
    const file = attachments.shift();
    if (file) placed += 1;
    else missing += 1;
    return file ? [attach(file)] : [];
  });
  if (missing > 0) {
    const others = placed > 0 ? ' The others may be in the wrong places.' : '';
    warn(
      `Apple’s download lacks ${missing} of its tables, tags, drawings or attachments.${others}`,
    );
  }
  const rest = isLast ? attachments.splice(0).map(attach).map(paragraphOf) : [];
  const doc = await linker.finish(documentOf([...blocks, ...rest]));

  const titled = doc.textContent.trim() ? doc : withTitle(doc, directory.name);
  const content = { mode: 'richtext', doc: titled } as const;
  // The id that the file has as plain text, which is how an earlier release imported it.
  const id = collector.idFor('text', stemOf(source), text.trimEnd());
  await collector.note({
    ...details,
    path: source.path,
    id,
    content,
    page: pageIdentityOf(content, id),
    folders: source.folders,
    updatedAt: details.updatedAt ?? details.createdAt ?? source.modifiedAt,
  });
}

function detailsIn(index: TreeFile | undefined, warn: Discovery['warn']) {
  try {
    if (index) return readDetails(index);
  } catch (error) {
    warn(index?.path ?? '', `The notes’ dates and pins were left out. ${causeOf(error)}`);
  }
  return new Map<string, Details[]>();
}

export const appleDownload: Format = (top, { files, startOf, read, reserve, ignore, warn }) => {
  const sheets = files().filter(({ name }) => /\.csv$/i.test(name));
  const index = sheets.find((file) => DETAILS.test(file.name) || DETAILS_ROW.test(startOf(file)));
  const sections = top.directories;
  // Only one part of a large download has the details.
  const isPart = TOP.test(top.name) && sections.some(({ name }) => ['Notes', TRASH].includes(name));
  if (!index && !isPart) return;
  const groups = new Map(sections.map((section) => [section, groupsIn(section)]));
  if ([...groups.values()].flat().length === 0) return;

  const details = detailsIn(index, warn);
  const rowsOf = ({ directory }: Group) => details.get(titleKey(directory.name)) ?? [];
  function isTrash(section: Directory) {
    const rows =
      groups
        .get(section)
        ?.map(rowsOf)
        .filter((each) => each.length > 0) ?? [];
    const areAllDeleted =
      rows.length > 0 && rows.every((each) => each.some((row) => row.isTrashed));
    return section.name === TRASH || (section.name !== 'Notes' && areAllDeleted);
  }
  const live = sections.filter((section) => !isTrash(section));
  const isTranslated = index !== undefined && !DETAILS.test(index.name);

  top.folder = undefined;
  const isSharingList = (file: TreeFile) =>
    SHARING_LIST.test(file.name) || /Permission:READ_|; Email:/.test(startOf(file));
  ignore([index, ...sheets.filter(isSharingList)]);
  for (const [section, inside] of groups) {
    const isTrashed = !live.includes(section);
    if (isTrashed || section.name === 'Notes' || (isTranslated && live.length === 1)) {
      section.folder = undefined;
    }
    const parents = new Set(inside.map(({ directory }) => directory.parent));
    for (const group of inside) {
      // A folder may have the name of a note beside it.
      if (!parents.has(group.directory)) group.directory.folder = undefined;
      reserve(group.attachments);
      for (const file of group.texts) {
        const own = takeDetails(file, rowsOf(group), isTrashed);
        read(file, (source, collector) => readNote(source, group, own, collector));
      }
    }
  }
};
