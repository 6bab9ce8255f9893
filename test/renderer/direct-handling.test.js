// Moving blocks, sinking ticks, indenting, small formats and sorting: documents before and after.
import { inputRules } from 'prosemirror-inputrules';
import { expect, test } from 'vitest';
import { editorCommands } from '../../renderer/editor/commands.js';
import { moveBlock } from '../../renderer/editor/handles/move-block.js';
import { editingKeys } from '../../renderer/editor/keys.js';
import { sinkingTicks } from '../../renderer/editor/list-order.js';
import { typingAtLineStart } from '../../renderer/editor/previews/around-markup.js';
import { layOut } from '../../renderer/components/list/geometry.js';
import { sortedIndexes } from '../../renderer/sheet/sorting.js';
import { parseMarkdown, toMarkdown } from '../../shared/richtext/markdown/index.js';
import { createReplicas } from '../support/crossing/replicas.js';
import { createView, doc, done, highlight, li, ol, p, todo, ul } from '../support/editor.js';

const markdownOf = (note) => toMarkdown(note).trimEnd();

function startOf(note, text) {
  let found;
  note.descendants((node, pos) => {
    if (node.isBlock && node.textContent === text && node.type.name !== 'list') found ??= pos;
  });
  return found;
}

/** Moves the block or item with one text to just before that with another. */
function move(view, text, before) {
  const note = view.state.doc;
  const from = startOf(note, text);
  const gap = before ? startOf(note, before) : note.content.size;
  return moveBlock({ from, to: from + note.nodeAt(from).nodeSize }, gap)(view.state, view.dispatch);
}

const START = doc(p('T'), ol(li(p('a')), li(p('b'), ul(done(p('c'))))), p('x'));

test.each([
  ['x', 'T', 'x\n\nT\n\n1. a\n2. b\n   - [x] c'],
  ['bc', 'a', 'T\n\n1. b\n   - [x] c\n2. a\n\nx'],
  ['c', 'a', 'T\n\n1. [x] c\n2. a\n3. b\n\nx'],
  ['a', null, 'T\n\n1. b\n   - [x] c\n\nx\n\n1. a'],
])('%s is dragged to before %s', (text, before, expected) => {
  const view = createView(START);
  expect(move(view, text, before)).toBe(true);
  expect(markdownOf(view.state.doc)).toBe(expected);
  expect(text).toContain(view.state.selection.$from.parent.textContent);
});

test('an item cannot be dragged into itself, nor a paragraph between items', () => {
  expect(move(createView(START), 'bc', 'c')).toBe(false);
  expect(move(createView(START), 'x', 'a')).toBe(false);
});

test('what someone types in an item follows it as it is dragged, or sinks', () => {
  const start = doc(p('T'), ul(todo(p('milk')), todo(p('eggs')), todo(p('tea'))));
  const { replicas, settle } = createReplicas(start, { plugins: () => [sinkingTicks(() => true)] });
  const [mover, typist] = Object.values(replicas).map(({ editor }) => editor);
  move(mover.view, 'tea', 'milk');
  mover.select(startOf(mover.doc, 'milk') + 2);
  mover.run('toggleChecked');
  for (const text of ['tea', 'milk']) {
    typist.select(startOf(typist.doc, text) + 2 + text.length);
    typist.type('!');
  }
  settle();
  for (const { doc: note } of [mover, typist]) {
    expect(markdownOf(note)).toBe('T\n\n- [ ] tea!\n- [ ] eggs\n- [x] milk!');
  }
});

test('a ticked item sinks and an unticked one rises, and a cursor elsewhere stays', () => {
  const view = createView(doc(ul(todo(p('a')), todo(p('b<a>')), done(p('c')))), [
    sinkingTicks(() => true),
  ]);
  const tick = (text, checked) =>
    view.dispatch(
      view.state.tr.setNodeAttribute(startOf(view.state.doc, text), 'checked', checked),
    );
  tick('a', true);
  tick('c', false);
  view.dispatch(view.state.tr.insertText('!'));
  expect(markdownOf(view.state.doc)).toBe('- [ ] b!\n- [ ] c\n- [x] a');
});

const green = (text) => highlight(`🟢${text}`);
/** The builders would take `<sup>` for a place in the text, unless it comes in pieces. */
const raised = (before, after) => p('x<', `sup>${before}<a>${after}</`, 'sup>');

test.each([
  [['superscript'], p('x<a>2<b>'), 'x<sup>!</sup>'],
  [['superscript', 'superscript'], p('x<a>2<b>'), 'x!'],
  [['superscript', 'subscript', 'ArrowRight'], p('x<a>'), 'x<sub></sub>!'],
  [['Enter'], raised('2', ''), 'x<sup>2</sup>\n\n!'],
  [['Enter'], raised('2', '3'), 'x<sup>2</sup>\n\n!<sup>3</sup>'],
  [['ArrowRight', 'Backspace'], raised('23', ''), 'x<sup>2</sup>!'],
  [['ArrowRight', 'Backspace'], raised('2', ''), 'x!'],
  [['Backspace'], raised('', '2'), 'x!2'],
  [['Enter'], p(green('a<a>b')), '==🟢a==\n\n==🟢!b=='],
  [['subscript'], p('H<a>'), 'H<sub>!</sub>'],
  [['subscript', 'subscript'], p('H<a>'), 'H!'],
  [['highlightGreen'], p('a <a>'), 'a ==🟢!=='],
  [['indent', 'indent', 'outdent', 'Enter'], p('a<a>'), '&#9;a\n\n&#9;!'],
  [['indent', 'Enter', 'Enter'], p('a<a>'), '&#9;a\n\n!'],
  [[], p('<a>\ta'), '&#9;!a'],
  [['moveItemUp'], [p('a'), p('b<a>')], 'b!\n\na'],
])('%j, and typing, in %s', (ids, blocks, expected) => {
  const view = createView(doc(...[blocks].flat()));
  for (const id of ids) (editorCommands[id] ?? editingKeys[id])(view.state, view.dispatch, view);
  const { from, to } = view.state.selection;
  const rules = inputRules({ rules: [typingAtLineStart] });
  if (!rules.props.handleTextInput.call(rules, view, from, to, '!')) {
    view.dispatch(view.state.tr.insertText('!'));
  }
  expect(markdownOf(view.state.doc)).toBe(expected);
  expect(parseMarkdown(expected).eq(view.state.doc)).toBe(true);
});

test.each([
  ['highlightBlue', p('a <a>b<b> c'), 'a ==🔵b== c'],
  ['highlightBlue', p(green('<a>abc<b>')), '==🔵abc=='],
  ['highlightBlue', p(green('a<a>b<b>c')), '==🟢a🔵b🟢c=='],
  ['highlightBlue', p(highlight('<a>a<b>b')), '==🔵a🟡b=='],
  ['highlight', p(green('<a>abc<b>')), 'abc'],
  ['highlight', p(green('a<a>b<b>c')), '==🟢a==b==🟢c=='],
])('%s in %s', (id, line, expected) => {
  const view = createView(doc(line));
  editorCommands[id](view.state, view.dispatch);
  expect(markdownOf(view.state.doc)).toBe(expected);
});

test('a column sorts numbers by value and words by the alphabet, with empty cells last', () => {
  const cells = ['b', '', '$1,200', 'Ärger', '-3', '9,5 €', 'item 10', 'item 9', '10%'];
  const sorted = (direction) => sortedIndexes(cells, direction).map((index) => cells[index]);
  const filled = ['-3', '9,5 €', '10%', '$1,200', 'Ärger', 'b', 'item 9', 'item 10'];
  expect(sorted('ascending')).toEqual([...filled, '']);
  expect(sorted('descending')).toEqual([...filled.toReversed(), '']);
});

test('in the gallery, Up and Down keep their column across sections', () => {
  const { stepFrom } = layOut({ total: 9, sections: [{ count: 4 }, { count: 5 }] }, 100, 3);
  expect([0, 2, 3, 6, 8].map((index) => stepFrom(index, 1))).toEqual([3, 3, 4, 8, 8]);
  expect([1, 3, 5, 8].map((index) => stepFrom(index, -1))).toEqual([1, 0, 3, 5]);
});
