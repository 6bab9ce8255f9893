import type { Node } from 'prosemirror-model';
import Papa from 'papaparse';
import type { NamedFile } from '../../../shared/notes/attachments.js';
import type { NoteId } from '../../../shared/notes/workspace.js';
import { encodeName, parseFileUrl, noteIdFromUrl } from '../../../shared/richtext/addresses.js';
import { joinFrontMatter } from '../../../shared/richtext/front-matter.js';
import { fenceFor } from '../../../shared/richtext/markdown/escape.js';
import { toMarkdown } from '../../../shared/richtext/markdown/index.js';
import { isPlainParagraph } from '../../../shared/richtext/markdown/blank-lines.js';
import type { NoteContent } from './content.js';
import { writeFields, type OwnFields } from './fields.js';

/** Where other notes and attachments are, as the names of a path from this note's folder. */
export type Places = {
  note: (id: NoteId) => readonly string[] | undefined;
  file: (file: NamedFile) => readonly string[] | undefined;
};

/** A colon is escaped too, or a first name that has one would read as a scheme. */
const toUrl = (path: readonly string[]) => path.map(encodeName).join('/').replaceAll(':', '%3A');

/** The Markdown with paths in place of `russet://` addresses, for those that have one. */
function withPaths(markdown: string, doc: Node, places: Places) {
  if (!markdown.includes('](russet://')) return markdown;
  const real = new Set<unknown>();
  doc.descendants(({ attrs, marks }) => {
    real.add(attrs.hash ?? attrs.noteId);
    for (const mark of marks) real.add(noteIdFromUrl(String(mark.attrs.href)));
  });
  return markdown.replace(/(?<=\]\()russet:\/\/[^\s()#]+/g, (url) => {
    const [file, noteId] = [parseFileUrl(url), noteIdFromUrl(url) as NoteId | undefined];
    const path =
      real.has(file?.hash ?? noteId ?? '') &&
      (file ? places.file(file) : noteId && places.note(noteId));
    return path ? toUrl(path) + (file?.width ? `#width=${file.width}` : '') : url;
  });
}

function takeTitle(doc: Node) {
  const [first, second] = doc.children;
  const isPlainHeading =
    first?.attrs.level === 1 && first.childCount === 1 && first.child(0).marks.length === 0;
  const title = isPlainHeading && first.child(0).text;
  // An empty line alone after the title would not come back.
  if (!title || (doc.childCount === 2 && isPlainParagraph(second) && second?.childCount === 0)) {
    return { doc };
  }
  return { title, doc: second && doc.cut(first.nodeSize) };
}

function fence(text: string, language: string) {
  const marks = fenceFor(text);
  return `${marks}${language}\n${text}\n${marks}\n`;
}

/** A note as one Markdown file, which `readNoteFile` reads back as the same note. */
export function writeNoteFile(content: NoteContent, own: OwnFields, places: Places) {
  const finish = (more: OwnFields, body: string) =>
    joinFrontMatter(writeFields({ ...own, ...more }, content.yaml ?? ''), body);
  switch (content.mode) {
    case 'text':
      return finish({ mode: 'text' }, content.text);
    case 'sheet': {
      // A table would be easier on the eye, but could not hold every cell exactly.
      const quotes = (cell: string) => cell === '' && content.records[0]?.length === 1;
      return finish(
        { mode: 'sheet' },
        fence(Papa.unparse(content.records, { newline: '\n', quotes }), 'csv'),
      );
    }
    case 'richtext': {
      const { title, doc } = content.isTitleApart
        ? takeTitle(content.doc)
        : { doc: content.doc, title: undefined };
      return finish({ title }, doc ? withPaths(toMarkdown(doc), doc, places) : '');
    }
  }
}
