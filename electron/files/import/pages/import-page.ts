import mime from 'mime';
import { isPictureName } from '../../../../shared/notes/file-names.js';
import { tryDecodeUri } from '../../../../shared/richtext/html/links.js';
import { schema } from '../../../../shared/richtext/schema.js';
import { createLinker, type FileTarget, type NoteTarget } from '../../note-file/linker.js';
import { readNoteFile, splitFile, splitNoteFile } from '../../note-file/read.js';
import { mediaNameOf } from '../discovery/kinds.js';
import { foldersOf, type Entry } from '../discovery/tree.js';
import type { Collector } from '../format-reader.js';
import type { Page, Survey } from '../scan.js';
import { fromBear } from './bundle.js';
import { withFileName } from './file-name.js';
import { readHtmlPage } from './html.js';
import { notionIdIn, readNotionMarkdown } from './notion.js';
import { appendBlocks, readPageText, type PageInput, type PageOutput } from './page.js';
import { wikiReferencesIn } from './references.js';

const ENCRYPTED = 'Encrypted Bear note.json';

async function readMarkdownPage(
  input: PageInput,
  { isNotion, bear, ownId }: Page,
): Promise<PageOutput> {
  const notion = isNotion ? readNotionMarkdown(input) : undefined;
  const text = notion?.text ?? input.text;
  // A file that the mirror gave an id reads as it does there.
  const file = ownId ? splitFile(text).file : splitNoteFile(text);
  if (bear) file.body = fromBear(file.body, input.linker);
  // Bear names a bundle after its first line, or after its date if that is empty.
  const name = bear && file.body.trim() ? '' : (bear?.title ?? input.name);
  return {
    content: await readNoteFile(file, { name, linker: input.linker }),
    createdAt: bear?.createdAt ?? notion?.createdAt ?? file.fields.created,
    updatedAt: bear?.updatedAt ?? notion?.updatedAt ?? file.fields.updated,
    isPinned: bear?.isPinned ?? file.fields.pinned,
  };
}

/** @param used is told of each file that becomes an attachment */
export function createPageImporter(collector: Collector, used: Set<Entry>) {
  const hashes = new Map<Entry, Promise<string>>();

  function store(file: Entry) {
    used.add(file);
    const hash = hashes.get(file) ?? (async () => collector.addFile(file.name, file.open()))();
    hashes.set(file, hash);
    return hash;
  }

  function nameOf(file: Entry, { isNotion }: Page) {
    try {
      return isNotion ? tryDecodeUri(mediaNameOf(file)) : mediaNameOf(file);
    } catch {
      // Storing it will fail too, and give the warning.
      return file.name;
    }
  }

  return async (page: Page, { targets, locate, byNotionId }: Survey) => {
    const { file, bear, bundle, ownId, isExported } = page;
    const warn = (message: string) => collector.warn(file.path, message);
    const { text, warnings } = page.kept ?? readPageText(file, page.kind);
    page.kept = undefined;
    warnings.forEach(warn);

    const shown = new Set<Entry>();
    function attachmentOf(each: Entry): FileTarget {
      const name = isExported ? each.name : nameOf(each, page);
      const isPicture = isExported || !mime.getType(name) ? undefined : isPictureName(name);
      return { kind: 'file', name, isPicture, store: () => (shown.add(each), store(each)) };
    }
    const targetOf = (each?: Entry) => each && (targets.get(each) ?? attachmentOf(each));
    const linker = createLinker({
      resolve: (to, by) => targetOf(locate(page, { to, by })),
      resolveUrl: (url) => (page.isNotion ? targetOf(byNotionId.get(notionIdIn(url))) : undefined),
      addFile: collector.addFile,
      warn,
    });

    const input = { text, name: page.name, linker };
    const { content, ...facts } =
      page.kind === 'html' ? await readHtmlPage(input) : await readMarkdownPage(input, page);

    // What belongs to the note, though its text does not show it, goes at the end.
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

    const isLacking = () =>
      page.references.some((reference) => isPictureName(reference.to)) && shown.size === 0;
    if (file.isChosen && isLacking()) {
      warn(
        'Only what was chosen is read. Choose its folder to get a second copy that has its pictures.',
      );
    }

    const { id } = targets.get(file) as NoteTarget;
    const updatedAt = facts.updatedAt ?? file.modifiedAt;
    // Russet, Notion and Bear name a file after its note.
    const isNamedByTitle = ownId || page.isNotion || bear;
    await collector.note({
      content: isNamedByTitle ? content : withFileName(content, page.name),
      ...{ id, updatedAt, path: file.path, hasOwnId: id === ownId },
      createdAt: facts.createdAt ?? Math.min(file.createdAt ?? Infinity, updatedAt ?? Infinity),
      folders: [...foldersOf(file.directory), ...(bear?.isArchived ? ['Archive'] : [])],
      isPinned: facts.isPinned,
      isTrashed: bear?.isTrashed,
    });
  };
}
