// Rich text as plain values, each of which can name the item that it came from.
import { equalityDeep } from 'lib0/function';
import * as Y from 'yjs';
import {
  childItems,
  idOf,
  isContainerName,
  isLine,
  isLineName,
  nodeIn,
  offsetId,
  type Id,
} from './items.js';

/** A text's marks or an element's attributes. None is `null`. */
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
  /** Needed only for a newer version's kind of line, whose name does not say that it is one. */
  isEmptyLine?: boolean;
};
export type Node = Run | Element;

/** Says which items to read. */
export type View = (item: Y.Item) => boolean;

const LIVE: View = (item) => !item.deleted;
const NO_STYLE: Style = {};

export const isRun = (node: Node): node is Run => 'text' in node;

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

export const withChanges = (style: Style, changes: Iterable<readonly [string, unknown]>): Style =>
  Object.fromEntries([...Object.entries(style), ...changes].reduce(setOrDelete, new Map()));

function setOrDelete(style: Map<string, unknown>, [name, value]: readonly [string, unknown]) {
  if (value === null || value === undefined) style.delete(name);
  else style.set(name, value);
  return style;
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

/** A stamp is kept for the item that ends a mark, too. */
export function readRuns(text: Y.XmlText, view = LIVE) {
  const runs: Run[] = [];
  let style = NO_STYLE;
  let stamps: Stamps | undefined;
  for (const item of childItems(text)) {
    const { content, id } = item;
    if (!view(item)) continue;
    if (content instanceof Y.ContentFormat) {
      style = withChanges(style, [[content.key, content.value]]);
      stamps = { ...stamps, [content.key]: [id.client, id.clock] };
    } else if (content instanceof Y.ContentString) {
      runs.push({ text: content.str, style, source: { id: offsetId(id, 0), stamps } });
    }
  }
  return runs;
}

/** An element without its children. */
export function readShell(element: Y.XmlElement, view = LIVE): Element & { source: Source } {
  const attributes = [...element._map].filter(([, item]) => view(item));
  const values = attributes.map(
    ([name, item]) => [name, item.content.getContent().at(-1)] as const,
  );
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
  const read: Element = { ...readShell(element, view), children: readChildren(element, view) };
  if (!holdsInlines(read) && isLine(element)) read.isEmptyLine = true;
  return read;
}

/** It passes over containers that concurrent deletions have emptied, as the editor does. */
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
