import { AllSelection, TextSelection } from 'prosemirror-state';
import { expect, test } from 'vitest';
import { setBody } from '../../renderer/editor/blocks.js';
import { foldsIn, foldTracking, toggleFold } from '../../renderer/editor/folding/folds.js';
import { editingKeys } from '../../renderer/editor/keys.js';
import { blockquote, createView, doc, h1, h2, p } from '../support/editor.js';

const start = doc(
  p('Title'),
  h1('<s>On<a>e<e>'),
  p('x<in>'),
  h2('Sub'),
  p('y'),
  h1('<n>Two'),
  p('z'),
);

function folded(note = start) {
  const view = createView(note, [foldTracking({ load: () => [], save() {} })]);
  toggleFold(view.state, view.dispatch);
  return view;
}

const hidden = ({ state }) =>
  foldsIn(state).map(({ from, to }) => state.doc.textBetween(from, to, ' '));
const select = (view, from, to = from) =>
  view.dispatch(view.state.tr.setSelection(TextSelection.create(view.state.doc, from, to)));

test('a heading folds up to the next of its level or higher, and takes the cursor out', () => {
  expect(hidden(folded())).toEqual(['x Sub y']);
  const view = folded(doc(p('Title'), h1('One'), h2('Sub'), p('y<a>'), h1('Two')));
  expect(hidden(view)).toEqual(['y']);
  expect(view.state.selection.$head.nodeBefore.text).toBe('Sub');
});

test('the title, a quoted heading and a heading with nothing under it do not fold', () => {
  expect(hidden(folded(doc(h1('Title<a>'), p('x'))))).toEqual([]);
  expect(hidden(folded(doc(p('Title'), blockquote(h1('One<a>'), p('x')))))).toEqual([]);
  expect(hidden(folded(doc(p('Title'), h1('One<a>'), h1('Two'), p('x'))))).toEqual([]);
});

test.each([
  ['Enter before the heading', 's', editingKeys.Enter, ['x Sub y']],
  ['Enter after the heading', 'e', editingKeys.Enter, []],
  ['Backspace before the heading', 's', editingKeys.Backspace, []],
  ['Backspace before the next heading', 'n', editingKeys.Backspace, []],
  ['making the next heading text', 'n', setBody, []],
])('%s hides nothing new', (_name, tag, command, expected) => {
  const view = folded();
  select(view, start.tag[tag]);
  command(view.state, view.dispatch, view);
  expect(view.state.doc.eq(start)).toBe(false);
  expect(view.state.doc.textContent).toBe(start.textContent);
  expect(hidden(view)).toEqual(expected);
});

test('a change to folded words opens them, and so does selecting them, but for Select All', () => {
  const [changed, crossed, all] = [folded(), folded(), folded()];
  changed.dispatch(changed.state.tr.insertText('w', start.tag.in - 1, start.tag.in));
  select(crossed, start.tag.e, start.tag.n);
  all.dispatch(all.state.tr.setSelection(new AllSelection(all.state.doc)));
  expect([changed, crossed, all].map(hidden)).toEqual([[], [], ['x Sub y']]);
});
