// The first pass over the pages. It tells notes from attachments, and gives each note its id, so that
// the second pass can link to notes that it has not read yet.
import type { NoteId } from '../../../shared/notes/workspace.js';
import { parseFields, findField, parseValues } from '../../../shared/richtext/front-matter.js';
import type { NoteTarget } from '../note-file/linker.js';
import { splitFile } from '../note-file/read.js';
import { causeOf } from './discovery/disk.js';
import { isSizeInId, splitFileName, type Kind } from './discovery/kinds.js';
import type { Bundle, Layout } from './discovery/layouts.js';
import { createNameLookup } from './discovery/name-lookup.js';
import type { Pace } from '../../../shared/workspace/scheduler.js';
import { fileAt, upFrom, type TreeFile } from './discovery/tree.js';
import { readBearInfo, type BearInfo } from './pages/bundle.js';
import { FILE_NAME_KEYS } from './pages/file-name.js';
import { notionIdIn, notionIdOf, withoutNotionId } from './pages/notion.js';
import { identityOf, readPageText, rewritePage, type PageKind } from './pages/page.js';
import { referencesIn, spacedReferencesIn, type Reference } from './pages/references.js';
import { firstIdFor, hashOf } from './collector.js';
import type { Collector, PageFiles, PageIdentity, ProposedPage } from './format-reader.js';
import type { PageOptions } from './format.js';

/** This much text is cached for the second pass. The rest is read again. */
const MAX_CACHED_CHARACTERS = 30_000_000;

const shortHashOf = (parts: readonly (string | Uint8Array)[]) =>
  hashOf(parts).toString('base64', 0, 9);

export type Page = {
  file: TreeFile;
  kind: PageKind;
  name: string;
  /** The id that Russet wrote in the file. */
  ownId?: NoteId;
  /** Russet wrote the whole file. False if Russet only added an id to another program's file. */
  isExported: boolean;
  isNotion: boolean;
  options: PageOptions;
  bundle?: Bundle;
  bear?: BearInfo;
  digest: Buffer;
  references: Reference[];
  /** More of them, in spellings that have no part in the page's id. */
  spacedReferences: Reference[];
  /** It has one if it refers to anything but notes. */
  identity?: PageIdentity;
  cachedText?: { text: string; warnings: string[] };
};

export type PageScan = {
  /** The layout's kinds, with each file that is an attachment changed to 'other'. */
  kinds: Map<TreeFile, Kind>;
  /** The pages that are notes. */
  pages: Map<TreeFile, Page>;
  /** The note that each page and each Notion table will become. */
  targets: Map<TreeFile, NoteTarget>;
  /** The file that a reference in a page leads to. */
  locate: (page: Page, reference: Reference) => TreeFile | undefined;
  /** Files by their ids in Notion or Bear. */
  byAppId: Map<string | undefined, TreeFile>;
};

export async function scanPages(
  { kinds, pageOptions, bundles, supersededBy }: Layout,
  collector: Collector,
  pace: Pace,
): Promise<PageScan> {
  const names = createNameLookup();
  const pages = new Map<TreeFile, Page>();
  const targets = new Map<TreeFile, NoteTarget>();
  const byAppId = new Map<string | undefined, TreeFile>();
  let charactersRead = 0;

  function readPage(file: TreeFile, kind: PageKind): Page {
    const options = pageOptions.get(file) ?? {};
    const written = readPageText(file, kind);
    const read = rewritePage(written, options);
    const { id: ownId, file: parts } = splitFile(kind === 'markdown' ? read.text : '');
    const { fields, yaml } = parts;
    const bundle = bundles.get(file);
    const bear = bundle && readBearInfo(bundle, (message) => collector.warn(file.path, message));
    const stem = bundle?.name ?? splitFileName(file.name).stem;
    const isNotion = !fields.id && notionIdOf(file.name) !== undefined;
    const properties = parseFields(yaml);
    const aliases = [
      ...parseValues(findField(properties, 'aliases', 'alias')),
      ...parseValues(findField(properties, ...FILE_NAME_KEYS.toReversed())),
      fields.title,
      options.name,
      bundle?.name,
      bundle && /^#+ (.*)/.exec(read.text)?.[1],
    ];
    for (const alias of aliases) if (alias) names.addAlias(file, alias.trim());
    const digest = hashOf([kind, bear?.identifier ?? stem, identityOf(written.text, kind)]);
    const references = referencesIn(read.text, kind);
    charactersRead += read.text.length;
    return {
      file,
      kind,
      options,
      bundle,
      bear,
      isNotion,
      ownId,
      isExported: fields.id !== undefined,
      name: options.name ?? (isNotion ? withoutNotionId(stem) : stem),
      digest,
      references,
      spacedReferences: kind === 'markdown' ? spacedReferencesIn(read.text) : [],
      cachedText: charactersRead < MAX_CACHED_CHARACTERS ? read : undefined,
    };
  }

  function locateByName({ file: { directory }, bear }: Page, name: string) {
    const found = names.find(directory, name);
    if (found || !bear) return found;
    // Bear names a heading after a slash.
    return names.find(directory, name.replace(/\/[^/]*$/, ''));
  }

  /** A path such as `/img/a.png` starts at the top of a site or vault, which may lie in what was chosen. */
  function locateFromTop({ file: { directory } }: Page, path: string) {
    const found = [...upFrom(directory)].map((each) => fileAt(each, path)).findLast(Boolean);
    return found ?? names.findUnambiguous(directory, path);
  }

  function locateByPath(page: Page, path: string) {
    if (path.startsWith('/')) return locateFromTop(page, path.slice(1));
    const { directory } = page.file;
    const found = fileAt(directory, path);
    const mayGuess = page.kind === 'markdown' && !page.bundle && !page.isNotion && !page.isExported;
    if (found || !mayGuess) return found;
    return names.findUnambiguous(directory, path);
  }

  function locate(page: Page, { to, by }: Reference) {
    const found = by === 'name' ? locateByName(page, to) : locateByPath(page, to);
    // Notion may link to a database's table and export only its page.
    const file =
      found ?? (page.isNotion ? byAppId.get(notionIdOf(to) ?? notionIdIn(to)) : undefined);
    return file && (supersededBy.get(file) ?? file);
  }

  for (const [file, kind] of kinds) {
    await pace();
    try {
      if (kind === 'markdown' || kind === 'html') pages.set(file, readPage(file, kind));
      if (!bundles.has(file)) names.addFile(file, pages.has(file));
      const appId = notionIdOf(file.name) ?? pages.get(file)?.bear?.identifier;
      if (appId) byAppId.set(appId, file);
    } catch (error) {
      collector.skip(file.path, causeOf(error));
      kinds.delete(file);
    }
  }

  /** Whether a file that a page refers to is its attachment, and no note of its own. */
  function isAttached(page: Page, file: TreeFile) {
    if (notionIdOf(file.name) && kinds.get(file) === 'csv') return false;
    const other = pages.get(file);
    return !other || (page.isNotion && !other.isNotion);
  }

  function attachmentsOf(page: Page, references: readonly Reference[]) {
    const referred = references.flatMap((reference) => locate(page, reference) ?? []);
    const files = new Set([...referred, ...(page.bundle?.assets ?? [])]);
    return [...files].filter((file) => isAttached(page, file));
  }

  function identify(page: Page): PageIdentity | undefined {
    const found = [
      ...[...page.references, ...page.spacedReferences].map((each) => ({
        name: each.to,
        file: locate(page, each),
      })),
      ...(page.bundle?.assets ?? []).map((file) => ({ name: file.name, file })),
    ].filter(({ file }) => !file || isAttached(page, file));
    if (found.length === 0) return undefined;
    const files: PageFiles = Object.fromEntries(
      found.flatMap(({ name, file }) => (file ? [[shortHashOf([name]), signOf(file)]] : [])),
    );
    return { bareId: firstIdFor('page', page.digest, ''), files };
  }

  /** Enough to tell two pictures apart. Text has none, as its bytes depend on how it was saved. */
  function signOf(file: TreeFile) {
    try {
      const parts = isSizeInId(file, kinds.get(file)) ? [String(file.size), file.head()] : [];
      return shortHashOf(parts);
    } catch {
      // Storing it will fail too, and give the warning.
      return '';
    }
  }

  const proposed = new Map<NoteTarget, ProposedPage>();
  const attached = new Set<TreeFile>();
  const taken = new Set<NoteId>();
  // Where several files have the same id, the file with the shortest name keeps the id, since a
  // copy usually has a longer name.
  for (const page of [...pages.values()].sort((a, b) => a.name.length - b.name.length)) {
    await pace();
    // The attachments' sizes go into the id: the same text with other pictures is another note.
    // Format 1's first release followed only these references, and its ids have to stay.
    const inId = page.references.filter(({ to, by }) => by === 'name' || !to.startsWith('/'));
    const sizes = attachmentsOf(page, inId).flatMap((file) =>
      isSizeInId(file, kinds.get(file)) ? file.size : [],
    );
    const attachments = attachmentsOf(page, [...page.references, ...page.spacedReferences]);
    for (const file of attachments) attached.add(file);
    const id =
      page.ownId && !taken.has(page.ownId)
        ? page.ownId
        : collector.idFor('page', page.digest, sizes.join());
    taken.add(id);
    const target: NoteTarget = { kind: 'note', id, name: page.name };
    targets.set(page.file, target);
    page.identity = identify(page);
    if (page.identity) proposed.set(target, { ...page.identity, id, hasOwnId: id === page.ownId });
  }
  const ids = proposed.size > 0 ? await collector.chooseIds([...proposed.values()]) : [];
  for (const [at, target] of [...proposed.keys()].entries()) target.id = ids[at] as NoteId;
  for (const file of attached) {
    if (kinds.has(file)) kinds.set(file, 'other');
    targets.delete(file);
    pages.delete(file);
  }

  for (const file of byAppId.values()) {
    if (kinds.get(file) !== 'csv') continue;
    try {
      const { stem } = splitFileName(file.name);
      const id = collector.idFor('table', stem, readPageText(file, 'markdown').text.trimEnd());
      targets.set(file, { kind: 'note', id, name: withoutNotionId(stem) });
    } catch {
      // Pages cannot link to this table. If it cannot be imported either, the CSV reader reports
      // why.
    }
  }
  return { kinds, pages, targets, locate, byAppId };
}
