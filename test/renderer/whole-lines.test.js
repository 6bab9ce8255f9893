// Edits of selections that span lines, in the real editor.
import { describe, expect, test } from 'vitest';
import { tablePlugins } from '../../renderer/editor/tables/plugins.js';
import { toMarkdown } from '../../shared/richtext/markdown/index.js';
import { createReplicas } from '../support/crossing/replicas.js';
import {
  blockquote,
  pre,
  doc,
  done,
  h1,
  li,
  ol,
  p,
  table,
  td,
  todo,
  tr,
  ul,
} from '../support/editor.js';

function open(start) {
  const [{ editor }] = createReplicas(start, { plugins: tablePlugins }).replicas;
  editor.select(start.tag.a, start.tag.b);
  return editor;
}

function goBefore(editor, text) {
  editor.doc.descendants((node, pos) => {
    if (node.isTextblock && node.textContent === text) editor.select(pos + 1);
  });
}

function cutAndPasteBeforeX(start) {
  const editor = open(start);
  editor.cut();
  goBefore(editor, 'x');
  editor.paste();
  return toMarkdown(editor.doc).trim();
}

// prettier-ignore
test.each([
  ['an item', doc(ul(done(p('<a>a')), todo(p('<b>b')), todo(p('x')))), '- [ ] b\n- [x] a\n- [ ] x'],
  ['an item, upwards', doc(ul(todo(p('x')), done(p('<a>a')), todo(p('<b>b')))), '- [x] a\n- [ ] x\n- [ ] b'],
  ['the last item', doc(ul(todo(p('x')), done(p('<a>a'))), p('<b>b')), '- [x] a\n- [ ] x\n\nb'],
  ['an item with its own', doc(ul(li(p('x')), li(p('<a>a'), ul(li(p('c')))), li(p('<b>b')))), '- a\n  - c\n- x\n- b'],
  ['a sub-item', doc(ul(li(p('x')), li(p('c'), ul(li(p('<a>a')), li(p('<b>b')))))), '- a\n- x\n- c\n  - b'],
  ['items of two levels', doc(ul(li(p('x')), li(p('c'), ul(li(p('d')), li(p('<a>a')))), li(p('e')), li(p('<b>b')))), '- a\n- e\n- x\n- c\n  - d\n- b'],
  ['items up to a line’s end', doc(ul(li(p('x')), li(p('c<a>c')), li(p('a<b>')))), '- c\n- ax\n- c'],
  ['a line of a quote', doc(blockquote(p('<a>a'), p('<b>b'), p('x'))), '> b\n>\n> a\n>\n> x'],
])('cutting %s and pasting in front of a line nests nothing', (_name, start, expected) => {
  expect(cutAndPasteBeforeX(start)).toBe(expected);
});

// prettier-ignore
test.each([
  ['an item', 'its sub-item', doc(ul(todo(p('c<a>a<b>'), ul(todo(p('x')))))), '- [ ] c\n  - [ ] ax'],
  ['an item', 'the next', doc(ul(li(p('c<a>a<b>')), li(p('x')))), '- c\n- ax'],
  ['a sub-item', 'an item', doc(ul(li(p('x')), li(p('d'), ul(li(p('c<a>a<b>')))))), '- ax\n- d\n  - c'],
  ['an item', 'a paragraph', doc(ul(li(p('c<a>a<b>'))), p('x')), '- c\n\nax'],
  ['a quote', 'an item', doc(blockquote(p('c<a>a<b>')), ul(li(p('x')))), '> c\n\n- ax'],
  ['code', 'an item', doc(pre('c<a>a<b>'), ul(li(p('x')))), '```\nc\n```\n\n- ax'],
  ['a cell', 'a paragraph', doc(p('x'), table(tr(td(p('c<a>a<b>'))))), 'ax\n\n| c |\n| --- |'],
])('words cut from %s and pasted at the start of %s are only words', (_from, _to, start, expected) => {
  expect(cutAndPasteBeforeX(start)).toBe(expected);
});

// prettier-ignore
test.each([
  ['a whole line', [p('<a>a'), p('<b>z')], '1. w\n2. a\n3. x\n\nz'],
  ['a whole line of a quote', [blockquote(p('<a>a')), p('<b>z')], '1. w\n\n> a\n\n2. x\n\nz'],
  ['a whole heading', [h1('<a>a'), p('<b>z')], '1. w\n\n# a\n\n2. x\n\nz'],
  ['a list and part of a line', [p('z'), ul(li(p('c')), li(p('<a>a'))), p('b<b>')], '1. w\n\n- a\n\n2. bx\n\nz\n\n- c\n-'],
])('%s that is pasted at the start of an item goes above it', (_name, blocks, expected) => {
  expect(cutAndPasteBeforeX(doc(ol(li(p('w')), li(p('x'))), ...blocks))).toBe(expected);
});

// prettier-ignore
test.each([
  ['an item with its own', [ul(li(p('y')), li(p('<a>a'), ul(li(p('b<b>')))))], '- w\n- a\n  - b!\n\nz'],
  ['a heading and a line', [p('y'), h1('<a>a'), p('b<b>')], '- w\n\n# a\n\nb!\n\nz'],
])('an empty item gives way to %s', (_name, blocks, expected) => {
  const editor = open(doc(ul(li(p('w')), li(p())), p('z'), ...blocks));
  editor.cut();
  editor.select(8);
  editor.paste();
  editor.type('!');
  expect(toMarkdown(editor.doc).slice(0, expected.length)).toBe(expected);
});

// prettier-ignore
test.each([
  ['Tab', doc(p('<a>a'), ul(li(p('b'), ul(li(p('c')), li(p('d<b>')))))), doc(p('\ta'), ul(li(p('b'), ul(li(p('c')), li(p('d'))))))],
  ['Tab', doc(ul(li(p('a')), li(p('<a>b'))), p('c<b>')), doc(ul(li(p('a'), ul(li(p('b'))))), p('\tc'))],
  ['Shift-Tab', doc(p('\t<a>a'), ul(li(p('b<b>')), li(p('c')))), doc(p('a'), p('b'), ul(li(p('c'))))],
  ['Tab', doc(ol(li(p('a'))), ul(todo(p('<a>b')), todo(p('c')))), doc(ol(li(p('a'), ul(todo(p('b'))))), ul(todo(p('c'))))],
])('%s moves items as items and other lines by tabs: %s', (key, start, expected) => {
  const editor = open(start);
  editor.press(key);
  expect(editor.doc.toJSON()).toEqual(expected.toJSON());
  editor.run('undo');
  expect(editor.doc.toJSON()).toEqual(start.toJSON());
});

test('a line that becomes a quote joins the quotes around it', () => {
  const editor = open(doc(blockquote(p('a')), p('<a>b'), blockquote(p('c'))));
  editor.run('quote');
  expect(String(editor.doc)).toBe(String(doc(blockquote(p('a'), p('b'), p('c')))));
});

test.each([
  ['in front of', 1, '```\na\nb\n```\n\nxy'],
  ['within', 2, 'x\n\n```\na\nb\n```\n\ny'],
  ['behind', 3, 'xy\n\n```\na\nb\n```'],
])('lines of code that are pasted %s a line are a block of their own', (_name, pos, expected) => {
  const editor = open(doc(p('xy'), p('z'), pre('c<a>a\nb<b>')));
  editor.cut();
  editor.select(pos);
  editor.paste();
  expect(toMarkdown(editor.doc).trim()).toBe(`${expected}\n\nz\n\n\`\`\`\nc\n\`\`\``);
});

test.each([
  ['indent', '- a\n  - b\n    - c\n      - d\n  - e\n- f'],
  ['outdent', '- a\n  - b\n- c\n  - d\n\ne\n\n- f'],
])('%s over items of several levels moves each by one, and no other', (command, expected) => {
  const below = ul(li(p('b')), li(p('<a>c'), ul(li(p('d')))));
  const start = doc(ul(li(p('a'), below), li(p('e<b>')), li(p('f'))));
  const editor = open(start);
  editor.run(command);
  expect(toMarkdown(editor.doc).trim()).toBe(expected);
  const { from, to } = editor.view.state.selection;
  expect(editor.doc.textBetween(from, to)).toBe('cde');
  editor.run('undo');
  expect(editor.doc.eq(start)).toBe(true);
});

test('Enter over a selection from an item into its sub-item starts the next item', () => {
  const editor = open(doc(ul(todo(p('ab<a>cd'), ul(todo(p('ef<b>gh')))))));
  editor.press('Enter');
  editor.type('!');
  expect(toMarkdown(editor.doc).trim()).toBe('- [ ] ab\n- [ ] !gh');
});

describe('lists that an edit brings together', () => {
  const numbered = (...lines) => ol(...lines.map((line) => li(p(line))));

  test('are one after a cut, and two again after one undo', () => {
    const start = doc(numbered('a'), p('<a>x'), numbered('<b>b'));
    const editor = open(start);
    editor.cut();
    expect(String(editor.doc)).toBe(String(doc(numbered('a', 'b'))));
    editor.run('undo');
    expect(String(editor.doc)).toBe(String(start));
  });

  test('are one after a paste between them', () => {
    const editor = open(doc(numbered('<a>a', 'b<b>', 'c'), p(), numbered('d')));
    editor.cut();
    goBefore(editor, '');
    editor.paste();
    expect(String(editor.doc)).toBe(String(doc(numbered('', 'c', 'a', 'b', 'd'))));
  });

  test('stay apart if they are of two kinds, as do those that touched already', () => {
    const editor = open(doc(ul(li(p('a'))), p('<a>x'), numbered('<b>b'), numbered('c')));
    editor.cut();
    expect(String(editor.doc)).toBe(String(doc(ul(li(p('a'))), numbered('b'), numbered('c'))));
  });
});

describe('at a table’s edge', () => {
  const grid = (a, b, c, d) => table(tr(td(p(a)), td(p(b))), tr(td(p(c)), td(p(d))));

  test.each([
    ['Backspace', doc(grid('a', 'b', 'c', 'd'), p('<a>x')), doc(grid('a', 'b', 'c', 'd!'), p('x'))],
    ['Delete', doc(p('x<a>'), grid('a', 'b', 'c', 'd')), doc(p('x'), grid('!a', 'b', 'c', 'd'))],
  ])('%s steps into the nearest cell', (key, start, expected) => {
    const editor = open(start);
    editor.press(key);
    editor.type('!');
    expect(String(editor.doc)).toBe(String(expected));
  });

  test.each([
    [doc(p('x<a>y'), grid('a', 'b<b>b', 'c', 'd')), doc(p('x!'), grid('', 'b', 'c', 'd'))],
    [doc(grid('a', 'b', 'c<a>c', 'd'), p('x<b>y')), doc(grid('a', 'b', 'c!', ''), p('y'))],
    [
      doc(grid('a', 'b', 'c', 'd<a>d'), p('x'), grid('e', 'f<b>f', 'g', 'h')),
      doc(grid('a', 'b', 'c', 'd!'), grid('', 'f', 'g', 'h')),
    ],
  ])('a selection across it loses only its text: %s', (start, expected) => {
    for (const clear of [() => {}, (each) => each.press('Delete'), (each) => each.cut()]) {
      const editor = open(start);
      clear(editor);
      editor.type('!');
      expect(String(editor.doc)).toBe(String(expected));
    }
  });
});
