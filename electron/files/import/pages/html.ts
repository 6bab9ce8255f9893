import { Element, isTag, Text, type AnyNode } from 'domhandler';
import {
  extractText,
  findElement,
  forEachElement,
  lineIn,
  parseTree,
  readHtml,
} from '../../../../shared/richtext/html/index.js';
import { tryDecodeUri } from '../../../../shared/richtext/html/links.js';
import { parseDate, readDate } from '../../note-file/dates.js';
import type { Linker } from '../../note-file/linker.js';
import { titleKey, firstLineOf, withTitle } from '../../note-file/titles.js';
import { sourceLineOf } from '../formats/blocks.js';
import { empty, hasClass, readMetas, turnInto, withClass } from './elements.js';
import { isEvernotePage, readEvernotePage } from './evernote-html.js';
import { isKeepPage, readKeepPage } from './keep-html.js';
import { datesOf, isTagProperty } from './notion.js';
import { appendBlocks, type PageFacts, type PageInput, type PageOutput } from './page.js';

/** Notion tells a toggle heading's level only by its font size, in em. */
const TOGGLE_HEADINGS: Partial<Record<string, string>> = {
  '1.875': 'h1',
  '1.5': 'h2',
  '1.25': 'h3',
};

/** Rewrites Notion's own blocks as plain HTML. */
function simplifyNotion(element: Element) {
  const { name, attribs, children } = element;
  const is = (className: string) => hasClass(element, className);
  const formula = () =>
    extractText(findElement(children, (each) => each.name === 'annotation')?.children ?? []);
  const heading = TOGGLE_HEADINGS[/font-size:([\d.]+)em/.exec(attribs.style ?? '')?.[1] ?? ''];

  if (is('equation') && formula()) {
    turnInto(element, 'pre', [new Text(formula())], { 'data-language': 'latex' });
  } else if (is('notion-text-equation-token') && formula()) {
    turnInto(element, 'span', [new Text(`$${formula()}$`)]);
  } else if (is('callout')) {
    const [first, body] = children.filter(isTag);
    const icon = body && lineIn(first);
    const lead = body?.children[0];
    if (icon) {
      const iconHolder = lead && isTag(lead) && lead.name === 'p' ? lead : body;
      iconHolder.children.unshift(new Text(`${icon} `));
    }
    turnInto(element, 'blockquote', body ? [body] : children);
  } else if (name === 'summary' && heading) {
    turnInto(element, heading);
  } else if (is('checkbox')) {
    turnInto(element, 'input', [], { type: 'checkbox', ...(is('checkbox-on') && { checked: '' }) });
  } else if (is('selected-value')) {
    children.push(new Text(' '));
  } else if (is('table_of_contents') || is('bookmark-image') || is('page-header-icon')) {
    empty(element);
  } else if (name === 'img' && is('icon') && attribs.src?.startsWith('http')) {
    empty(element);
  }
}

function readNotion(nodes: readonly AnyNode[], { linker: { warn } }: PageInput) {
  const properties = new Map<string, string>();
  const tags: string[] = [];
  forEachElement(nodes, (row) => {
    if (!hasClass(row, 'property-row')) return;
    const [key, value] = row.children.filter(isTag);
    const kind = /property-row-(created|last_edited)_time/.exec(row.attribs.class ?? '')?.[1];
    properties.set(kind?.replace('_', ' ') ?? lineIn(key), lineIn(value));
    if (isTagProperty(lineIn(key))) {
      forEachElement([row], (each) => {
        if (hasClass(each, 'selected-value')) tags.push(lineIn(each));
      });
    }
  });
  forEachElement(nodes, simplifyNotion);
  return { ...datesOf(properties, warn), tags, title: lineIn(withClass(nodes, 'page-title')) };
}

/** An Apple Journal entry. The element that gives the title is emptied, so that it shows once. */
function readJournal(nodes: readonly AnyNode[], name: string) {
  const header = withClass(nodes, 'pageHeader');
  const heading = withClass(nodes, 'title');
  const title = lineIn(heading) || lineIn(header);
  const day = parseDate(lineIn(header)) ?? parseDate(name.slice(0, 10));
  const moved = lineIn(heading) ? heading : header;
  empty(moved);
  return { title, createdAt: day, updatedAt: day, tags: [] };
}

/** Bear's page lists its tags, and also has each in its text, where `#two words#` would count as `#two`. */
function readTags(nodes: readonly AnyNode[], lists: readonly string[] = []) {
  const labels = lists.flatMap((list) => list.split(','));
  if (labels.length === 0) return labels;
  forEachElement(nodes, (element) => {
    const label = hasClass(element, 'hashtag') && /^#(.+)#$/.exec(lineIn(element))?.[1];
    if (label && labels.includes(label)) turnInto(element, 'span', [new Text(label)]);
  });
  return labels;
}

function readHead(nodes: readonly AnyNode[], { linker: { warn } }: PageInput) {
  const metas = readMetas(nodes);
  // An SVG picture can have a title too.
  const title = findElement(
    nodes,
    ({ name, parent }) =>
      name === 'title' && (!parent || !isTag(parent) || /^(head|html|body)$/.test(parent.name)),
  );
  return {
    title: lineIn(title),
    createdAt: readDate((metas.get('created') ?? metas.get('date'))?.[0], warn),
    updatedAt: readDate((metas.get('updated') ?? metas.get('modified'))?.[0], warn),
    tags: readTags(nodes, metas.get('tags')),
  };
}

/** Makes addresses start at the page's `<base>`, unless they lead to files that came with it. */
function applyBase(nodes: readonly AnyNode[], { resolve }: Linker) {
  const base = findElement(nodes, ({ name }) => name === 'base')?.attribs.href ?? '';
  if (!/^https?:/i.test(base)) return;
  forEachElement(nodes, ({ attribs }) => {
    for (const key of ['href', 'src']) {
      const url = attribs[key];
      const isLocal =
        !url || url.startsWith('#') || resolve(tryDecodeUri(url.replace(/[?#].*/, '')), 'path');
      if (!isLocal && URL.canParse(url, base)) attribs[key] = new URL(url, base).href;
    }
  });
}

function readFacts(nodes: readonly AnyNode[], input: PageInput): PageFacts {
  const { text, name } = input;
  const has = (...names: string[]) =>
    names.every((each) => text.includes(each) && withClass(nodes, each));
  if (isEvernotePage(text)) return readEvernotePage(nodes, input);
  if (isKeepPage(text)) return readKeepPage(nodes, input);
  if (has('page-title', 'page-body')) return readNotion(nodes, input);
  return has('pageContainer', 'pageHeader') ? readJournal(nodes, name) : readHead(nodes, input);
}

/** Evernote shows an attachment as an icon that links to it. This adds a link with its name. */
function linkAttachment(element: Element, { resolve }: Linker) {
  const { name, attribs, children } = element;
  const { href } = attribs;
  if (name !== 'a' || !href || lineIn(element)) return;
  const target = resolve(tryDecodeUri(href), 'path');
  if (target?.kind !== 'file' || (target.isPicture ?? true)) return;
  const label = new Text(tryDecodeUri(href.split('/').at(-1) ?? ''));
  turnInto(element, 'span', [...children, new Element('a', { href }, [label])]);
}

export async function readHtmlPage(input: PageInput): Promise<PageOutput> {
  const { text, name, linker } = input;
  const nodes = parseTree(text, { isXhtml: text.startsWith('<?xml') || isEvernotePage(text) });
  const { title, source, link = linker.html.link, ...facts } = readFacts(nodes, input);
  applyBase(nodes, linker);
  forEachElement(nodes, (element) => linkAttachment(element, linker));
  const body = await linker.finish(readHtml(nodes, { ...linker.html, link }));
  const doc = source ? appendBlocks(body, [sourceLineOf(source)]) : body;
  const line = firstLineOf(doc);
  const isNamed = doc.firstChild?.attrs.level === 1 && line !== '';
  const needsName = !facts.isNameRedundant && !isNamed && titleKey(line) !== titleKey(name);
  const titled = withTitle(doc, title || (needsName ? name : ''));
  return { ...facts, content: { mode: 'richtext', doc: titled } };
}
