import fc from 'fast-check';
import { EditorState } from 'prosemirror-state';
import { expect, test } from 'vitest';
import { tagHighlights } from '../../renderer/editor/tags.js';
import { findTags } from '../../shared/richtext/tags.js';
import { doc, li, p, ul } from '../support/editor.js';
import { startHost } from '../support/host.js';

test.each([
  ['#Work and (#home/Garden), #to-do-', ['work', 'home/garden', 'to-do']],
  ['#cafe\u0301 #дом 今日は#日記。 #हिन्दी', ['café', 'дом', '日記', 'हिन्दी']],
  ['C# issue #12 a#b ## # https://example.com/#top https://例え.jp/日本#節', []],
])('the tags in %s', (text, names) =>
  expect(findTags(text).map(({ name }) => name)).toEqual(names),
);

test('tags are counted and listed with those inside them, but not from code, links or the trash', async () => {
  const host = startHost();
  const add = (text) => host.actions.createNote({ text, format: 'markdown', folderId: null });
  const id = await add(
    'One\n\n- #Home/**gar**den #home/shed `#code` [#link](https://example.com)\n\n```\n#block\n```',
  );
  await add('Two #home');
  await host.actions.trashNotes({ ids: [await add('Three #home #gone')] });
  await host.whenIndexed();
  expect(await host.actions.countNotes({})).toEqual({
    all: 2,
    trash: 1,
    '#home': 2,
    '#home/garden': 1,
    '#home/shed': 1,
  });
  expect((await host.titles({ scope: '#home' })).sort()).toEqual(['One', 'Two #home']);
  expect((await host.actions.getNote({ id })).tags).toEqual(['home/garden', 'home/shed']);

  await host.actions.writeNote({ id, text: 'One' });
  await host.whenIndexed();
  expect([await host.actions.countNotes({}), await host.titles({ scope: '#home/shed' })]).toEqual([
    { all: 2, trash: 1, '#home': 1 },
    [],
  ]);
});

test('after any edits, the highlights are those of a fresh look', () => {
  const stateOf = (start) => EditorState.create({ doc: start, plugins: [tagHighlights()] });
  const ranges = (state) =>
    state.plugins[0]
      .getState(state)
      .find()
      .map(({ from, to }) => [from, to])
      .sort((a, b) => a[0] - b[0]);
  const edit = fc.tuple(fc.nat(), fc.nat(6), fc.constantFrom('#', 'a', ' ', '#a', '', '\n'));
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 12 }), (edits) => {
      let state = stateOf(doc(p('#a b'), ul(li(p('#a')), li(p('#a'))), p('c #d')));
      for (const [at, length, text] of edits) {
        const { size } = state.doc.content;
        const from = at % size;
        if (!state.doc.resolve(from).parent.isTextblock) continue;
        state = state.apply(
          text === '\n'
            ? state.tr.split(from)
            : state.tr.insertText(text, from, Math.min(from + length, size)),
        );
        expect(ranges(state)).toEqual(ranges(stateOf(state.doc)));
      }
    }),
    { numRuns: 1000 },
  );
});
