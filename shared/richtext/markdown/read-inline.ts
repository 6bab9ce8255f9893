import type { PhrasingContent } from 'mdast';
import { Mark, type Node } from 'prosemirror-model';
import { parseFileUrl } from '../addresses.js';
import { schema } from '../schema.js';
import { readImage, readLinkedAtom } from './inline-nodes.js';
import type { References } from './link-definitions.js';
import { addMark, addSpelling, canBeBare, layerName, toLayers } from './spelling-mark.js';
import { isBreak, HTML_TAG_BY_MARK } from './html-tags.js';
import { writtenAs } from './source-info.js';

const MARK_OF_TAG = new Map(Object.entries(HTML_TAG_BY_MARK).map(([mark, tag]) => [tag, mark]));
const MAX_REPEATS = 4;
const MARK_OF_NODE = { strong: 'bold', emphasis: 'italic', delete: 'strike' };

/** y-prosemirror stores no marks on a break, so it names those that it is within. */
function createBreak(isSoft: boolean, marks: readonly Mark[]) {
  const within = toLayers(marks).map(layerName).join(' ') || null;
  return schema.nodes.hard_break.create({ soft: isSoft || null, within });
}

function splitLines(text: string, ending: RegExp, marks: readonly Mark[]) {
  if (!text.includes('\n')) return text ? [schema.text(text, marks)] : [];
  return text
    .split(ending)
    .filter(Boolean)
    .map((part) =>
      part.endsWith('\n') ? createBreak(part === '\n', marks) : schema.text(part, marks),
    );
}

/** Source as it stands. Two spaces end a line here too, so that a typed break reads back. */
export const readText = (text: string, marks = Mark.none) =>
  splitLines(text, /((?: {2})?\n)/, marks);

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
      } else if (after.trim()) {
        equals = node;
      }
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
    const paired = nodes.some(({ type }) => type === 'html') ? pairTags(nodes) : undefined;
    const open = new Map<string, number>();
    let marks = outer;
    for (const [index, node] of nodes.entries()) {
      const tag = paired?.get(node);
      if (tag) {
        open.set(tag.name, (open.get(tag.name) ?? 0) + tag.step);
        marks = outer;
        for (const [name, count] of open) {
          for (let left = Math.min(count, MAX_REPEATS); left > 0; left--) {
            marks = addMark(name, marks);
          }
        }
        continue;
      }
      switch (node.type) {
        case 'text': {
          const previous = nodes[index - 1];
          const isAfterBreak = previous?.type === 'html' && isBreak(previous.value);
          const text = isAfterBreak ? node.value.replace(/^\n/, '') : node.value;
          for (const part of splitLines(text, /(\n)/, marks)) result.push(part);
          break;
        }
        case 'html':
          if (isBreak(node.value)) result.push(createBreak(false, marks));
          else add(node.value, writtenAs(node).isEscaped ? addSpelling('escaped', marks) : marks);
          break;
        case 'break':
          result.push(createBreak(false, marks));
          break;
        case 'inlineCode':
          add(node.value.replaceAll('\n', ' '), schema.mark('code').addToSet(marks));
          break;
        case 'strong':
        case 'emphasis':
        case 'delete':
          visit(node.children, addMark(MARK_OF_NODE[node.type], marks));
          break;
        case 'link':
        case 'linkReference': {
          // A paragraph that is tried on its own has references with no definition.
          const written = node.type === 'link' ? node : references.resolve(node.identifier);
          const target = written && {
            ...written,
            url: references.address(written.url, plainText(node.children), false),
          };
          const isWords = node.children.every(
            (child) => child.type === 'text' || writtenAs(child).isLiteral,
          );
          const atom =
            target &&
            (isWords || parseFileUrl(target.url)) &&
            !hasPicture(node.children) &&
            readLinkedAtom(target, plainText(node.children));
          if (atom) {
            result.push(atom);
          } else if (node.children.length > 0) {
            const link = schema.mark('link', {
              href: target?.url ?? '',
              title: target?.title || null,
            });
            const isAngled =
              writtenAs(node).isAngled && canBeBare(plainText(node.children), target?.url ?? '');
            visit(node.children, link.addToSet(isAngled ? addSpelling('angled', marks) : marks));
          } else {
            add(writtenAs(node).source ?? '', marks);
          }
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

  const [first] = content;
  if (content.length === 1 && first?.type === 'text') {
    return splitLines(first.value, /(\n)/, Mark.none);
  }
  visit(content, Mark.none);
  return result;
}
