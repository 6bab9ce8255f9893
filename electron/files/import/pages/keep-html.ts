// Google Keep's pages. Older Takeouts have only these, and no JSON.
import { isTag, Text, type AnyNode, type Element } from 'domhandler';
import { forEachElement, lineIn } from '../../../../shared/richtext/html/index.js';
import { tryDecodeUri } from '../../../../shared/richtext/html/links.js';
import { readDate } from '../../note-file/dates.js';
import type { Linker } from '../../note-file/linker.js';
import { spellingsOfAttachment } from '../formats/keep.js';
import { empty, hasClass, turnInto, withClass } from './elements.js';
import type { PageFacts, PageInput } from './page.js';

const KEEP_PAGE = /<body[^<>]*>\s*<div class="note(?: [\w ]*)?"[^<>]*>\s*<div class="heading">/;

export const isKeepPage = (text: string) => KEEP_PAGE.test(text);

/** A note's own text has only breaks in it, and its spaces are as they were typed. */
const isMarkup = (node: AnyNode) => isTag(node) && node.name !== 'br';

/** Takeout's own spelling of an attachment's name, which may differ from the page's. */
function correctPath({ attribs }: Element, { resolve }: Linker) {
  const key = attribs.src === undefined ? 'href' : 'src';
  const spellings = spellingsOfAttachment(tryDecodeUri(attribs[key] ?? ''));
  const found = spellings.find((each) => resolve(each, 'path'));
  if (found) attribs[key] = encodeURIComponent(found);
}

/** Keep lists attachments, and shows a recording as a link with no words. */
function simplifyAttachment(element: Element, linker: Linker) {
  const { name, attribs } = element;
  if (name === 'ul' || name === 'li') turnInto(element, 'div');
  if (name === 'img' || name === 'a') correctPath(element, linker);
  if (name !== 'a' || element.children.length > 0 || !attribs.href) return;
  const label = attribs.href.startsWith('data:') ? 'Recording' : tryDecodeUri(attribs.href);
  turnInto(element, 'a', [new Text(label)], { href: attribs.href });
}

function simplifyItem(item: Element) {
  const bullet = withClass(item.children, 'bullet');
  const isChecked = hasClass(item, 'checked') || lineIn(bullet) === '☑';
  empty(bullet);
  turnInto(item, 'li', item.children, { 'data-checked': String(isChecked) });
}

/** Takes out what is not the note's text, and leaves the rest as plain HTML. */
export function readKeepPage(nodes: readonly AnyNode[], { linker }: PageInput): PageFacts {
  const states = new Set<string>();
  const tags: string[] = [];
  forEachElement(nodes, (element) => {
    const state = ['pinned', 'archived', 'trashed'].find((each) => hasClass(element, each));
    if (state) states.add(state);
    if (hasClass(element, 'label')) {
      tags.push(lineIn(withClass(element.children, 'label-name') ?? element));
    }
    if (hasClass(element, 'content') && !element.children.some(isMarkup)) {
      element.attribs.style = 'white-space: pre-wrap';
    }
    if (hasClass(element, 'listitem')) simplifyItem(element);
    if (hasClass(element, 'attachments')) {
      forEachElement(element.children, (each) => simplifyAttachment(each, linker));
    }
    const isChrome = ['label', 'identifier', 'sharees'].some((each) => hasClass(element, each));
    if (isChrome || (state && !hasClass(element, 'note'))) empty(element);
    else if (hasClass(element, 'chip')) turnInto(element, 'div');
  });

  // The heading is the time of the last edit. It stays as text if it cannot be read.
  const heading = withClass(nodes, 'heading');
  const updatedAt = readDate(lineIn(heading), linker.warn);
  if (updatedAt !== undefined) empty(heading);
  const titleElement = withClass(nodes, 'title');
  const title = lineIn(titleElement);
  empty(titleElement);
  return {
    title,
    tags,
    updatedAt,
    isNameRedundant: true,
    isPinned: states.has('pinned'),
    isArchived: states.has('archived'),
    isTrashed: states.has('trashed'),
  };
}
