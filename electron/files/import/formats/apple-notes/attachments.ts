// Decides which files stand for an attachment.
import { splitExtension } from '../../../../../shared/notes/file-names.js';
import { mediaNameOf } from '../../discovery/kinds.js';
import { upFrom, type Directory, type TreeFile } from '../../discovery/tree.js';
import type { NoteStore, Row } from './database.js';
import { indexFiles } from './files.js';
import { readPageIds } from './mergeable-data.js';

const DRAWING = /^com\.apple\.(paper$|drawing|notes\.sketch)/;
/** A scan or PDF that can be drawn on. */
const PAPER_DOCUMENT = /^com\.apple\.paper\.doc/;
const HEIC = /\.hei[cf]$/i;
const GALLERY = 'com.apple.notes.gallery';

/** `file` is left out if it is missing. */
export type AttachedFile = { name: string; file?: TreeFile };

export type Attachments = {
  find: (identifier: string) => Row | undefined;
  /** Those of a note, without their parts, such as a scan's pages. */
  ofNote: (note: Row) => Row[];
  /** At least one. */
  filesOf: (attachment: Row) => AttachedFile[];
};

function groupBy(rows: readonly Row[], keyOf: (row: Row) => number | undefined) {
  const groups = new Map<number | undefined, Row[]>();
  for (const row of rows) {
    const group = groups.get(keyOf(row)) ?? [];
    group.push(row);
    groups.set(keyOf(row), group);
  }
  return groups;
}

/** Notes may still hold a file's earlier generations. */
const currentOf = (files: readonly TreeFile[], generation?: string) =>
  files.find(({ directory }) => directory.name === generation) ?? files[0];

function defaultNameOf(type: string) {
  if (DRAWING.test(type)) return 'Drawing';
  return type === GALLERY || PAPER_DOCUMENT.test(type) ? 'Scan' : 'Attachment';
}

/** A name with the extension of the file that stands for it. */
function named(name: string, file: TreeFile): AttachedFile {
  const extensionOf = (each: string) => splitExtension(each).extension.toLowerCase();
  const extension = extensionOf(file.name);
  const whole = extensionOf(name) === extension ? name : name + extension;
  return { name: mediaNameOf({ ...file, name: whole }), file };
}

export function createAttachments(store: NoteStore, top: Directory): Attachments {
  const findFiles = indexFiles(top);
  const all = store.all('ICAttachment');
  const byNote = groupBy(all, (row) => row.note);
  const byParent = groupBy(all, (row) => row.parentAttachment);
  const byIdentifier = new Map([...store.byKey.values()].map((row) => [row.identifier, row]));

  function originalOf(attachment: Row) {
    const media = store.byKey.get(attachment.media);
    const files = findFiles('Media', media?.identifier);
    const sameName = files.filter(({ name }) => name === media?.filename?.normalize());
    return currentOf(sameName.length > 0 ? sameName : files, media?.generation);
  }

  /** A package, such as an .rtfd, is a directory that the Finder shows as one file. */
  function packageOf(attachment: Row): AttachedFile[] {
    const media = store.byKey.get(attachment.media);
    const name = media?.filename?.normalize();
    const isInside = (file: TreeFile) =>
      [...upFrom(file.directory)].some((each) => each.name === name);
    const files = findFiles('Media', media?.identifier).filter(isInside);
    return files.map((file) => ({ name: `${name} - ${file.name}`, file }));
  }

  /** The picture or PDF that Notes makes of a drawing or scan, for programs that cannot draw it. */
  function renderingOf({ identifier, fallbackPdfGeneration, fallbackImageGeneration }: Row) {
    return (
      currentOf(findFiles('FallbackPDFs', identifier), fallbackPdfGeneration) ??
      currentOf(findFiles('FallbackImages', identifier), fallbackImageGeneration)
    );
  }

  function nameOf(attachment: Row) {
    const filename = store.byKey.get(attachment.media)?.filename;
    const name = attachment.userTitle || filename || attachment.title || '';
    return name.replace(/[\s/\\]+/g, ' ').trim() || defaultNameOf(attachment.typeUti ?? '');
  }

  /** A scanned page's original is the whole photo. Its preview of full size is cropped and straight. */
  function pageOf(page: Row) {
    const size = `-${Math.round(page.sizeWidth ?? 0)}x${Math.round(page.sizeHeight ?? 0)}`;
    const previews = findFiles('Previews', page.identifier);
    return previews.find(({ path }) => path.includes(size)) ?? originalOf(page) ?? previews[0];
  }

  function listedPagesOf({ mergeableData }: Row) {
    try {
      const ids = mergeableData ? readPageIds(mergeableData) : [];
      return ids.flatMap((id) => byIdentifier.get(id) ?? []);
    } catch {
      // Each page also names its scan, so only their order is lost.
      return [];
    }
  }

  function pagesOf(scan: Row) {
    const pages = new Set([...listedPagesOf(scan), ...(byParent.get(scan.key) ?? [])]);
    return [...pages]
      .filter((page) => page.entity === 'ICAttachment' && !page.markedForDeletion)
      .map((page, at) => {
        const name = `${nameOf(scan)} ${at + 1}`;
        const file = pageOf(page);
        return file ? named(name, file) : { name };
      });
  }

  function ownFileOf(attachment: Row): AttachedFile {
    const type = attachment.typeUti ?? '';
    const name = nameOf(attachment);
    const isDrawn = DRAWING.test(type) || PAPER_DOCUMENT.test(type);
    const file = isDrawn
      ? (renderingOf(attachment) ?? originalOf(attachment))
      : (originalOf(attachment) ?? renderingOf(attachment));
    const shown =
      file ?? (DRAWING.test(type) ? findFiles('Previews', attachment.identifier)[0] : undefined);
    return shown ? named(name, shown) : { name };
  }

  return {
    find: (identifier) => byIdentifier.get(identifier),
    ofNote: ({ key }) => (byNote.get(key) ?? []).filter((row) => !row.parentAttachment),
    filesOf(attachment) {
      const inPackage = packageOf(attachment);
      if (inPackage.length > 0) return inPackage;
      const own = ownFileOf(attachment);
      // An iPhone's photo is a file that Russet cannot show, so its largest preview goes with it.
      const [preview] = HEIC.test(own.name) ? findFiles('Previews', attachment.identifier) : [];
      if (preview) return [named(splitExtension(own.name).stem, preview), own];
      if (own.file) return [own];
      // A scan's files are its pages, and a recording's are its takes.
      const parts =
        attachment.typeUti === GALLERY
          ? pagesOf(attachment)
          : (byParent.get(attachment.key) ?? []).map(ownFileOf);
      return parts.length > 0 ? parts : [own];
    },
  };
}
