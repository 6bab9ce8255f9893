// Ways to look into a document's XML. mammoth parses it whole, so only small pieces are parsed here.
import { isTag, type AnyNode, type Element } from 'domhandler';
import { parseTree } from '../../../../../shared/richtext/html/index.js';
import { escapeHtml } from '../../../../../shared/richtext/html/escape.js';

/** Matches each element of this name that has content, and holds no other of the name. */
export function elementsNamed(name: string) {
  const start = `<${name}[\\s>]`;
  return new RegExp(`(?=${start})<[^<>]*(?<!/)>(?:(?!${start})[^])*?</${name}>`, 'g');
}

export const findAll = (xml: string, name: string) => xml.match(elementsNamed(name)) ?? [];

/** What lies between an element's own tags. */
export const contentOf = (element: string) =>
  element.slice(element.indexOf('>') + 1, element.lastIndexOf('<'));

/** An attribute of the first element of this name. */
export const attributeOf = (xml: string, name: string, attribute = 'w:val') =>
  new RegExp(`<${name}\\s(?:[^<>]*\\s)?${attribute}=["']([^"'<>]*)`).exec(xml)?.[1];

/** The top elements. Their names, and those of their attributes, are in lower case. */
export const parseXml = (xml: string) => parseTree(xml, { isXhtml: true });

export const childNamed = (nodes: readonly AnyNode[], name: string) =>
  nodes.find((node): node is Element => isTag(node) && node.name === name);

/** A run of text in a character style. */
export const runOf = (text: string, style = 'None') =>
  `<w:r><w:rPr><w:rStyle w:val="${style}"/></w:rPr><w:t>${escapeHtml(text)}</w:t></w:r>`;

/** The elements of this name, by one of their attributes. */
export const indexBy = (xml: string, name: string, attribute: string) =>
  new Map(findAll(xml, name).map((each) => [attributeOf(each, name, attribute), each]));
