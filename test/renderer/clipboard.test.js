import { TextSelection } from 'prosemirror-state';
import { expect, test } from 'vitest';
import { textOf } from '../../renderer/editor/clipboard/copy-text.js';
import { isMarkdown } from '../../renderer/editor/clipboard/is-markdown.js';
import { pasteLines } from '../../renderer/editor/clipboard/lines.js';
import { readMarkdown, readPage } from '../../renderer/editor/clipboard/readers.js';
import { docToSlice, fitDepth } from '../../renderer/editor/clipboard/slices.js';
import { parseHtml } from '../../shared/richtext/html/index.js';
import {
  blockquote,
  createView,
  doc,
  done,
  h1,
  hr,
  li,
  ol,
  p,
  table,
  td,
  todo,
  tr,
  ul,
} from '../support/editor.js';

test.each([
  '# Title\n\nSome words here.',
  '# Title\n## Part',
  '- one\n- two',
  'Steps:\n\n1. one\n   more\n2. two',
  '- [ ] milk',
  'This is **very** good',
  'See [the page](https://example.com).',
  'Run:\n```js\nconst a = 1;\nb();\n```',
  '| a | b |\n|---|:-:|\n| 1 | 2 |',
  '---\ntitle: a\ntags: b\n---\n# Title\n\n> a `quote`',
])('%j is Markdown', (text) => expect(isMarkdown(text)).toBe(true));

test.each([
  'Dear all,\n\nIt is 2 * 3 * 4 - or so.\n- Me',
  '#tag and #other',
  '1. That is all',
  '# install\nnpm install\n\n# run\nnpm start',
  '# Add them up\n\ndef add(*args, **kwargs):\n    return a**2 + b**2',
  '/**\n * One\n * Two\n */\nfunction a() {}',
  'steps:\n- name: a\n- name: b',
  '@@ -1,2 +1,2 @@\n- old\n+ new',
  '2024-01-01 10:00:00 **WARN** low\n2024-01-01 10:00:01 ok',
  'ls src/**/a/**/b',
  'handlers[0](./x)',
  'a\tb\n1\t2',
])('%j is left alone', (text) => expect(isMarkdown(text)).toBe(false));

// prettier-ignore
test.each([
  ['a heading on an empty line', doc(p('<a>')), '<h1>x</h1>', doc(h1('x'))],
  ['a heading amid text', doc(p('a<a>b')), '<h1>x</h1>', doc(p('axb'))],
  ['words in an empty heading', doc(h1('<a>')), 'x', doc(h1('x'))],
  ['paragraphs', doc(p('a<a>b')), '<p>x<p>y', doc(p('ax'), p('yb'))],
  ['a list amid text', doc(p('a<a>b')), '<li>x<li>y', doc(p('a'), ul(li(p('x')), li(p('y'))), p('b'))],
  ['tasks in an empty item', doc(ul(li(p('a')), li(p('<a>')))), '<li>[x] x<li>[ ] y', doc(ul(li(p('a')), done(p('x')), todo(p('y'))))],
  ['bullets in a checklist', doc(ul(done(p('a')), todo(p('<a>')))), '<li>x<li>y', doc(ul(done(p('a')), todo(p('x')), todo(p('y'))))],
  ['typed bullets in a list', doc(ul(li(p('<a>')))), '<p>• x<p>• y', doc(ul(li(p('x')), li(p('y'))))],
  ['lines in a list', doc(ol(li(p('a<a>b')))), '<p>x<p>y<br>z', doc(ol(li(p('ax')), li(p('y')), li(p('zb'))))],
  ['lines after a ticked item', doc(ul(done(p('a<a>')))), '<p>x<p><br><p>y', doc(ul(done(p('ax')), todo(p('y'))))],
  ['lines in front of a ticked item', doc(ul(li(p('a')), done(p('<a>b')))), '<p>x<p>y', doc(ul(li(p('a')), todo(p('x')), done(p('yb'))))],
  ['lines in front of a heading', doc(h1('<a>a')), '<p>x<p>y', doc(p('x'), h1('ya'))],
  ['a rule', doc(p('a<a>')), '<hr>', doc(p('a'), hr(), p())],
])('pastes %s', (_name, before, html, after) => {
  const { state } = createView(before);
  const slice = docToSlice(parseHtml(html), state.selection);
  const pasted = pasteLines(state.tr, slice) ?? state.tr.replaceSelection(slice);
  expect(pasted.doc.toJSON()).toEqual(after.toJSON());
});

test('content too deep for where it lands is flattened, or left as text', () => {
  const { selection } = createView(doc(blockquote(blockquote(p('<a>'))))).state;
  const deep = docToSlice(parseHtml(`${'<blockquote>'.repeat(200)}a<hr>b`), selection);
  expect(fitDepth(deep, selection.$from).content.toJSON()).toEqual(
    doc(p('a'), hr(), p('b')).content.toJSON(),
  );
  expect(readMarkdown(`${'> '.repeat(200)}a`)).toBeUndefined();
});

test('a drawing that is written out in its address is stored too', async () => {
  const stored = [];
  await readPage(
    `<img src="data:image/svg+xml,%3Csvg width='9%'>%C3%A9">`,
    '',
    async (bytes, name) => {
      stored.push(name, new TextDecoder().decode(bytes));
      return 'a'.repeat(64);
    },
  );
  expect(stored).toEqual(['Picture.svg', "<svg width='9%'>é"]);
});

test('each picture in pasted HTML is stored once, and one that fails is named', async () => {
  const stored = [];
  const picture = '<img src="data:image/png;base64,AQID" width=40>';
  const html = `${picture}${picture}<img src="data:image/gif;base64,!" alt=Map>`;
  const read = await readPage(html, '', async (bytes, name) => {
    stored.push([[...bytes], name]);
    return 'a'.repeat(64);
  });
  expect(stored).toEqual([[[1, 2, 3], 'Picture.png']]);
  expect(read.firstChild.children.map(({ attrs, text }) => text ?? attrs.width)).toEqual([
    40,
    40,
    '[Map could not be pasted]',
  ]);
});

test('an editor’s coloured copy of Markdown is read as Markdown', () => {
  const html =
    '<div style="font-family:monospace;white-space:pre"><div>- a</div><div>- b</div></div>';
  expect(readPage(html, '- a\n- b').toJSON()).toEqual(doc(ul(li(p('a')), li(p('b')))).toJSON());
});

// prettier-ignore
test.each([
  [doc(p('<a>x'), ol(li(p('a'), ul(done(p('b')), todo(p('c'), p('d<b>')))))), 'x\n1. a\n   - [x] b\n   - [ ] c\n     d'],
  [doc(ol(li(p('a')), li(p('<a>b')), li(p('c<b>')))), '2. b\n3. c'],
  [doc(ul(li(p('a<a>b')), li(p('c<b>')))), 'b\n- c'],
  [doc(ul(li(p('a'), ul(li(p('<a>b')), li(p('c<b>')))))), '- b\n- c'],
  [doc(ul(todo(p('<a>words<b>')))), 'words'],
  [doc(p('<a>x'), table(tr(td(p('a\tb')), td(p('c'))), tr(td(p()), td(p('d'), p('e')))), p('y<b>')), 'x\na b\tc\n\td e\ny'],
])('copies %s as text', (source, text) => {
  const selection = TextSelection.create(source, source.tag.a, source.tag.b);
  expect(textOf(selection.content().content, selection)).toBe(text);
});
