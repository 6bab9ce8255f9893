// The first pass: which files are notes, and the ids of those that others may link to.
import type { NoteId } from '../../../shared/notes/workspace.js';
import { parseFields, findField, parseValues } from '../../../shared/richtext/front-matter.js';
import type { NoteTarget } from '../note-file/linker.js';
import { splitFile } from '../note-file/read.js';
import { causeOf } from './discovery/disk.js';
import { partsOf } from './discovery/kinds.js';
import type { Bundle, Layout } from './discovery/layouts.js';
import { createNames } from './discovery/name-lookup.js';
import type { Pace } from './discovery/pace.js';
import { fileAt, type Entry } from './discovery/tree.js';
import { readBearInfo, type BearInfo } from './pages/bundle.js';
import { FILE_NAME_KEYS } from './pages/file-name.js';
import { notionIdOf, withoutNotionId } from './pages/notion.js';
import { identityOf, readPageText, type PageKind } from './pages/page.js';
import { referencesIn, type Reference } from './pages/references.js';
import { hashOf } from './collector.js';
import type { Collector } from './format-reader.js';

/** So much text is kept for the second pass. The rest is read again. */
const KEPT_CHARACTERS = 30_000_000;

export type Page = {
  file: Entry;
  kind: PageKind;
  name: string;
  /** The one that Russet wrote in it. */
  ownId?: NoteId;
  /** Russet wrote all of it, and did not only add an id. */
  isExported: boolean;
  isNotion: boolean;
  bundle?: Bundle;
  bear?: BearInfo;
  digest: Buffer;
  references: Reference[];
  kept?: ReturnType<typeof readPageText>;
};

export async function survey({ kinds, bundles, twins }: Layout, collector: Collector, pace: Pace) {
  const names = createNames();
  const pages = new Map<Entry, Page>();
  const targets = new Map<Entry, NoteTarget>();
  const byNotionId = new Map<string | undefined, Entry>();
  let room = KEPT_CHARACTERS;

  function readPage(file: Entry, kind: PageKind): Page {
    const read = readPageText(file, kind);
    const { id: ownId, file: parts } = splitFile(kind === 'markdown' ? read.text : '');
    const { fields, yaml } = parts;
    const bundle = bundles.get(file);
    const bear = bundle && readBearInfo(bundle, (message) => collector.warn(file.path, message));
    const stem = bundle?.name ?? partsOf(file.name).stem;
    const isNotion = !fields.id && notionIdOf(file.name) !== undefined;
    const properties = parseFields(yaml);
    const aliases = [
      ...parseValues(findField(properties, 'aliases', 'alias')),
      ...parseValues(findField(properties, ...FILE_NAME_KEYS.toReversed())),
      fields.title,
      bundle?.name,
      bundle && /^#+ (.*)/.exec(read.text)?.[1],
    ];
    for (const alias of aliases) if (alias) names.addAlias(file, alias.trim());
    return {
      ...{ file, kind, bundle, bear, isNotion, ownId, isExported: fields.id !== undefined },
      name: isNotion ? withoutNotionId(stem) : stem,
      digest: hashOf([kind, bear?.identifier ?? stem, identityOf(read.text, kind)]),
      references: referencesIn(read.text, kind),
      kept: (room -= read.text.length) > 0 ? read : undefined,
    };
  }

  function locate({ file: { directory }, ...page }: Page, { to, by }: Reference) {
    const mayGuess = page.kind === 'markdown' && !page.bundle && !page.isNotion && !page.isExported;
    const found =
      by === 'name'
        ? (names.find(directory, to) ??
          // Bear names a heading after a slash.
          (page.bear && names.find(directory, to.replace(/\/[^/]*$/, ''))))
        : (fileAt(directory, to) ?? (mayGuess ? names.findOnly(directory, to) : undefined));
    // Notion may link to a database's table and export only its page.
    const file = found ?? (page.isNotion ? byNotionId.get(notionIdOf(to)) : undefined);
    return file && (twins.get(file) ?? file);
  }

  for (const [file, kind] of kinds) {
    await pace();
    try {
      if (kind === 'markdown' || kind === 'html') pages.set(file, readPage(file, kind));
      if (!bundles.has(file)) names.addFile(file, pages.has(file));
      if (notionIdOf(file.name)) byNotionId.set(notionIdOf(file.name), file);
    } catch (error) {
      collector.skip(file.path, causeOf(error));
      kinds.delete(file);
    }
  }

  /** Whether a file that a page refers to is its attachment, and no note of its own. */
  function isAttached(page: Page, file: Entry) {
    if (notionIdOf(file.name) && kinds.get(file) === 'csv') return false;
    const other = pages.get(file);
    return !other || (page.isNotion && !other.isNotion);
  }

  const attached = new Set<Entry>();
  const taken = new Set<NoteId>();
  // Of files with one id, a copy has the longer name.
  for (const page of [...pages.values()].sort((a, b) => a.name.length - b.name.length)) {
    await pace();
    const referred = page.references.flatMap((reference) => locate(page, reference) ?? []);
    const files = new Set([...referred, ...(page.bundle?.assets ?? [])]);
    const attachments = [...files].filter((file) => isAttached(page, file));
    // The same words with other pictures, or with none, are another note.
    const sizes = attachments.flatMap((file) => (kinds.get(file) === 'other' ? file.size : []));
    for (const file of attachments) attached.add(file);
    const id =
      page.ownId && !taken.has(page.ownId)
        ? page.ownId
        : collector.idFor('page', page.digest, sizes.join());
    taken.add(id);
    targets.set(page.file, { kind: 'note', id, name: page.name });
  }
  for (const file of attached) {
    if (kinds.has(file)) kinds.set(file, 'other');
    targets.delete(file);
    pages.delete(file);
  }

  for (const file of byNotionId.values()) {
    if (kinds.get(file) !== 'csv') continue;
    try {
      const { stem } = partsOf(file.name);
      const id = collector.idFor('table', stem, readPageText(file, 'markdown').text.trimEnd());
      targets.set(file, { kind: 'note', id, name: withoutNotionId(stem) });
    } catch {
      // It cannot be linked to, and its own reader will say why if it cannot be imported either.
    }
  }
  return { kinds, pages, targets, locate, byNotionId };
}

export type Survey = Awaited<ReturnType<typeof survey>>;
