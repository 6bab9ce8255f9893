// The text for a note's file. Russet writes a file of its own afresh, and patches any other.
import type { NoteSummary } from '../../../shared/notes/list.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import type { NamedFile } from '../../../shared/richtext/attached-files.js';
import { bodyOf, readContent, type NoteContent } from '../note-file/content.js';
import { ATTACHMENTS, nameKey, relativePath } from '../note-file/layout.js';
import { splitFile } from '../note-file/read.js';
import { writeNoteFile } from '../note-file/write.js';
import { placeAttachment } from './attachment-copies.js';
import type { Context } from './context.js';
import { isUnder, nameOf, namesIn, parentOf, stemOf } from './disk.js';
import { readKnown } from './links.js';
import type { Targets } from './patch/link-spellings.js';
import { patchFile, type PatchOptions } from './patch/patch-file.js';
import type { Base, Links } from './base.js';
import { correctPaths } from './stale-paths.js';

const MAX_REMOVED_LINES = 200;
const LINE_END = /\r\n?|\n/;

export type Composing = {
  note: NoteSummary;
  content: NoteContent;
  path: string;
  /** What the file has now, if there is or was one. */
  earlier?: Base;
  /** Where another note's file is, or is about to be. */
  pathOfNote: (id: NoteId) => string | undefined;
};

/** Each reference that it gives out is added to `links`. */
function createTargets(context: Context, { path, pathOfNote }: Composing, links: Links): Targets {
  function locate(target: NoteId | NamedFile) {
    if (typeof target === 'object') {
      const link = placeAttachment(context, target);
      return { link, place: link.path ?? '' };
    }
    const place = pathOfNote(target);
    return place ? { link: { id: target, name: stemOf(place) }, place } : undefined;
  }

  return {
    pathTo(target) {
      const found = locate(target);
      if (!found) return undefined;
      const names = relativePath(namesIn(parentOf(path)), namesIn(found.place));
      links[`path ${names.join('/')}`] = found.link;
      return names;
    },
    nameFor(target) {
      const found = locate(target);
      if (!found || /[[\]|#^]/.test(found.place)) return undefined;
      const { place, link } = found;
      const alike = [...(context.pathsByName.get(nameKey(nameOf(place))) ?? [])];
      const isUnique = !isUnder(place, ATTACHMENTS) && alike.every((each) => each === place);
      const name = (isUnique ? nameOf(place) : place).replace(/\.md$/i, '');
      links[`name ${name}`] = link;
      return name;
    },
  };
}

type Composed = Omit<Base, 'state'>;

export function createComposer(context: Context) {
  /**
   * The lines that the latest edits took out of one note's file, with their links. A link that comes back
   * by Undo or by pasting is then spelled as it was.
   */
  let removed: { id?: NoteId; lines: string[]; links: Links } = { lines: [], links: {} };

  function rememberRemoved(id: NoteId, oldText: string, text: string, links: Links) {
    const kept = new Set(text.split(LINE_END));
    const gone = oldText.split(LINE_END).filter((line) => line.includes('[') && !kept.has(line));
    removed = { id, links, lines: [...gone, ...removed.lines].slice(0, MAX_REMOVED_LINES) };
  }

  async function patch(
    composing: Composing,
    earlier: Base,
    contents: Pick<PatchOptions, 'before' | 'after' | 'own'>,
  ) {
    const { note, path } = composing;
    const { stale } = context.records.files.get(note.id) ?? {};
    if (stale || removed.id !== note.id) removed = { lines: [], links: {} };
    const old = stale ? correctPaths(context, path, earlier, stale) : earlier;
    const links = { ...removed.links, ...old.links };
    const { text, name, hasAddedTitle, isRewritten } = await patchFile({
      ...contents,
      base: { ...earlier, text: old.text },
      removedLines: removed.lines,
      stem: stemOf(path),
      async read(file, fileName, hidesDefinition) {
        await context.pace();
        return (await readKnown(file, fileName, links, hidesDefinition)).content;
      },
      targets: createTargets(context, composing, links),
    });
    if (isRewritten) {
      context.warn(
        path,
        'The edit did not fit its Markdown, so it was all written in Russet’s style.',
      );
    }
    rememberRemoved(note.id, old.text, text, links);
    const used = await readKnown(splitFile(text).file, name, links);
    return { text, name, hasAddedTitle, links: used.links, missing: earlier.missing };
  }

  return async (composing: Composing): Promise<Composed> => {
    const { note, content, path, earlier } = composing;
    const own = { id: note.id, created: note.createdAt, pinned: note.isPinned || undefined };
    const links: Links = {};
    const { pathTo } = createTargets(context, composing, links);
    const text = writeNoteFile(content, own, { note: pathTo, file: pathTo });
    const generated = { text, links, name: stemOf(path), isGenerated: true };
    if (!earlier || earlier.isGenerated) return generated;

    const before = readContent(bodyOf(earlier.state));
    if (before.mode === 'richtext' && content.mode === 'richtext') {
      const patched = await patch(composing, earlier, { before, after: content, own });
      return patched.text === text ? generated : patched;
    }
    if (!earlier.text.includes('\r\n')) return generated;
    return { ...generated, text: text.replace(/\r?\n/g, '\r\n'), isGenerated: false };
  };
}
