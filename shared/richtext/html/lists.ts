// Sources nest lists by tags, by mis-nested tags, or by a level on each of a flat run of items.
// All become items with levels first, and real lists once their container is complete.
import { isComment, isDirective, isTag, type AnyNode, type Element } from 'domhandler';
import { Node } from 'prosemirror-model';
import { schema } from '../schema.js';
import type { List } from './context.js';
import { indentOf, quillLevelOf } from './indents.js';
import type { Style } from './styles.js';
import { findElement, extractText } from './tree.js';

export type Item = {
  level: number;
  /** `null` for a bullet, and `'next'` for one that follows whatever came before. */
  number: number | 'next' | null;
  checked: boolean | null;
  blocks: Node[];
};
export type BlockOrItem = Node | Item;

export const isItem = (entry: BlockOrItem): entry is Item => !(entry instanceof Node);

type OpenList = { level: number; start: number | null; items: Item[] };

function continues({ start, items }: OpenList, { number }: Item) {
  if (start === null || number === null) return start === number;
  return number === 'next' || number === start + items.length;
}

/** Makes each run of items into lists. A level that is skipped makes no empty item. */
export function nestItems(entries: readonly BlockOrItem[]) {
  const blocks: Node[] = [];
  const open: OpenList[] = [];
  function close() {
    const { start, items } = open.pop() as OpenList;
    const nodes = items.map(({ checked, blocks: content }) =>
      schema.nodes.list_item.create({ checked }, content),
    );
    const parentBlocks = open.at(-1)?.items.at(-1)?.blocks ?? blocks;
    parentBlocks.push(schema.nodes.list.create({ start }, nodes));
  }
  for (const entry of entries) {
    if (!isItem(entry)) {
      while (open.length > 0) close();
      blocks.push(entry);
      continue;
    }
    const { level, number } = entry;
    while ((open.at(-2)?.level ?? -1) >= level) close();
    const last = open.at(-1);
    if (last && last.level >= level && continues(last, entry)) {
      last.level = level;
      last.items.push(entry);
      continue;
    }
    if (last && last.level >= level) close();
    open.push({ level, start: number === 'next' ? 1 : number, items: [entry] });
  }
  while (open.length > 0) close();
  return blocks;
}

const parseCount = (text = '') => (/^\s*\d{1,9}\s*$/.test(text) ? Number(text) : undefined);
const parseFlag = (text?: string) => (text === 'true' || text === 'false' ? text === 'true' : null);

const CHECKLIST_CLASS = /(^|[\s-])(checklist|en-todolist)(\s|$)/;
const STATE_WORD = /(?:^|\s)(un)?checked(?:\s|$)/;

const firstNumberOf = ({ attribs, children }: Element) =>
  parseCount(attribs.start) ?? ('reversed' in attribs ? children.filter(isTag).length : 1);

const isChecklist = ({ attribs }: Element, style: Style) =>
  style['--en-todo'] === 'true' || CHECKLIST_CLASS.test(attribs.class ?? '');

export const openList = (list: Element, style: Style, outer?: List): List => ({
  next: list.name === 'ol' ? firstNumberOf(list) : null,
  step: 'reversed' in list.attribs ? -1 : 1,
  level: outer ? outer.level + 1 : 0,
  checked: parseFlag(list.attribs['data-checked']) ?? (isChecklist(list, style) ? false : null),
});

export const LETTERS_LOST =
  'A list that counts in letters or Roman numerals now counts in numbers.';

/** Whether a list counts in letters or Roman numerals. */
export const isLettered = ({ name, attribs }: Element, style: Style) =>
  name === 'ol' && /^[ai]$|alpha|latin|roman/i.test(style['list-style-type'] ?? attribs.type ?? '');

/** What an `<li>` says of itself. It takes its number from the list. */
export function describeItem(element: Element, style: Style, list?: List) {
  const { attribs } = element;
  let number: Item['number'] = null;
  // Quill writes nested items in the outer list, where they take no number.
  if (list && list.next !== null) {
    number = quillLevelOf(element) > 0 ? 'next' : (parseCount(attribs.value) ?? list.next);
    if (number !== 'next') list.next = Math.max(number + list.step, 0);
  }
  const stated = parseCount(attribs['data-aria-level'] ?? attribs['aria-level']) ?? 1;
  const word = STATE_WORD.exec(attribs['data-list'] ?? attribs.class ?? '');
  const checked =
    parseFlag(attribs['data-checked'] ?? attribs['aria-checked'] ?? style['--en-checked']) ??
    (word && !word[1]) ??
    list?.checked ??
    null;
  const indented = (list?.level ?? 0) + Math.floor(indentOf(element, style) / 2);
  return { level: Math.max(indented, stated - 1), number, checked };
}

/** Whether an element that draws a checkbox is ticked, or `undefined` for any other. */
export function readBox({ name, attribs }: Element) {
  // Evernote writes `checked="false"`.
  const isChecked = attribs.checked !== undefined && attribs.checked.toLowerCase() !== 'false';
  if (name === 'en-todo') return isChecked;
  if (name === 'input') {
    // Evernote's HTML has this one in every list item, and shows it only in a checklist.
    if (attribs.class?.includes('list-bullet-todo')) return undefined;
    const isBox = attribs.type?.toLowerCase() === 'checkbox' || attribs.class === 'en-todo';
    return isBox && attribs.role !== 'button' ? isChecked : undefined;
  }
  if (attribs.class?.startsWith('checkbox checkbox-o')) return attribs.class.includes('-on');
  return attribs.role === 'checkbox' && name !== 'li'
    ? attribs['aria-checked'] === 'true'
    : undefined;
}

/** Whether a paragraph that OneNote has tagged as a to-do is done, or `undefined` for any other. */
export function readToDoTag({ attribs }: Element) {
  const tag = attribs['data-tag']?.split(/\s*,\s*/).find((each) => /^to-do\b/.test(each));
  return tag?.endsWith(':completed');
}

/** Word draws an item's marker as text, between conditional comments or in a span of its own. */
function findWordMarker({ children }: Element): AnyNode[] {
  const indexOf = (condition: string) =>
    children.findIndex(
      (node) => (isComment(node) || isDirective(node)) && node.data.includes(condition),
    );
  const from = indexOf('!supportLists');
  const to = indexOf('[endif]');
  if (from >= 0 && to > from) return children.slice(from, to);
  const span = findElement(children, ({ attribs }) =>
    /mso-list:\s*ignore/i.test(attribs.style ?? ''),
  );
  return span ? [span] : [];
}

const LAST_NUMBER = /(\d+)\W*$/;
/** Such as `a.` or `(iv)`. */
const LETTERED_MARKER = /^\(?\p{L}+[.)]$/u;
/** The group holds an empty box. `¨` and `þ` are an empty and a ticked box in Wingdings. */
const BOX_MARKER = /^(?:([☐¨])|[☑☒þ])$/;

/** The item that one of Word's list paragraphs stands for, and the nodes that draw its marker. */
export function describeWordItem(element: Element, style: Style) {
  const level = parseCount(/level(\d+)/.exec(style['mso-list'] ?? '')?.[1]);
  if (!level) return undefined;
  const marker = findWordMarker(element);
  const text = extractText(marker).trim().slice(0, 40);
  const counted = parseCount(LAST_NUMBER.exec(text)?.[1]);
  const number: Item['number'] = counted ?? (LETTERED_MARKER.test(text) ? 'next' : null);
  const box = BOX_MARKER.exec(text);
  const checked = box ? !box[1] : null;
  return { item: { level: level - 1, number, checked }, marker };
}
