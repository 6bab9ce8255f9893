// Ways to look through a page's HTML, and to simplify it in place before it is read.
import type { AnyNode, Element } from 'domhandler';
import { findElement, forEachElement } from '../../../../shared/richtext/html/index.js';

export const hasClass = ({ attribs }: Element, name: string) =>
  attribs.class?.split(/\s+/).includes(name) === true;
export const withClass = (nodes: readonly AnyNode[], name: string) =>
  findElement(nodes, (element) => hasClass(element, name));

/** Turns an element into another in place. It loses its attributes, unless some are given. */
export function turnInto(
  element: Element,
  name: string,
  children = element.children,
  attribs = {},
) {
  Object.assign(element, { name, children, attribs });
  for (const child of children) child.parent = element;
}

export function empty(element: Element | undefined) {
  if (element) turnInto(element, 'span', []);
}

/** The values of the `<meta>` elements, by their names in lower case. */
export function readMetas(nodes: readonly AnyNode[]) {
  const metas = new Map<string, string[]>();
  forEachElement(nodes, ({ name, attribs }) => {
    if (name !== 'meta' || !attribs.content) return;
    const key = (attribs.name ?? attribs.itemprop ?? '').toLowerCase();
    metas.set(key, [...(metas.get(key) ?? []), attribs.content]);
  });
  return metas;
}
