// Which text gets a preview, and the commands and keys that write it. The drawings need a page.
import fc from 'fast-check';
import { inputRules } from 'prosemirror-inputrules';
import { EditorState } from 'prosemirror-state';
import { describe, expect, test } from 'vitest';
import { changedRange } from '../../renderer/editor/changed-blocks.js';
import { editorCommands } from '../../renderer/editor/commands.js';
import { markdownRules } from '../../renderer/editor/input-rules.js';
import { editingKeys } from '../../renderer/editor/keys.js';
import { positionOf } from '../../renderer/editor/note-links/places.js';
import { pastedInMaths, typingInMaths } from '../../renderer/editor/previews/in-maths.js';
import { previews } from '../../renderer/editor/previews/plugin.js';
import { createPreviewSet } from '../../renderer/editor/previews/preview-set.js';
import { punctuationRules } from '../../renderer/editor/punctuation.js';
import { parseMarkdown, toMarkdown } from '../../shared/richtext/markdown/index.js';
import {
  blockquote,
  bold,
  createView,
  doc,
  h2,
  li,
  p,
  table,
  td,
  tr,
  ul,
} from '../support/editor.js';

const drawingsIn = (set, openAt = []) =>
  set.decorations(openAt).find(undefined, undefined, ({ role }) => role === 'drawing');

const keysIn = (note) => drawingsIn(createPreviewSet(note)).map(({ spec }) => spec.preview.key);

const SHOWN = [
  ['a $x^2$ b', ['maths false $x^2$']],
  ['$2x$', ['maths false $2x$']],
  ['$$\na\n\nb\n$$', ['maths true $$\na\n\nb\n$$']],
  [
    String.raw`\(a_1\) and \[b^2\]`,
    [String.raw`maths false \(a_1\)`, String.raw`maths true \[b^2\]`],
  ],
  ['```math\nx\n```', ['maths true x']],
  ['```mermaid\npie\n```', ['diagram pie']],
  ['> [!TIP]\n> Look', ['callout false tip']],
  ['> [!my-kind]- Title $x$', ['callout true my-kind', 'maths false $x$']],
  ['[[Plans#Spring|soon]]', ['wiki [[Plans#Spring|soon]]']],
  [
    'a[^z] b[^Y]\n\n[^y]: One two\n\n[^z]: Three four',
    ['footnote false 1 z', 'footnote false 2 y', 'footnote true 2 y', 'footnote true 1 z'],
  ],
];

describe('previews', () => {
  test.each(SHOWN)('%j has %j, and is written back as it was', (markdown, keys) => {
    const note = parseMarkdown(markdown);
    expect(keysIn(note)).toEqual(keys);
    expect(toMarkdown(note)).toBe(`${markdown}\n`);
    expect(EditorState.create({ doc: note, plugins: [previews()] }).previews$).toBe('needed');
  });

  test.each([
    '$5 or $6',
    String.raw`\$x$ and \[1\]`,
    '`$x$` and `[[a]]`',
    '```js\n$x$\n```',
    '[$x$](https://example.com)',
    '%% $x$ [[a]] %%',
    '[!tip] outside a quote',
    '> Words\n>\n> [!tip] not first',
    'the pattern [^a-z], which no footnote defines',
    '$$ $$',
    'Set $PATH:$HOME, or ${a}${b}',
    'A$AP and Ke$ha',
    'Rated $$ or $$$ there',
    `${'long '.repeat(4000)}$x$`,
  ])('case %# stays as text', (markdown) => {
    expect(keysIn(parseMarkdown(markdown))).toEqual([]);
  });

  test('maths that is partly bold stays as text, as it is no maths in Markdown', () => {
    expect(keysIn(doc(p('$x ', bold('+'), ' y$ ', bold('$z$'))))).toEqual(['maths false $z$']);
  });

  test('a note of prose and prices does not load their code', () => {
    const view = createView(doc(p('Tea is $5, and cake $6 [sic]')), [previews()]);
    expect(view.state.previews$).toBe('unneeded');
    view.dispatch(view.state.tr.insertText('$x$'));
    expect(view.state.previews$).toBe('needed');
  });

  test('only one that a position touches is open', () => {
    const set = createPreviewSet(doc(p('a $x$ $y$')));
    const openAt = (pos) => drawingsIn(set, [pos]).map(({ spec }) => spec.key.startsWith('true'));
    expect([2, 3, 6, 7].map(openAt)).toEqual([
      [false, false],
      [true, false],
      [true, false],
      [false, true],
    ]);
  });

  test('after any edits they are what a fresh reading gives', () => {
    const start = parseMarkdown(
      'T\n\n> [!tip] A\n>\n> [!bug] $x$ b[^1]\n\n- [[c]] $y$\n\n[^1]: d e',
    );
    const words = ['$', '[^1]', '[^1]: ', '[!note]', '[[w]]', 'z'];
    const actions = [...words, 'Enter', 'Backspace', 'Delete', 'quote', 'codeBlock', 'bulletList'];
    const describeAll = (set) =>
      set
        .decorations([])
        .find()
        .map(({ from, to, spec }) => `${from} ${to} ${spec.role} ${spec.preview?.key}`)
        .sort();

    const edits = fc.array(fc.tuple(fc.constantFrom(...actions), fc.nat(), fc.nat(3)));
    fc.assert(
      fc.property(edits, (list) => {
        const view = createView(Object.assign(start, { tag: {} }));
        let set = createPreviewSet(start);
        function dispatch(tr) {
          const changed = changedRange(tr);
          if (changed) set = set.after(tr, changed);
          view.dispatch(tr);
        }
        for (const [action, at, length] of list) {
          const { doc: note, tr, selection } = view.state;
          const resolve = (pos) => note.resolve(Math.min(pos, note.content.size));
          const from = at % note.content.size;
          dispatch(
            tr.setSelection(selection.constructor.between(resolve(from), resolve(from + length))),
          );
          if (words.includes(action)) dispatch(view.state.tr.insertText(action));
          else (editingKeys[action] ?? editorCommands[action])(view.state, dispatch, view);
          expect(describeAll(set)).toEqual(describeAll(createPreviewSet(view.state.doc)));
        }
      }),
      { numRuns: 300 },
    );
  });
});

describe('writing', () => {
  const rules = inputRules({
    rules: [typingInMaths, ...markdownRules, ...punctuationRules(() => true)],
  });

  /** The Markdown after a command, if one is named, and then typing. A newline is Enter. */
  function write(start, id, text) {
    const view = createView(start, [rules]);
    if (id) editorCommands[id](view.state, view.dispatch, view);
    for (const key of text) {
      const { from, to } = view.state.selection;
      if (key === '\n') editingKeys.Enter(view.state, view.dispatch, view);
      else if (!rules.props.handleTextInput(view, from, to, key)) {
        view.dispatch(view.state.tr.insertText(key));
      }
    }
    return toMarkdown(view.state.doc).trim();
  }

  test.each([
    [p('<a>'), 'maths', 'a\nb\n\nafter', '$$\na\nb\n$$\n\nafter'],
    [p('be<a>fore'), 'maths', 'a', 'before\n\n$$\na\n$$'],
    [p('so<a> x <b>is'), 'maths', '^2', 'so $x^2$ is'],
    [p('<a>'), null, '$$\nx', '$$\nx\n$$'],
    [p('<a>'), null, "$f'(x)_{a} *b* {c}_d...$ *is* it's", "$f'(x)_{a} *b* {c}_d...$ *is* it’s"],
    [p('<a>'), null, "$5 isn't *much*", '$5 isn’t *much*'],
    [p('<a>'), null, '$2x^* + y^*$ and $3*a*b$', '$2x^* + y^*$ and $3*a*b$'],
    [
      p('<a>'),
      null,
      '$HOME is `home`, $$ or *dear*, **$5**',
      '$HOME is `home`, $$ or *dear*, **$5**',
    ],
    [table(tr(td(p('c <a>')))), 'maths', 'y', '| c $y$ |\n| --- |'],
    [blockquote(p('[!tip] A<a>')), 'callout', '', '> [!tip] A'],
    [p('<a>'), 'callout', 'Mind', '> [!note]\n> Mind'],
    [p('Mi<a>nd'), 'callout', '-', '> [!note]\n> Mi-nd'],
    [h2('Mi<a>nd'), 'callout', '-', '> [!note]\n>\n> ## Mi-nd'],
    [ul(li(p('Mi<a>nd'))), 'callout', '-', '- > [!note]\n  > Mi-nd'],
    [p('<a>'), 'diagram', '!', '```mermaid\nflowchart LR\n  Start --> Finish!\n```'],
    [p('a[^1] b<a>.'), 'footnote', 'See c', 'a[^1] b[^2].\n\n[^2]: See c'],
  ])('in %s, %s and typing %j', (block, id, text, markdown) => {
    expect(write(doc(block), id, text)).toBe(markdown);
  });
});

test('rows that are pasted in a block of maths stay in it, as they are', () => {
  const view = createView(doc(p('<a>')));
  expect(pastedInMaths('a', view.state.selection.$from)).toBeUndefined();
  editorCommands.maths(view.state, view.dispatch);
  const slice = pastedInMaths('*a* \\\\\n  b\n', view.state.selection.$from);
  expect(toMarkdown(view.state.tr.replaceSelection(slice).doc)).toBe('$$\n*a* \\\\\n  b\n$$\n');
});

test('a link can lead to a block by its id', () => {
  const note = doc(p('One ^abc'), p('Two ^ab<a>'));
  expect(positionOf(note, { fragment: '%5Eab' })).toBe(note.tag.a);
  expect(positionOf(note, { fragment: '^zz' })).toBeUndefined();
});
