// Rich text as plain values: elements, and runs of text. Each can name its *source*, the id that it
// was read from. When the values are written back, the sources say what has stayed and what has
// moved.
import { equalityDeep } from 'lib0/function';
import * as Y from 'yjs';
import { offsetId, plainId, type Id } from '../../yjs/ids.js';
import { mapValueIn, markerIn, nodeIn, stringIn } from '../../yjs/item-content.js';
import { childItems, idOf, mapItemsOf, type Item } from '../../yjs/items.js';
import { isContainerName, isLine, isLineName } from './lines.js';

/** A text's marks or an element's attributes, by name. No value in it is `null`. */
export type Style = Record<string, unknown>;

/** For each name in a style, the client and clock of the item that set it. */
export type Stamps = Record<string, [number, number]>;

export type Source = {
  id: Id;
  stamps?: Stamps;
  /** Why it is copied, if not for a move: it was cut or deleted, or has to make room in its line. */
  copyAs?: 'pasted' | 'restored' | 'shifted';
};

/** Characters with the same marks, whose source ids are consecutive. */
export type Run = { text: string; style: Style; source?: Source };
export type Element = {
  name: string;
  style: Style;
  children: Node[];
  source?: Source;
  /**
   * Marks a line that holds no text. It is needed only for a kind of line from a newer version,
   * which this version cannot recognize as a line by its name.
   */
  isEmptyLine?: boolean;
};
export type Node = Run | Element;

/** Says which items to read, such as those that are live now, or those that were before a merge. */
export type View = (item: Item) => boolean;

const LIVE: View = (item) => !item.deleted;
const NO_STYLE: Style = {};

export const isRun = (node: Node): node is Run => 'text' in node;

/** The id of an element, or of a run's first character. The node must have a source. */
export const sourceId = ({ source }: Node) => (source as Source).id;

export const holdsInlines = ({ name, children, isEmptyLine = false }: Element) =>
  isLineName(name) || isEmptyLine || children.some(isRun);

export const blocksIn = (element: Element) =>
  holdsInlines(element) ? [] : (element.children as Element[]);

export const isSameValue = (a: unknown, b: unknown) =>
  a === b || equalityDeep({ value: a ?? null }, { value: b ?? null });

/** The names whose values differ, each with its value in `to`, or `null` if it has none there. */
export function styleChanges(from: Style, to: Style) {
  if (from === to) return [];
  return Object.keys({ ...from, ...to })
    .filter((name) => !isSameValue(from[name], to[name]))
    .map((name) => [name, to[name] ?? null] as const);
}

/** A copy of a style with some names set. A value of `null` or `undefined` removes its name. */
export function withChanges(style: Style, changes: Iterable<readonly [string, unknown]>): Style {
  const values = new Map<string, unknown>();
  for (const [name, value] of [...Object.entries(style), ...changes]) {
    if (value === null || value === undefined) values.delete(name);
    else values.set(name, value);
  }
  return Object.fromEntries(values);
}

/** The same inline, to be copied without that counting as a move. */
export const asShifted = (node: Node): Node => ({
  ...node,
  source: node.source && { ...node.source, copyAs: 'shifted' },
});

export function sliceRun({ text, style, source }: Run, from: number, to?: number): Run {
  const slicedSource = source && { ...source, id: offsetId(source.id, from) };
  return { text: text.slice(from, to), style, source: slicedSource };
}

/** The same content, with a run for each character. */
export const splitRuns = (nodes: readonly Node[]) =>
  nodes.flatMap((node): Node[] =>
    isRun(node)
      ? Array.from({ length: node.text.length }, (_, at) => sliceRun(node, at, at + 1))
      : [node],
  );

/** The elements that hold no blocks, in order: lines, and such things as rules. */
export const leavesOf = (elements: readonly Element[]): Element[] =>
  elements.flatMap((element) => {
    const blocks = blocksIn(element);
    return blocks.length > 0 ? leavesOf(blocks) : [element];
  });

/** A run for each item of characters. Its stamps include the markers that have ended a mark. */
export function readRuns(text: Y.XmlText, view = LIVE) {
  const runs: Run[] = [];
  let style = NO_STYLE;
  let stamps: Stamps | undefined;
  for (const item of childItems(text)) {
    if (!view(item)) continue;
    const { id } = item;
    const marker = markerIn(item);
    const characters = stringIn(item);
    if (marker) {
      style = withChanges(style, [[marker.key, marker.value]]);
      stamps = { ...stamps, [marker.key]: [id.client, id.clock] };
    } else if (characters !== undefined) {
      runs.push({ text: characters, style, source: { id: plainId(id), stamps } });
    }
  }
  return runs;
}

export function readWithoutChildren(
  element: Y.XmlElement,
  view = LIVE,
): Element & { source: Source } {
  const attributes = [...mapItemsOf(element)].filter(([, item]) => view(item));
  const values = attributes.map(([name, item]) => [name, mapValueIn(item)] as const);
  const stamps = attributes.map(([name, { lastId }]) => [name, [lastId.client, lastId.clock]]);
  return {
    name: element.nodeName,
    style: values.length > 0 ? withChanges(NO_STYLE, values) : NO_STYLE,
    children: [],
    source: {
      id: idOf(element),
      stamps: stamps.length > 0 ? (Object.fromEntries(stamps) as Stamps) : undefined,
    },
  };
}

export function readElement(element: Y.XmlElement, view = LIVE): Element {
  const read: Element = {
    ...readWithoutChildren(element, view),
    children: readChildren(element, view),
  };
  if (!holdsInlines(read) && isLine(element)) read.isEmptyLine = true;
  return read;
}

/** It skips containers that concurrent deletions have emptied, as the editor does. */
export function readChildren(parent: Y.XmlFragment, view = LIVE): Node[] {
  return [...childItems(parent)].flatMap((item): Node[] => {
    const node = view(item) ? nodeIn(item) : undefined;
    if (!node) return [];
    if (node instanceof Y.XmlText) return readRuns(node, view);
    const element = readElement(node as Y.XmlElement, view);
    return element.children.length === 0 && isContainerName(element.name) ? [] : [element];
  });
}

export const readBlocks = (parent: Y.XmlFragment) =>
  readChildren(parent).filter((node): node is Element => !isRun(node));
