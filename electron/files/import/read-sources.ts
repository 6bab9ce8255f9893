// The reading side of an import, in order: list what was chosen as a tree, recognise the layouts of
// other programs' exports, scan the pages for ids and references, and then read each note. Archives
// that are found on the way go through the first three steps too.
import { createArchives } from './discovery/archives.js';
import { causeOf, listDisk } from './discovery/disk.js';
import type { Kind } from './discovery/kinds.js';
import { readLayout } from './discovery/layouts.js';
import { fileAt, foldersOf, type Directory, type TreeFile } from './discovery/tree.js';
import { readCsvFile } from './formats/csv.js';
import { createEnexReader } from './formats/enex.js';
import { readKeep } from './formats/keep.js';
import { readTextFile } from './formats/text.js';
import { createPageImporter } from './pages/import-page.js';
import type { FormatReader, Collector, SourceFile } from './format-reader.js';
import { scanPages, type PageScan } from './scan.js';

const MAX_NAMES_IN_WARNING = 20;

function toSourceFile(file: TreeFile, used: Set<TreeFile>): SourceFile {
  const { path, name, size, createdAt, modifiedAt, directory } = file;
  return {
    path,
    name,
    size,
    createdAt,
    modifiedAt,
    folders: foldersOf(directory).map((each) => (typeof each === 'string' ? each : each.name)),
    open() {
      used.add(file);
      return file.open();
    },
    find(relative) {
      const found = fileAt(directory, relative);
      return found && toSourceFile(found, used);
    },
  };
}

function reportUnused(files: readonly TreeFile[], collector: Collector) {
  for (const { path } of files.filter(({ isChosen }) => isChosen)) {
    collector.skip(path, 'It is not in a format that Russet imports, and no note refers to it.');
  }
  const [first, ...others] = files.filter(({ isChosen }) => !isChosen);
  if (!first) return;
  const names = others.slice(0, MAX_NAMES_IN_WARNING).map(({ name }) => name);
  if (others.length > names.length) names.push(`${others.length - names.length} more`);
  const more = others.length > 0 ? ` The same goes for ${names.join(', ')}.` : '';
  collector.warn(first.path, `It was left out, as it is no note and no note refers to it.${more}`);
}

/** Finds the notes in what was chosen. One bad file never stops the rest. */
export async function readSources(paths: readonly string[], collector: Collector) {
  const pace = collector.pace;
  const archives = createArchives(collector, pace);
  /** The files that were opened as a note or an attachment. The report names the others. */
  const used = new Set<TreeFile>();
  const importPage = createPageImporter(collector, used);

  async function attempt({ path }: TreeFile, step: () => Promise<unknown>) {
    await pace();
    try {
      await step();
    } catch (error) {
      collector.signal.throwIfAborted();
      collector.skip(path, causeOf(error));
    }
  }

  /**
   * Scans these directories, and then the archives in them. Archives come last because a zip that
   * is a note's attachment must not be unpacked, and only the scan shows which zips those are.
   */
  async function scanAll(tops: Iterable<Directory>): Promise<PageScan[]> {
    const layout = await readLayout(tops, collector, pace);
    const found = await scanPages(layout, collector, pace);
    for (const directory of layout.folders) collector.folder(foldersOf(directory));
    const inner = new Set<Directory>();
    for (const [file, kind] of found.kinds) {
      if (kind === 'zip') await attempt(file, async () => inner.add(await archives.open(file)));
      else if (kind !== 'other') collector.expect(file.size);
    }
    return [found, ...(inner.size > 0 ? await scanAll(inner) : [])];
  }

  function importOther(file: TreeFile, read: FormatReader, { targets }: PageScan) {
    const source = toSourceFile(file, used);
    // Of these files, only a Notion table has a target. Pages link to such a table, so the scan has
    // already chosen its note's id and name.
    const target = targets.get(file);
    // A reader knows folders only by their names, so their ids and icons are put back here.
    const note: Collector['note'] = (found) =>
      collector.note({
        ...found,
        id: target?.id ?? found.id,
        folders: [...foldersOf(file.directory), ...found.folders.slice(source.folders.length)],
      });
    return read(target ? { ...source, name: `${target.name}.csv` } : source, {
      ...collector,
      note,
    });
  }

  try {
    const scans = await scanAll([await listDisk(paths, collector, pace)]);
    const filesOf = (wanted: Kind) =>
      scans.flatMap(({ kinds }) => [...kinds.keys()].filter((file) => kinds.get(file) === wanted));
    const readers: Partial<Record<Kind, FormatReader>> = {
      csv: readCsvFile,
      enex: createEnexReader(filesOf('enex').map((file) => toSourceFile(file, used))),
      keep: readKeep,
      text: readTextFile,
    };
    for (const found of scans) {
      for (const [file, kind] of found.kinds) {
        const page = found.pages.get(file);
        const read = readers[kind];
        if (read) await attempt(file, () => importOther(file, read, found));
        if (!page) continue;
        collector.advance(file.size);
        await attempt(file, () => importPage(page, found));
      }
    }
    const unused = filesOf('other').filter((file) => !used.has(file));
    reportUnused(unused, collector);
  } finally {
    archives.close();
  }
}
