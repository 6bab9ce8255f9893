import mime from 'mime';
import { isPictureName } from '../../../../shared/richtext/attached-files.js';
import { tryDecodeUri } from '../../../../shared/richtext/html/links.js';
import { schema } from '../../../../shared/richtext/schema.js';
import { readHints } from '../../note-file/fields.js';
import { createLinker, type FileTarget, type NoteTarget } from '../../note-file/linker.js';
import { readNoteFile, splitFile, splitNoteFile } from '../../note-file/read.js';
import { checkTagField } from '../../note-file/tags.js';
import { mediaNameOf } from '../discovery/kinds.js';
import { foldersOf, type TreeFile } from '../discovery/tree.js';
import type { Collector, FoundNote } from '../format-reader.js';
import type { Page, PageScan } from '../scan.js';
import { fromBear, parseBearUrl } from './bundle.js';
import { splitEvernotePage } from './evernote-html.js';
import { withFileName } from './file-name.js';
import { readHtmlPage } from './html.js';
import { notionIdIn, readNotionMarkdown } from './notion.js';
import {
  appendBlocks,
  readPageText,
  rewritePage,
  type PageInput,
  type PageOutput,
} from './page.js';
import { wikiReferencesIn } from './references.js';
import { withTabIndents } from './tab-indents.js';

const ENCRYPTED = 'Encrypted Bear note.json';

/** One note of a page. `neighbours` are all the notes in its file by title, if it has several. */
type Part = Pick<FoundNote, 'path' | 'page' | 'formerId'> & {
  text: string;
  self: NoteTarget;
  neighbours?: ReadonlyMap<string, NoteTarget>;
};

async function readMarkdownPage(
  input: PageInput,
  { isNotion, bear, ownId }: Page,
): Promise<PageOutput> {
  const notion = isNotion ? readNotionMarkdown(input) : undefined;
  const text = notion?.text ?? input.text;
  // If the mirror only added an id to the file, it is read the way the mirror reads it.
  const file = ownId ? splitFile(text).file : splitNoteFile(text);
  if (!file.fields.id) {
    // The fields have been read already. This is for the warnings.
    readHints(file.yaml, input.linker.warn);
    checkTagField(file.yaml, input.linker.warn);
  }
  if (!ownId) file.body = withTabIndents(file.body);
  if (bear) file.body = fromBear(file.body, input.linker);
  // Bear names a bundle after its first line, or after its date if that is empty.
  const name = bear && file.body.trim() ? '' : (bear?.title ?? input.name);
  return {
    content: await readNoteFile(file, { name, linker: input.linker }),
    createdAt: bear?.createdAt ?? notion?.createdAt ?? file.fields.created,
    updatedAt: bear?.updatedAt ?? notion?.updatedAt ?? file.fields.updated,
    isPinned: bear?.isPinned ?? file.fields.pinned,
    isTrashed: bear?.isTrashed,
    isArchived: bear?.isArchived,
  };
}

export function createPageImporter(collector: Collector) {
  const hashes = new Map<TreeFile, Promise<string>>();

  /**
   * This is async so that a file that cannot be opened gives a rejected promise, which `store`
   * caches like any other result.
   */
  const storeAnew = async (file: TreeFile) => collector.addFile(file.name, file.open());

  function store(file: TreeFile) {
    const hash = hashes.get(file) ?? storeAnew(file);
    hashes.set(file, hash);
    return hash;
  }

  function nameOf(file: TreeFile, { isNotion }: Page) {
    try {
      return isNotion ? tryDecodeUri(mediaNameOf(file)) : mediaNameOf(file);
    } catch {
      // Storing it will fail too, and give the warning.
      return file.name;
    }
  }

  async function importNote(page: Page, { targets, locate, byAppId }: PageScan, part: Part) {
    const { file, bear, bundle, ownId, isExported } = page;
    const { text, self, neighbours, ...identity } = part;
    const warn = (message: string) => collector.warn(part.path, message);

    const shown = new Set<TreeFile>();
    function attachmentOf(each: TreeFile): FileTarget {
      const name = isExported ? each.name : nameOf(each, page);
      const isPicture = isExported || !mime.getType(name) ? undefined : isPictureName(name);
      return {
        kind: 'file',
        name,
        isPicture,
        store() {
          shown.add(each);
          return store(each);
        },
      };
    }
    const targetOf = (each?: TreeFile) => each && (targets.get(each) ?? attachmentOf(each));
    function locateUrl(url: string) {
      const { id, title } = page.isNotion ? { id: notionIdIn(url) } : parseBearUrl(url);
      return byAppId.get(id) ?? (title ? locate(page, { to: title, by: 'name' }) : undefined);
    }
    const linker = createLinker({
      self,
      resolve: (to, by) =>
        (by === 'name' ? neighbours?.get(to) : undefined) ?? targetOf(locate(page, { to, by })),
      resolveUrl: (url) => targetOf(locateUrl(url)),
      addFile: collector.addFile,
      warn,
    });

    const input = { text, name: self.name, fileName: page.name, linker };
    const { content, ...facts } =
      page.kind === 'html' ? await readHtmlPage(input) : await readMarkdownPage(input, page);

    // Attachments that only the front matter or the bundle has are added at the end of the note.
    const inFields = wikiReferencesIn(isExported ? '' : (content.yaml ?? '')).flatMap(
      (reference) => locate(page, reference) ?? [],
    );
    const rest = [...new Set([...(bundle?.assets ?? []), ...inFields])]
      .filter((each) => !shown.has(each) && !targets.has(each))
      .map(attachmentOf);
    if (bear?.isEncrypted && bundle?.info) {
      rest.push({ ...attachmentOf(bundle.info), name: ENCRYPTED });
      warn('It is encrypted, so it was kept as an attachment. Unlock it in Bear and export again.');
    }
    if (rest.length > 0 && content.mode === 'richtext') {
      const blocks = rest.map((each) => schema.node('paragraph', null, linker.attach(each)));
      const stored = await linker.finish(schema.node('doc', null, blocks));
      content.doc = appendBlocks(content.doc, stored.children);
    }

    const lacksPictures = () =>
      page.references.some((reference) => isPictureName(reference.to)) && shown.size === 0;
    if (file.isChosen && lacksPictures()) {
      warn('Only what was chosen is read. Choose its folder to give the note its pictures.');
    }

    const { id } = self;
    const updatedAt = facts.updatedAt ?? file.modifiedAt;
    // Russet, Notion and Bear name a file after its note.
    const isNamedByTitle = ownId || page.isNotion || bear || facts.isNameRedundant || neighbours;
    await collector.note({
      content: isNamedByTitle ? content : withFileName(content, page.name),
      id,
      updatedAt,
      ...identity,
      hasOwnId: id === ownId,
      createdAt: facts.createdAt ?? Math.min(file.createdAt ?? Infinity, updatedAt ?? Infinity),
      folders: [...foldersOf(file.directory), ...(facts.isArchived ? ['Archive'] : [])],
      tags: facts.tags,
      isPinned: facts.isPinned,
      isTrashed: facts.isTrashed,
      ...page.options.facts,
    });
  }

  /** The notes in a page. Only Evernote puts more than one in a file. */
  function partsOf({ file, kind, identity }: Page, text: string, whole: NoteTarget): Part[] {
    const pieces = kind === 'html' ? splitEvernotePage(text) : [];
    if (pieces.length === 0) return [{ text, self: whole, path: file.path, page: identity }];
    const neighbours = new Map<string, NoteTarget>();
    return pieces.map((piece, at) => {
      const id = collector.idFor('evernote page', ...piece.identity);
      const self: NoteTarget = { kind: 'note', id, name: piece.name };
      if (!neighbours.has(piece.name)) neighbours.set(piece.name, self);
      const page = identity && { bareId: id, files: identity.files };
      const path = `${file.path}, note ${at + 1}`;
      return { text: piece.text, self, neighbours, path, page, formerId: whole.id };
    });
  }

  return async (page: Page, scan: PageScan) => {
    const { file } = page;
    const { text, warnings } =
      page.cachedText ?? rewritePage(readPageText(file, page.kind), page.options);
    page.cachedText = undefined;
    for (const message of warnings) collector.warn(file.path, message);
    for (const part of partsOf(page, text, scan.targets.get(file) as NoteTarget)) {
      await importNote(page, scan, part);
    }
  };
}
