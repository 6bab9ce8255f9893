import fc from 'fast-check';
import { EditorState } from 'prosemirror-state';
import { beforeAll, expect, test, vi } from 'vitest';
import {
  codeHighlighting,
  MAX_HIGHLIGHTED_LENGTH,
} from '../../renderer/editor/code/highlighting.js';
import { setLanguage } from '../../renderer/editor/code/language-control.js';
import { LANGUAGES, languageName } from '../../renderer/editor/code/languages.js';
import { tokenize } from '../../renderer/editor/code/tokens.js';
import { blockquote, createView, doc, p, pre } from '../support/editor.js';

vi.mock('../../renderer/editor/code/tokens.js', { spy: true });

const js = (text) => pre({ language: 'js' }, text);
const plugin = codeHighlighting();
const coloured = (state) =>
  plugin.props
    .decorations(state)
    .find()
    .sort((a, b) => a.from - b.from)
    .map(({ from, to }) => state.doc.textBetween(from, to));

beforeAll(async () => {
  const view = createView(doc(js('let a')), [plugin]);
  plugin.spec.view(view);
  await vi.waitFor(() => expect(coloured(view.state)).toEqual(['let']), { timeout: 10_000 });
});

test('only a block that has changed is highlighted again', () => {
  const view = createView(doc(p('a<a>'), js('let a'), blockquote(js('var b'))), [plugin]);
  tokenize.mockClear();
  view.dispatch(view.state.tr.insertText('typed'));
  // As Yjs does it: everything is replaced, mostly by the same nodes.
  const { children, content } = view.state.doc;
  view.dispatch(view.state.tr.replaceWith(0, content.size, [p('new'), ...children, p('end')]));
  expect(tokenize).not.toHaveBeenCalled();
  expect(coloured(view.state)).toEqual(['let', 'var']);
  view.dispatch(view.state.tr.insertText('1;', 14));
  expect(tokenize).toHaveBeenCalledTimes(1);
  expect(coloured(view.state)).toEqual(['1', 'let', 'var']);
});

test('after any edits the highlights are those of the note freshly opened', () => {
  const edit = fc.tuple(fc.nat(), fc.nat(8), fc.constantFrom([], p('x'), js('if (1)')));
  fc.assert(
    fc.property(fc.array(edit), (edits) => {
      const view = createView(doc(js('let a'), p('b'), blockquote(js('var c')), js('2')), [plugin]);
      for (const [at, length, content] of edits) {
        const { size } = view.state.doc.content;
        const from = at % size;
        view.dispatch(view.state.tr.replaceWith(from, Math.min(size, from + length), content));
      }
      const fresh = EditorState.create({ doc: view.state.doc, plugins: [plugin] });
      expect(coloured(view.state)).toEqual(coloured(fresh));
    }),
  );
});

test('a block stays plain with no language, an unknown one, or too much code', () => {
  const unknown = ['nonesuch', 'constructor'].map((language) => pre({ language }, 'let a'));
  const start = doc(pre('let a'), ...unknown, js('let a;'.repeat(MAX_HIGHLIGHTED_LENGTH)));
  expect(coloured(createView(start, [plugin]).state)).toEqual([]);
});

test('every language on offer has a grammar, under each of its names', () => {
  const sample = '# a\n+ "b" <c d="e">\nif 1 { f: 2 }\ng = 3\n';
  const words = LANGUAGES.slice(1).flatMap((language) => language.words);
  expect(words.filter((word) => tokenize(word, sample).length === 0)).toEqual([]);
});

test('picking a language keeps the rest of the fence', () => {
  const view = createView(doc(pre({ language: 'JS title=a' }, 'x')));
  const language = () => view.state.doc.firstChild.attrs.language;
  expect(languageName(language())).toBe('JavaScript');
  setLanguage('rust')(view.state, view.dispatch);
  expect(language()).toBe('rust title=a');
  setLanguage(null)(view.state, view.dispatch);
  expect(language()).toBe(null);
});
