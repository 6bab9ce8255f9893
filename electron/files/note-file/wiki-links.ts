import type { Node } from 'prosemirror-model';
import { noteUrl } from '../../../shared/richtext/addresses.js';
import { schema } from '../../../shared/richtext/schema.js';
import { mapInline, type Linker } from './linker.js';

const WIKI_LINK = /(!?)\[\[([^[\]\n]+)\]\]/g;

function nodeFor(inside: string, isEmbed: boolean, { marks }: Node, linker: Linker) {
  const [place = '', alias = ''] = inside.split(/\|(.*)/).map((part) => part.trim());
  const [name = '', section = ''] = place.split(/#(.*)/).map((part) => part.trim());
  const target = linker.resolve(name, 'name');
  if (target?.kind === 'file') {
    const width = /^(\d{1,4})(x\d+)?$/.exec(alias)?.[1];
    return linker.attach(target, {
      label: width ? '' : alias,
      width: Number(width),
      isShown: isEmbed,
    });
  }
  if (!target) return undefined;
  if (!alias && !section)
    return schema.node('note_link', { noteId: target.id, label: name.replace(/^.*\//, '') });
  const href = `${noteUrl(target.id)}#${encodeURIComponent(section)}`;
  return schema.text(alias || place, schema.mark('link', { href }).addToSet(marks));
}

/** Makes `[[links]]` and `![[embeds]]` real. One that leads nowhere stays as it was written. */
export const resolveWikiLinks = (doc: Node, linker: Linker) =>
  mapInline(doc, (node) => {
    const { text = '', marks } = node;
    if (!text.includes('[[') || marks.some(({ type }) => type.spec.code || type.name === 'link'))
      return node;
    const nodes: Node[] = [];
    let from = 0;
    for (const { 0: whole, 1: bang, 2: inside = '', index } of text.matchAll(WIKI_LINK)) {
      const made = nodeFor(inside, bang === '!', node, linker);
      if (!made) continue;
      if (index > from) nodes.push(node.cut(from, index));
      nodes.push(made);
      from = index + whole.length;
    }
    return from < text.length ? [...nodes, node.cut(from)] : nodes;
  });
