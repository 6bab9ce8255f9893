import type { Node } from 'prosemirror-model';
import { isPictureName } from '../../../shared/richtext/attached-files.js';
import {
  embedNode,
  parseWikiLink,
  WIKI_LINKS,
  wikiLinkNode,
} from '../../../shared/richtext/wiki-links.js';
import { mapInline, type Linker } from './linker.js';

/** An embed's size, as in `![[a.png|300]]` or `![[a.png|300x200]]`. */
const SIZE = /^(\d{1,4})(x\d+)?$/;
const IMAGE_TAG = /<img\s[^<>]*>/gi;

/** @param inside what is between the brackets: `name#section|alias` */
function nodeFor(inside: string, isEmbed: boolean, { marks }: Node, linker: Linker) {
  const link = parseWikiLink(inside);
  const { name, alias } = link;
  const target = linker.resolve(name, 'name');
  if (target?.kind === 'file') {
    const width = SIZE.exec(alias)?.[1];
    return linker.attach(target, {
      label: width ? '' : alias,
      width: Number(width),
      isShown: isEmbed,
    });
  }
  if (!target && isEmbed && isPictureName(name)) linker.warnIfMissing(name);
  if (!target) return undefined;
  return isEmbed ? embedNode(inside, target.id, marks) : wikiLinkNode(link, target.id, marks);
}

/**
 * Replaces each match with the node that `make` gives for it, if it gives one. Text in code and in
 * links is left alone.
 */
const replaceText = (
  doc: Node,
  pattern: RegExp,
  make: (match: RegExpMatchArray, around: Node) => Node | undefined,
) =>
  mapInline(doc, (node) => {
    const { text = '', marks } = node;
    const mayMatch = /\[\[|</.test(text);
    if (!mayMatch) return node;
    if (marks.some(({ type }) => type.spec.code || type.name === 'link')) return node;
    const nodes: Node[] = [];
    let from = 0;
    for (const match of text.matchAll(pattern)) {
      const made = make(match, node);
      if (!made) continue;
      if (match.index > from) nodes.push(node.cut(from, match.index));
      nodes.push(made);
      from = match.index + match[0].length;
    }
    return from < text.length ? [...nodes, node.cut(from)] : nodes;
  });

/**
 * Turns `[[links]]` and `![[embeds]]` into links, embeds and attachments. Any that has no target stays as
 * it was written.
 */
export const resolveWikiLinks = (doc: Node, linker: Linker) =>
  replaceText(doc, WIKI_LINKS, ([, bang, inside = ''], around) =>
    nodeFor(inside, bang === '!', around, linker),
  );

/**
 * Turns each `<img>` tag into a picture, if its file is found. Markdown editors write such a tag to
 * give a picture a size.
 */
export const resolveImageTags = (doc: Node, linker: Linker) =>
  replaceText(doc, IMAGE_TAG, ([tag]) => {
    const read = (name: string) =>
      new RegExp(`\\s${name}=(["'])(.*?)\\1`, 'i').exec(tag)?.[2] ?? '';
    const width = Number(/^\d{1,4}(?=(px)?$)/.exec(read('width'))?.[0]) || null;
    const picture = { src: read('src'), alt: read('alt'), title: read('title') || null };
    return linker.html.image?.({ ...picture, width, href: null });
  });
