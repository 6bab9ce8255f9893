// HTML for other programs, which have none of Russet's styles. The markup that is added for them
// must not change what Russet pastes back. So either the schema's parse rules ignore it, or it has
// an attribute that `createOwnParser` recognises.
import { DOMParser, DOMSerializer } from 'prosemirror-model';
import { schema } from '../../../shared/richtext/schema.js';
import { detectDirection } from '../../../shared/text-direction.js';
import { directionAt } from '../block-attributes.js';
import { withShownTitles } from '../note-links/titles.js';

const MONOSPACE = 'font-family:Menlo,Consolas,monospace';
const STYLES = {
  table: 'border-collapse:collapse',
  'td, th': 'border:1px solid #bbb;padding:4px 8px;vertical-align:top',
  'th:not([align])': 'text-align:start',
  ':is(li, td, th) > p': 'margin:0',
  'li[data-checked]': 'list-style-type:none',
  blockquote: 'margin-left:0;padding-left:12px;border-left:3px solid #bbb',
  pre: 'padding:8px;border:1px solid #ddd;white-space:pre-wrap',
  'pre, code': MONOSPACE,
};

/**
 * Whether HTML was copied in Russet. `data-pm-slice` alone does not show that, since other editors
 * built on ProseMirror write it too.
 */
export const isOwnHtml = (html: string) =>
  / data-russet=""/.test(html) && html.includes('data-pm-slice');

function addStyle(element: Element, style: string) {
  const before = element.getAttribute('style');
  element.setAttribute('style', before ? `${before};${style}` : style);
}

function adaptForOtherPrograms(copy: HTMLElement | DocumentFragment) {
  const create = (tag: string) => copy.ownerDocument.createElement(tag);
  for (const cell of copy.querySelectorAll('tbody > tr:first-child > td')) {
    const header = create('th');
    for (const { name, value } of cell.attributes) header.setAttribute(name, value);
    header.append(...cell.childNodes);
    cell.replaceWith(header);
  }
  for (const line of copy.querySelectorAll('p, h1, h2, h3, h4, h5, h6')) {
    if (/^ | {2}|\t/.test(line.textContent ?? '')) addStyle(line, 'white-space:pre-wrap');
    // A final <br> takes no room, so a line that is empty or ends in a break needs one more.
    // ProseMirror ignores it when it parses.
    if (!line.lastChild || line.lastChild.nodeName === 'BR') line.append(create('br'));
  }
  // Mail programs and word processors drop an <input>.
  for (const item of copy.querySelectorAll('li[data-checked]')) {
    const box = create('span');
    box.setAttribute('data-box', '');
    box.textContent = item.getAttribute('data-checked') === 'true' ? '☑ ' : '☐ ';
    (item.querySelector(':scope > p:first-child') ?? item).prepend(box);
  }
  for (const block of copy.querySelectorAll('p, h1, h2, h3, h4, h5, h6, ul, ol, li, table')) {
    const direction = detectDirection(block.textContent);
    if (direction && direction !== directionAt(block)) block.setAttribute('dir', direction);
  }
  for (const [selector, style] of Object.entries(STYLES)) {
    for (const element of copy.querySelectorAll(selector)) addStyle(element, style);
  }
  copy.firstElementChild?.setAttribute('data-russet', '');
  return copy;
}

export function createSerializer() {
  const { nodes, marks } = DOMSerializer.fromSchema(schema);
  const plain = new DOMSerializer(nodes, {
    ...marks,
    // The schema leaves out an `href` that Russet would not follow, such as a relative one. That
    // address is kept in `data-href`, so that it survives a paste into Russet.
    link(mark, isInline) {
      const [, attrs] = marks.link?.(mark, isInline) as [string, { href: string | null }, 0];
      if (attrs.href) return ['a', attrs, 0];
      return ['a', { ...attrs, 'data-href': mark.attrs.href as string }, 0];
    },
  });
  const serializer = new DOMSerializer(nodes, marks);
  serializer.serializeFragment = (content, ...rest) =>
    adaptForOtherPrograms(plain.serializeFragment(withShownTitles(content), ...rest));
  return serializer;
}

/** Parses what `createSerializer` wrote. */
export const createOwnParser = () =>
  new DOMParser(schema, [
    { tag: 'span[data-box]', ignore: true },
    {
      tag: 'a[data-href]',
      mark: 'link',
      getAttrs: (link) => ({ href: link.dataset.href, title: link.getAttribute('title') }),
    },
    ...DOMParser.fromSchema(schema).rules,
  ]);
