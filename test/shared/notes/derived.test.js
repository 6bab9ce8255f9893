import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildFolderTree, flattenFolders } from '../../../shared/notes/folder-tree.js';
import { highlight, parseSearch, buildSnippet } from '../../../shared/notes/search-text.js';
import { findPeriod } from '../../../shared/notes/sections.js';
import { countWords, summarize } from '../../../shared/notes/summary.js';

test('whatever their parents, all folders appear once, and alike in any order of arrival', () => {
  fc.assert(
    fc.property(fc.array(fc.option(fc.nat(9)), { maxLength: 8 }), (parents) => {
      const rows = parents.map((parent, n) => ({
        id: `f${n}`,
        parentId: parent === null ? null : `f${parent}`,
        order: 'a0',
      }));
      const shape = (list) =>
        flattenFolders(buildFolderTree(list).roots).map(({ id, depth }) => [id, depth]);
      expect(
        shape(rows)
          .map(([id]) => id)
          .sort(),
      ).toEqual(rows.map(({ id }) => id));
      expect(shape(rows.toReversed())).toEqual(shape(rows));
    }),
  );
});

test('a long title is cut between characters', () => {
  expect(summarize([`a${'😀'.repeat(200)}`]).title).toBe(`a${'😀'.repeat(79)}`);
});

test.each([
  ['', 0],
  ['It’s a well-known fact — truly', 5],
  ['one—two 3.5', 3],
  ['東京へ go', 4],
])('"%s" has %i words', (text, count) => expect(countWords(text)).toBe(count));

test('periods follow the calendar, not 24-hour spans', () => {
  const now = new Date(2026, 0, 1, 0, 30).getTime();
  const kind = (...date) => findPeriod(new Date(...date).getTime(), now).kind;
  expect([
    kind(2027, 0, 1),
    kind(2025, 11, 31, 23, 59),
    kind(2025, 11, 25),
    kind(2025, 11, 24),
    kind(2025, 11, 1),
  ]).toEqual(['today', 'yesterday', 'week', 'thirtyDays', 'year']);
});

test('highlights land on the text as written', () => {
  const matches = (runs) => runs.filter(({ isMatch }) => isMatch).map(({ text }) => text);
  expect(matches(highlight('Große ﬁsh cafe\u0301s', parseSearch('ss fish café')))).toEqual([
    'ß',
    'ﬁsh',
    'cafe\u0301',
  ]);
  expect(matches(buildSnippet(`${'ß😀'.repeat(300)} Éclair`, ['eclair']))).toEqual(['Éclair']);
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => {
      expect(
        highlight(text, ['a'])
          .map((run) => run.text)
          .join(''),
      ).toBe(text);
    }),
  );
});
