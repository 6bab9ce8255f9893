// Evernote's HTML export, which has one note in a file or many. It comes in three forms:
//
//   version 10 and later   Each note starts with `<meta itemprop="title">` and others like it.
//   before that, Mac       `<meta name="created">` and others like it, in the file's head.
//   before that, Windows   Each note starts with `<a name="123"/>`, its title and a table of details.
import { isTag, isText, Text, type AnyNode, type Element } from 'domhandler';
import {
  extractText,
  findElement,
  forEachElement,
  lineIn,
  parseTree,
} from '../../../../shared/richtext/html/index.js';
import { isOpenableUrl } from '../../../../shared/richtext/links.js';
import { schema } from '../../../../shared/richtext/schema.js';
import { orderOfDates, readDate, type DateOptions } from '../../note-file/dates.js';
import type { Linker } from '../../note-file/linker.js';
import { isNoteLink } from '../formats/enex/links.js';
import { empty, readMetas, turnInto } from './elements.js';
import type { PageFacts, PageInput } from './page.js';

const OLD_EXPORTER = /<meta name="exporter-version" content="(Evernote|YXBJ)/i;
const NEW_NOTE = /<meta\s+itemprop="title"/i;
const START_OF_NOTE = new RegExp(`(?=${NEW_NOTE.source})`, 'i');
const BETWEEN_OLD_NOTES = /<hr\s*\/?>\s*(?=<a name="\d+"\s*\/>)/i;
/** The rule that ends each note in a file of many. Only tags with no content follow it. */
const LAST_RULE = /<hr\b[^<>]*>(?=(?:\s|<\/[^<>]*>|<(?:div|en-note)\b[^<>]*>)*$)/i;
/** The `<title>` of a file that has none of its own. */
const NO_TITLE = /^(Evernote Export)?$/;
const DETAILS_COLOUR = '#D4DDE5';
const DATE_IN_DETAILS = /^[\d\s./年月日-]{8,}\D{0,5}\d\d?:\d\d/;
const UPDATED_LABEL =
  /^(updated|modifi|mis|actualiz|atualiz|aktualis|geändert|aggiorn|обновл|измен|更新|업데이트)/i;
const TAGS_LABEL =
  /^(tags?|labels|étiquettes|etiquet[at]s|etichette|schlagw\S+|tagi|метки|标签|標籤|タグ|태그)\s*[:：]?$/i;

export const isEvernotePage = (text: string) =>
  OLD_EXPORTER.test(text) || (NEW_NOTE.test(text) && /<en-note\b|noteTitle/.test(text));

/** The HTML of each note in a file, or nothing if it is not a file of many notes. */
export function splitEvernotePage(text: string) {
  if (!isEvernotePage(text)) return [];
  const [head = '', first = '', ...rest] = text.split(START_OF_NOTE);
  const pieces = first ? [head + first, ...rest] : text.split(BETWEEN_OLD_NOTES);
  if (pieces.length < 2) return [];
  return pieces.map((piece) => {
    const html = `<meta name="exporter-version" content="Evernote">${piece.replace(LAST_RULE, '')}`;
    const nodes = parseTree(html, { isXhtml: true });
    const metas = readMetas(nodes);
    const title = metas.get('title')?.[0] ?? lineIn(titleHeadingIn(nodes));
    const words = extractText(nodes).replace(/\s+/g, '').normalize();
    // A note's identity does not depend on its place in the file.
    return { text: html, name: title, identity: [title, metas.get('created')?.[0] ?? '', words] };
  });
}

/** The heading that follows the anchor at the start of a note from Windows. */
function titleHeadingIn(nodes: readonly AnyNode[]) {
  let next = findElement(nodes, ({ name, attribs }) => name === 'a' && !attribs.href)?.next;
  while (next && !isTag(next)) next = next.next;
  return next?.name === 'h1' ? next : undefined;
}

/** Reads the table of details, whose labels are in the user's language. Rows that it cannot read stay. */
function readDetails(nodes: readonly AnyNode[], warn: Linker['warn']) {
  const table = findElement(nodes, ({ attribs }) => attribs.bgcolor === DETAILS_COLOUR);
  const rows: { row: Element; label: string; value: string }[] = [];
  forEachElement(table?.children ?? [], (row) => {
    const [label, value] = row.children.filter(isTag).map(lineIn);
    if (row.name === 'tr' && label && value) rows.push({ row, label, value });
  });
  // The date of creation comes first, and then that of the last edit.
  const dateRows = rows.filter(({ value }) => DATE_IN_DETAILS.test(value)).slice(0, 2);
  const options: DateOptions = { order: orderOfDates(dateRows.map(({ value }) => value)) };
  const dates = dateRows.map(({ value }) => readDate(value, warn, options));
  const tagRow = rows.find(({ label }) => TAGS_LABEL.test(label));
  const read = [tagRow, ...dateRows.filter((_, at) => dates[at] !== undefined)];
  // Each row that stays becomes a line.
  forEachElement(table ? [table] : [], (each) => {
    if (/^(table|tbody)$/.test(each.name)) turnInto(each, 'div');
  });
  for (const each of rows) {
    const cells = each.row.children.filter(isTag);
    for (const cell of cells) turnInto(cell, 'span', [...cell.children, new Text(' ')]);
    turnInto(each.row, 'div', read.includes(each) ? [] : cells);
  }
  const hasOnlyUpdated = UPDATED_LABEL.test(dateRows[0]?.label ?? '');
  return {
    dates: hasOnlyUpdated ? [dates[0], dates[0]] : dates,
    tags: tagRow?.value.split(/[,，]/) ?? [],
  };
}

/** Version 10 shows an attachment as a card with its name, and saves it in a directory beside the page. */
function linkCard(card: Element, directory: string, { resolve }: Linker) {
  const link = findElement([card], ({ name, attribs }) => name === 'a' && 'href' in attribs);
  if (card.name === 'img' || link) return;
  const paths: string[] = [];
  forEachElement([card], ({ children }) => {
    for (const { data } of children.filter(isText)) paths.push(`${directory}/${data.trim()}`);
  });
  const path = paths.find((each) => resolve(each, 'path'));
  const label = path?.slice(directory.length + 1);
  if (path && label) turnInto(card, 'a', [new Text(label)], { href: encodeURIComponent(path) });
}

/** A link names its note by a guid, which the export lacks. Its text is usually the note's title. */
function readLink(url: string, words: string, { html, resolve, warn }: Linker) {
  if (!isNoteLink(url)) return html.link?.(url, words);
  const note = words ? resolve(words, 'name') : undefined;
  if (note?.kind === 'note') return schema.node('note_link', { noteId: note.id, label: words });
  if (!isOpenableUrl(url)) warn(`The link “${words || url}” matches no one note in this import.`);
  return undefined;
}

/** Takes out what is not the note's text, and leaves the rest as plain HTML. */
export function readEvernotePage(nodes: readonly AnyNode[], input: PageInput): PageFacts {
  const { linker, fileName = input.name } = input;
  forEachElement(nodes, (element) => {
    if (element.name === 'icons') empty(element);
    if (element.name === 'en-codeblock') turnInto(element, 'pre');
    if ('data-resource-hash' in element.attribs) linkCard(element, `${fileName} files`, linker);
  });
  const metas = readMetas(nodes);
  const details = readDetails(nodes, linker.warn);
  const dateOf = (name: string) => readDate(metas.get(name)?.[0], linker.warn, { isUtc: true });
  const written = lineIn(findElement(nodes, ({ name }) => name === 'title'));
  const title =
    metas.get('title')?.[0] ?? (lineIn(titleHeadingIn(nodes)) || written.replace(NO_TITLE, ''));
  const keywords = metas.get('keywords')?.[0]?.split(',') ?? [];
  return {
    title,
    createdAt: dateOf('created') ?? details.dates[0],
    updatedAt: dateOf('updated') ?? details.dates[1],
    tags: [...(metas.get('tag') ?? []), ...keywords, ...details.tags],
    source: metas.get('source-url')?.[0],
    link: (url, words) => readLink(url, words, linker),
  };
}
