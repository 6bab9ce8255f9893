import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { welcomeNote } from '../../../shared/host/welcome.js';
import { isKnownContent } from '../../../shared/richtext/compatibility.js';
import { writeDocument } from '../../../shared/richtext/fragment.js';
import { completeUrl, isOpenableUrl } from '../../../shared/richtext/links.js';
import { startHost } from '../../support/host.js';
import { element, recordUpdates } from '../../support/yjs.js';

function withAttribute(node, name, value) {
  node.setAttribute(name, value);
  return node;
}

function markedText(attributes) {
  const text = new Y.XmlText();
  text.insert(0, 'future', attributes);
  return text;
}

const nested = (depth) =>
  depth === 0 ? element('paragraph', 'future') : element('blockquote', nested(depth - 1));

test.each([
  ['an unknown node', () => element('callout', element('paragraph', 'future'))],
  ['a node named like a property', () => element('constructor', 'future')],
  ['an unknown mark', () => element('paragraph', markedText({ sparkle: {} }))],
  ['an unknown attribute', () => withAttribute(element('paragraph', 'future'), 'align', 'right')],
  ['an attribute out of range', () => withAttribute(element('paragraph', 'future'), 'level', 9)],
  ['a link with no address', () => element('paragraph', markedText({ link: {} }))],
  ['a mark in a code block', () => element('code_block', markedText({ bold: {} }))],
  ['a paragraph straight in a list', () => element('list', element('paragraph', 'future'))],
  ['very deep nesting', () => nested(150)],
])('%s is not edited, but is searched, and neither changes it', async (_name, block) => {
  const host = startHost();
  const body = await host.openBody(await host.add('Title'));
  const fragment = body.asRichText();
  fragment.push([block()]);
  const updates = recordUpdates(body);
  expect(isKnownContent(fragment)).toBe(false);
  expect(() => writeDocument(fragment, welcomeNote())).toThrow('Update Russet');
  expect([await host.titles({ search: 'future' }), updates]).toEqual([['Title'], []]);
});

test('what this version writes is known, as is a list that concurrent deletions emptied', () => {
  const fragment = new Y.Doc().getXmlFragment();
  writeDocument(fragment, welcomeNote());
  fragment.push([element('list')]);
  expect(isKnownContent(fragment)).toBe(true);
});

test.each([
  ['example.com/a b', 'https://example.com/a%20b', true],
  ['localhost:3000', 'https://localhost:3000', true],
  ['me@example.org', 'mailto:me@example.org', true],
  ['HTTP://example.com', 'HTTP://example.com', true],
  ['javascript:alert(1)', 'javascript:alert(1)', false],
  ['file:///etc/hosts', 'file:///etc/hosts', false],
])('the address %s', (typed, url, isOpenable) => {
  expect([completeUrl(typed), isOpenableUrl(url)]).toEqual([url, isOpenable]);
});
