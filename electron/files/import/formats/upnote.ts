// UpNote's export, as Markdown or HTML. All the notes of a space lie together. `notebooks` has a
// directory for each notebook, with a link to each of its notes. Markdown also names a note's
// notebooks in its front matter.
import { findField, parseFields, parseValues } from '../../../../shared/richtext/front-matter.js';
import { parseDate } from '../../note-file/dates.js';
import { frontMatterOf } from '../../note-file/read.js';
import { readTag, type Warn } from '../../note-file/tags.js';
import {
  directoryAt,
  fileAt,
  foldersOf,
  isTreeFile,
  type Directory,
  type TreeFile,
} from '../discovery/tree.js';
import type { Discovery, Format } from '../format.js';
import { outsideCode, peekText } from '../pages/page.js';

const PAGE_NAME = /\.(md|html)$/i;
const FRONT_MATTER =
  /^--- *\ndate: [\d-]{10} [\d:]{8} *\ncreated: [\d-]{10} [\d:]{8} *\n(categories:|---)/;
const MARKDOWN_TAG = /\[\\?(#[^\]\n]+)\]\(upnote:\/\/x-callback-url\/tag\/[^)\s]*\)/g;
const HTML_TAG = /<a\s[^<>]*upnote:\/\/x-callback-url\/tag\/[^<>]*>([^<>]*)<\/a>/g;
const NOTE_LINK = /\[([^[\]\n]+)\]\(upnote:\/\/x-callback-url\/openNote[^)\s]*\)/g;
const HIGHLIGHT = /class="shine-highlight[\w-]*"(?=[^<>]{0,200}>)/g;
const FORMULA = /<(span|div)\s[^<>]*data-upnote-formula="([^"]*)"[^<>]*>[^<>]*<\/\1>/g;
const EMPTY_LINE = /^<br>[ \t]*$/gm;

/**
 * Whether a file stands for the note of its name. Depending on the system and on how the export was
 * zipped, a link is a shortcut, an alias, a file that holds the note's path, or a copy of the note.
 */
function standsFor(file: TreeFile, note: TreeFile | undefined) {
  if (/\.(md|html)\.lnk$/i.test(file.name)) return true;
  try {
    const isPointer = /^(book\0{4}mark|(\.\.\/)+.*\.(md|html)$)/.test(file.head().toString());
    return (
      note !== undefined &&
      (isPointer || (file.size === note.size && file.read().equals(note.read())))
    );
  } catch {
    return false;
  }
}

/** Each note's notebooks, and the files that link to notes. Nothing if other files are there too. */
function readNotebooks(notebooks: Directory, home: Directory) {
  const byNote = new Map<TreeFile, Directory[]>();
  const links: TreeFile[] = [];
  const waiting = [notebooks];
  for (const notebook of waiting) {
    waiting.push(...notebook.directories);
    // A symbolic link gives the note itself a name in the notebook.
    for (const file of [...new Set(notebook.named.values())].filter(isTreeFile)) {
      const isNote = file.directory === home;
      const note = isNote ? file : fileAt(home, file.name.replace(/\.lnk$/i, ''));
      if (!isNote && !standsFor(file, note)) return undefined;
      if (!isNote) links.push(file);
      if (note) byNote.set(note, [...(byNote.get(note) ?? []), notebook]);
    }
  }
  return byNote.size > 0 ? { byNote, links } : undefined;
}

function readFrontMatter(file: TreeFile) {
  const fields = parseFields(frontMatterOf(peekText(file)) ?? '');
  const valuesOf = (key: string) => parseValues(findField(fields, key));
  return { categories: valuesOf('categories'), updatedAt: parseDate(valuesOf('date')[0]) };
}

/** One that cannot be a tag loses its `#`, as `#v1.2` would otherwise count as `#v1`. */
function toTag(written: string, warn: Warn) {
  const label = written.replace(/^#/, '');
  const tag = readTag(label.replaceAll('\\', ''), warn);
  return tag ? `#${tag}` : label;
}

function toFormula(_element: string, name: string, latex: string) {
  const fence = name === 'div' ? '$$' : '$';
  return `<${name}>${fence}${latex.replaceAll('<', '&lt;')}${fence}</${name}>`;
}

const fromHtml = (html: string, warn: Warn) =>
  html
    .replace(HTML_TAG, (_, written: string) => toTag(written, warn))
    .replace(HIGHLIGHT, 'style="background:yellow"')
    .replace(FORMULA, toFormula);

/** The export has no ids, so a link to a note is followed by its text, which is the note's title. */
function fromMarkdown(markdown: string, home: Directory, warn: Warn) {
  const toWikiLink = (link: string, title: string) =>
    fileAt(home, `${title}.md`) ? `[[${title}]]` : link;
  return outsideCode(markdown, (text) =>
    text
      .replace(MARKDOWN_TAG, (_, written: string) => toTag(written, warn))
      .replace(NOTE_LINK, toWikiLink)
      .replace(EMPTY_LINE, ''),
  );
}

function readNote(file: TreeFile, notebooks: readonly Directory[], discovery: Discovery) {
  const home = file.directory;
  const own = FRONT_MATTER.test(discovery.startOf(file)) ? readFrontMatter(file) : undefined;
  const named = (own?.categories ?? []).map((path) => [...foldersOf(home), ...path.split(' / ')]);
  const places = notebooks.length > 0 ? notebooks.map(foldersOf) : named;
  // A note has one folder. The most specific notebook becomes that.
  const [folders = foldersOf(home), ...others] = places.toSorted((a, b) => b.length - a.length);
  const names = others.map((path) => path.at(-1)).filter((name) => typeof name === 'string');
  if (names.length > 0) {
    discovery.warn(file.path, `A note has one folder, so it is not also in ${names.join(', ')}.`);
  }
  discovery.readAsPage(file, {
    rewrite: (text, warn) =>
      /\.md$/i.test(file.name) ? fromMarkdown(text, home, warn) : fromHtml(text, warn),
    facts: { folders, ...(own?.updatedAt && { updatedAt: own.updatedAt }) },
  });
}

export const upNote: Format = async (space, discovery) => {
  const top = directoryAt(space, 'notebooks');
  const home = (top && directoryAt(space, 'all notes')) ?? space;
  const notebooks = top && readNotebooks(top, home);
  const isMarked = (file: TreeFile) =>
    FRONT_MATTER.test(discovery.startOf(file)) || discovery.startOf(file).includes('"shine-editor');
  const pages = (home === space ? discovery.files() : home.files).filter(
    (file) => PAGE_NAME.test(file.name) && (notebooks !== undefined || isMarked(file)),
  );
  if (pages.length === 0) return;

  if (top && notebooks) {
    top.folder = undefined;
    discovery.ignore(notebooks.links);
    if (home !== space) home.folder = undefined;
  }
  const isOnlySpace = space.parent?.directories.length === 1 && space.parent.files.length === 0;
  if (isOnlySpace && (notebooks || space.name === 'General Space')) space.folder = undefined;
  discovery.ignore([fileAt(home, 'styles.css')]);
  for (const file of pages) {
    await discovery.pace();
    readNote(file, notebooks?.byNote.get(file) ?? [], discovery);
  }
};
