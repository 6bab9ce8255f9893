import { createArchives } from './discovery/archives.js';
import { causeOf, listDisk } from './discovery/disk.js';
import type { Kind } from './discovery/kinds.js';
import { readLayout } from './discovery/layouts.js';
import { createPace } from './discovery/pace.js';
import { fileAt, foldersOf, type Directory, type Entry } from './discovery/tree.js';
import { readCsvFile } from './formats/csv.js';
import { createEnexReader } from './formats/enex.js';
import { readKeep } from './formats/keep.js';
import { readTextFile } from './formats/text.js';
import { createPageImporter } from './pages/import-page.js';
import type { FormatReader, Collector, SourceFile } from './format-reader.js';
import { survey, type Survey } from './scan.js';

const NAMED_AT_MOST = 20;

function toSourceFile(file: Entry, used: Set<Entry>): SourceFile {
  const { path, name, size, createdAt, modifiedAt, directory } = file;
  return {
    ...{ path, name, size, createdAt, modifiedAt },
    folders: foldersOf(directory).map((each) => (typeof each === 'string' ? each : each.name)),
    open: () => (used.add(file), file.open()),
    find(relative) {
      const found = fileAt(directory, relative);
      return found && toSourceFile(found, used);
    },
  };
}

function reportUnused(files: readonly Entry[], collector: Collector) {
  for (const { path } of files.filter(({ isChosen }) => isChosen)) {
    collector.skip(path, 'It is not in a format that Russet imports, and no note refers to it.');
  }
  const [first, ...others] = files.filter(({ isChosen }) => !isChosen);
  if (!first) return;
  const names = others.slice(0, NAMED_AT_MOST).map(({ name }) => name);
  if (others.length > names.length) names.push(`${others.length - names.length} more`);
  const more = others.length > 0 ? ` The same goes for ${names.join(', ')}.` : '';
  collector.warn(first.path, `It was left out, as it is no note and no note refers to it.${more}`);
}

/** Finds the notes in what was chosen. One bad file never stops the rest. */
export async function readSources(paths: readonly string[], collector: Collector) {
  const pace = createPace(collector.signal);
  const archives = createArchives(collector, pace);
  const used = new Set<Entry>();
  const importPage = createPageImporter(collector, used);

  async function attempt({ path }: Entry, step: () => Promise<unknown>) {
    await pace();
    try {
      await step();
    } catch (error) {
      collector.signal.throwIfAborted();
      collector.skip(path, causeOf(error));
    }
  }

  /** An archive is opened only once it is clear that no note beside it has it as an attachment. */
  async function surveyAll(tops: Iterable<Directory>): Promise<Survey[]> {
    const layout = await readLayout(tops, collector, pace);
    const found = await survey(layout, collector, pace);
    for (const directory of layout.folders) collector.folder(foldersOf(directory));
    const inner = new Set<Directory>();
    for (const [file, kind] of found.kinds) {
      if (kind === 'zip') await attempt(file, async () => inner.add(await archives.open(file)));
      else if (kind !== 'other') collector.expect(file.size);
    }
    return [found, ...(inner.size > 0 ? await surveyAll(inner) : [])];
  }

  function importOther(file: Entry, read: FormatReader, { targets }: Survey) {
    const [source, target] = [toSourceFile(file, used), targets.get(file)];
    // A reader knows folders only by their names, and nothing of the pages that link to its note.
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
    const surveys = await surveyAll([await listDisk(paths, collector, pace)]);
    const filesOf = (wanted: Kind) =>
      surveys.flatMap(({ kinds }) =>
        [...kinds.keys()].filter((file) => kinds.get(file) === wanted),
      );
    const readers: Partial<Record<Kind, FormatReader>> = {
      csv: readCsvFile,
      enex: createEnexReader(filesOf('enex').map((file) => toSourceFile(file, used))),
      keep: readKeep,
      text: readTextFile,
    };
    for (const found of surveys) {
      for (const [file, kind] of found.kinds) {
        const [page, read] = [found.pages.get(file), readers[kind]];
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
