import type { PhrasingContent } from 'mdast';
import { Mark, type Node } from 'prosemirror-model';
import { fileIn } from '../addresses.js';
import { schema } from '../schema.js';
import { readImage, readLinkedAtom } from './atoms.js';
import type { References } from './references.js';
import { writtenAs } from './syntax.js';
import { isBreak, TAGS } from './tags.js';

const MARK_OF_TAG = new Map(Object.entries(TAGS).map(([mark, tag]) => [tag, mark]));
const MARK_OF_NODE = { strong: 'bold', emphasis: 'italic', delete: 'strike' };

/** Text as it stands, with a break for each newline. Breaks carry no marks. */
export const readText = (text: string, marks = Mark.none) =>
  text
    .split(/(\n)/)
    .filter(Boolean)
    .map((part) => (part === '\n' ? schema.node('hard_break') : schema.text(part, marks)));

const plainText = (nodes: PhrasingContent[]): string =>
  nodes
    .map((node) =>
      'children' in node ? plainText(node.children) : 'value' in node ? node.value : '',
    )
    .join('');

const hasPicture = (nodes: PhrasingContent[]): boolean =>
  nodes.some((node) => node.type === 'image' || ('children' in node && hasPicture(node.children)));

/** Finds the tags and `==` that have a partner among their siblings. The others are text. */
function pairTags(nodes: PhrasingContent[]) {
  const paired = new Map<PhrasingContent, { name: string; step: number }>();
  const openTags = new Map<string, PhrasingContent[]>();
  let equals: PhrasingContent | undefined;
  const pair = (name: string, opener: PhrasingContent, closer: PhrasingContent) =>
    paired.set(opener, { name, step: 1 }).set(closer, { name, step: -1 });

  for (const [index, node] of nodes.entries()) {
    // From inside a word, a highlight cannot cross a space: `x==1 or y==2` is not one.
    const isInWord = equals && /\w/.test(writtenAs(equals).before ?? '');
    if (isInWord && node.type === 'text' && /\s/.test(node.value)) equals = undefined;
    if (node.type !== 'html') continue;
    if (node.value === '==') {
      const { before = '', after = '' } = writtenAs(node);
      if (equals && before.trim()) {
        pair('highlight', equals, node);
        equals = undefined;
      } else if (after.trim()) equals = node;
      continue;
    }
    const [, slash, tag] = /^<(\/?)(\w+)>$/.exec(node.value) ?? [];
    const name = MARK_OF_TAG.get(tag?.toLowerCase());
    if (!name) continue;
    const stack = openTags.get(name) ?? [];
    openTags.set(name, stack);
    const opener = slash ? stack.pop() : undefined;
    if (!slash) stack.push(node);
    else if (opener && opener !== nodes[index - 1]) pair(name, opener, node);
  }
  return paired;
}

/** The content of a paragraph or heading. */
export function readInline(content: PhrasingContent[], references: References) {
  const result: Node[] = [];
  function add(text: string, marks: readonly Mark[]) {
    for (const node of readText(text, marks)) result.push(node);
  }

  function visit(nodes: PhrasingContent[], outer: readonly Mark[]) {
    const paired = pairTags(nodes);
    const open = new Map<string, number>();
    let marks = outer;
    for (const [index, node] of nodes.entries()) {
      const tag = paired.get(node);
      if (tag) {
        open.set(tag.name, (open.get(tag.name) ?? 0) + tag.step);
        marks = outer;
        for (const [name, count] of open) if (count) marks = schema.mark(name).addToSet(marks);
        continue;
      }
      switch (node.type) {
        case 'text': {
          const previous = nodes[index - 1];
          const isAfterBreak = previous?.type === 'html' && isBreak(previous.value);
          add(isAfterBreak ? node.value.replace(/^\n/, '') : node.value, marks);
          break;
        }
        case 'html':
          add(isBreak(node.value) ? '\n' : node.value, marks);
          break;
        case 'break':
          add('\n', marks);
          break;
        case 'inlineCode':
          add(node.value.replaceAll('\n', ' '), schema.mark('code').addToSet(marks));
          break;
        case 'strong':
        case 'emphasis':
        case 'delete':
          visit(node.children, schema.mark(MARK_OF_NODE[node.type]).addToSet(marks));
          break;
        case 'link':
        case 'linkReference': {
          // A paragraph that is tried on its own has references with no definition.
          const written = node.type === 'link' ? node : references.resolve(node.identifier);
          const target = written && {
            ...written,
            url: references.address(written.url, plainText(node.children), false),
          };
          const isWords = node.children.every(({ type }) => type === 'text');
          const atom =
            target &&
            (isWords || fileIn(target.url)) &&
            !hasPicture(node.children) &&
            readLinkedAtom(target, plainText(node.children));
          if (atom) result.push(atom);
          else if (node.children.length > 0) {
            const link = schema.mark('link', {
              href: target?.url ?? '',
              title: target?.title || null,
            });
            visit(node.children, link.addToSet(marks));
          } else add(writtenAs(node).source ?? '', marks);
          break;
        }
        case 'image':
        case 'imageReference': {
          const href = schema.marks.link.isInSet(marks)?.attrs.href as string | undefined;
          const [written, alt] = [
            node.type === 'image' ? node : references.resolve(node.identifier),
            node.alt ?? '',
          ];
          const url = written && references.address(written.url, alt, true);
          const image = url && readImage({ url, title: written.title }, alt, href ?? null);
          if (image) result.push(image);
          else add(writtenAs(node).source ?? '', marks);
          break;
        }
        default:
          add(writtenAs(node).source ?? '', marks);
      }
    }
  }

  visit(content, Mark.none);
  return result;
}
