import { expect, test } from 'vitest';
import { findMatches, findStateOf } from '../../renderer/editor/find/plugin.js';
import { createFindTarget } from '../../renderer/editor/find/target.js';
import { createFinder } from '../../renderer/find/finder.js';
import { rememberTitle } from '../../renderer/editor/note-links/titles.js';
import { schema } from '../../shared/richtext/schema.js';
import { bold, br, createView, doc, li, p, pre, ul } from '../support/editor.js';

function look(start, terms, mode = 'loose') {
  const view = createView(start, [findMatches()]);
  Object.assign(view, { editable: true, dom: { closest: () => null } });
  const finder = createFinder(createFindTarget(view));
  finder.setQuery({ terms, mode });
  return Object.assign(view, {
    finder,
    texts: () =>
      findStateOf(view.state).matches.map(({ from, to }) => view.state.doc.textBetween(from, to)),
  });
}

test.each([
  ['loose', ['creme'], 'İİ 😀 Crème, CRE\u0300ME', ['Crème', 'CRE\u0300ME']],
  ['loose', ['STRASSE'], 'Straße', ['Straße']],
  ['loose', ['aa'], 'aaaaa', ['aa', 'aa']],
  ['loose', ['.'], 'so… a.b', ['.']],
  ['loose', ['\u0301'], 'é', []],
  ['exact', ['Crème'], 'crème Creme Crème', ['Crème']],
  ['search-result', ['stras', 'tra', 'am'], 'am Straße', ['am', 'Straß']],
])('a %s search for %j in %j', (mode, terms, text, expected) => {
  expect(look(doc(p(text)), terms, mode).texts()).toEqual(expected);
});

test('a match may span styles, but not lines', () => {
  const start = doc(p('c', br(), 'at c', bold('at')), p('c'), p('at'), ul(li(pre('x\ncat'))));
  expect(look(start, ['cat']).texts()).toEqual(['cat', 'cat']);
});

test('next and previous start at the cursor and go round', () => {
  const view = look(doc(p('cat <a>cat'), p('cat')), ['cat']);
  const visited = ['next', 'next', 'next', 'previous'].map((step) => {
    view.finder.step(step);
    return findStateOf(view.state).current;
  });
  expect(visited).toEqual([1, 2, 0, 2]);
});

test('replacing shows a match first, keeps its style, and passes over what it wrote', () => {
  const view = look(doc(p(bold('cat'), ' cat cat')), ['cat']);
  for (let times = 0; times < 3; times += 1) view.finder.replace('$& cats');
  expect(view.state.doc.toJSON()).toEqual(doc(p(bold('$& cats'), ' $& cats cat')).toJSON());
});

test('replacing everything with nothing leaves the blocks', () => {
  const view = look(doc(p('a cat'), ul(li(p('cat')))), ['cat']);
  view.finder.replaceAll('');
  expect(view.state.doc.toJSON()).toEqual(doc(p('a '), ul(li(p()))).toJSON());
});

test('links to notes and files are found by what they show, and are never replaced', () => {
  const link = schema.node('note_link', { noteId: 'a'.repeat(16), label: 'Dogs' });
  const file = schema.node('file', { hash: 'a'.repeat(64), name: 'cat.pdf', label: 'cat.pdf' });
  rememberTitle(link.attrs.noteId, 'Cats');
  const view = look(doc(p(link, ' cat ', file, ' cat')), ['cat']);
  expect(view.texts()).toEqual(['Dogs', 'cat', 'cat.pdf', 'cat']);
  for (let times = 0; times < 3; times += 1) view.finder.replace('owl');
  view.finder.replaceAll('hen');
  expect(view.state.doc.toJSON()).toEqual(doc(p(link, ' owl ', file, ' hen')).toJSON());
});

test('all matches are counted, though only those near the cursor are marked', () => {
  const { matches, decorations } = findStateOf(look(doc(p('e '.repeat(5000))), ['e']).state);
  expect(matches).toHaveLength(5000);
  expect(decorations.find().length).toBeLessThan(1000);
});

test('writing ends the marks of a search result', () => {
  const view = look(doc(p('cat')), ['cat'], 'search-result');
  view.dispatch(view.state.tr.insertText('x'));
  expect(findStateOf(view.state)).toBeNull();
});
