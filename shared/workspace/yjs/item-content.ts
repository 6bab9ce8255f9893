// What an item holds. A deleted item keeps its content until its transaction ends. Yjs then
// *collects* it, which leaves only its ids and its place.
import * as Y from 'yjs';
import type { Item, SharedType } from './items.js';

/** One end of a mark, such as bold. `key` is the mark's name, and a `value` of `null` ends it. */
export type Marker = { readonly key: string; readonly value: unknown };

type MaybeItem = Item | null | undefined;

const contentOf = (item: MaybeItem) => (item as Y.Item | null | undefined)?.content;

export const isCollected = (item: MaybeItem) => contentOf(item) instanceof Y.ContentDeleted;

/** An item's characters: one UTF-16 code unit for each of its ids. */
export function stringIn(item: MaybeItem) {
  const content = contentOf(item);
  return content instanceof Y.ContentString ? content.str : undefined;
}

export const holdsString = (item: MaybeItem) => contentOf(item) instanceof Y.ContentString;

export function markerIn(item: MaybeItem): Marker | undefined {
  const content = contentOf(item);
  return content instanceof Y.ContentFormat ? content : undefined;
}

export const holdsMarker = (item: MaybeItem) => contentOf(item) instanceof Y.ContentFormat;

/** A binary value. It is the same object at each call, so it can be the key of a cache. */
export function bytesIn(item: MaybeItem) {
  const content = contentOf(item);
  return content instanceof Y.ContentBinary ? content.content : undefined;
}

/** Whether an item holds values such as strings, numbers and plain objects. */
export const holdsPlainValues = (item: Item) => contentOf(item) instanceof Y.ContentAny;

/** An item's values, of whatever kind. A marker and a collected item have none. */
export const valuesIn = (item: Item): unknown[] => (item as Y.Item).content.getContent();

/** The value that an item gives to its map key or attribute. */
export const mapValueIn = (item: Item) => valuesIn(item).at(-1);

export function typeIn(item: MaybeItem): SharedType | undefined {
  const content = contentOf(item);
  return content instanceof Y.ContentType ? content.type : undefined;
}

/** The XML element or XML text that an item holds. */
export function nodeIn(item: MaybeItem) {
  const type = typeIn(item);
  return type instanceof Y.XmlElement || type instanceof Y.XmlText ? type : undefined;
}

export function elementIn(item: MaybeItem) {
  const type = typeIn(item);
  return type instanceof Y.XmlElement ? (type as Y.XmlElement) : undefined;
}

export function textIn(item: MaybeItem) {
  const type = typeIn(item);
  return type instanceof Y.XmlText ? type : undefined;
}
