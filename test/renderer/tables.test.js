import fc from 'fast-check';
import { TextSelection } from 'prosemirror-state';
import { CellSelection, deleteCellSelection } from 'prosemirror-tables';
import { describe, expect, test } from 'vitest';
import { ySyncPluginKey } from 'y-prosemirror';
import { editorCommands } from '../../renderer/editor/commands.js';
import { tableCommands } from '../../renderer/editor/tables/commands.js';
import { cellPos, goToCell } from '../../renderer/editor/tables/grid.js';
import { tableKeys } from '../../renderer/editor/tables/keys.js';
import { tablePlugins } from '../../renderer/editor/tables/plugins.js';
import { isKnownContent } from '../../shared/richtext/compatibility.js';
import { parseMarkdown, toMarkdown } from '../../shared/richtext/markdown/index.js';
import { createReplicas } from '../support/crossing/replicas.js';
import {
  code,
  createView,
  doc,
  h1,
  li,
  p,
  pre,
  table,
  td,
  tr,
  ul,
  keepsAllOf,
  withoutMarkup,
  WRITING_COMMANDS,
} from '../support/editor.js';

/** A table written as `a,b/c,d`. */
const grid = (text) =>
  table(...text.split('/').map((row) => tr(...row.split(',').map((cell) => td(p(cell))))));
const show = (node) =>
  node.children.map((row) => row.children.map((cell) => cell.textContent).join()).join('/');
const run = (view, name) =>
  (tableCommands[name] ?? tableKeys[name])(view.state, view.dispatch, view);
const type = (view, text) => view.dispatch(view.state.tr.insertText(text));

test.each([
  ['addRowAbove', 'a<a>,b/c,d', '!,/a,b/c,d'],
  ['addRowBelow', 'a,b<a>/c,d', 'a,b/,!/c,d'],
  ['addColumnLeft', 'a,b/c,d<a>', 'a,,b/c,!,d'],
  ['addColumnRight', 'a,b<a>/c', 'a,b,!/c,,'],
  ['moveRowUp', 'a,b/c<a>,d', 'c!,d/a,b'],
  ['moveRowUp', 'a<a>,b/c,d', 'a!,b/c,d'],
  ['moveRowDown', 'a<a>,b/c,d/e,f', 'c,d/a!,b/e,f'],
  ['moveColumnLeft', 'a,b<a>/c,d', 'b!,a/d,c'],
  ['moveColumnRight', 'a<a>,b/c', 'b,a!/,c'],
  ['deleteRow', 'a,b/c,d<a>', 'a,b!'],
  ['deleteColumn', 'a<a>,b/c,d', 'b!/d'],
  ['Tab', 'a,b<a>/c,d', 'a,b/!,d'],
  ['Tab', 'a,b/c<a>', 'a,b/c,!'],
  ['Tab', 'a,b<a>', 'a,b/!,'],
  ['Enter', 'a,b<a>/c,d', 'a,b/c,d!'],
  ['Enter', 'a,b/c,d<a>', 'a,b/c,d/!,'],
  ['Shift-Tab', 'a,b/c<a>,d', 'a,!/c,d'],
])('%s in %s, and then typing', (name, before, after) => {
  const view = createView(doc(grid(before)), tablePlugins());
  run(view, name);
  type(view, '!');
  expect(show(view.state.doc.firstChild)).toBe(after);
});

test.each([
  ['insertTable', doc(p('a<a>')), doc(p('a'), grid('!,,/,,/,,'), p())],
  ['insertTable', doc(p('a'), p('<a>')), doc(p('a'), grid('!,,/,,/,,'), p())],
  ['deleteTable', doc(grid('a<a>,b')), doc(p('!'))],
  ['deleteRow', doc(p('a'), grid('b<a>,c')), doc(p('a!'))],
  ['Enter', doc(grid('a,b/<a>,')), doc(grid('a,b'), p('!'))],
  ['Enter', doc(grid('a,b/<a>,'), p()), doc(grid('a,b'), p('!'))],
  ['ArrowUp', doc(grid('a,b<a>')), doc(p('!'), grid('a,b'))],
  ['ArrowDown', doc(grid('a<a>,b'), grid('c')), doc(grid('a,b'), p('!'), grid('c'))],
])('%s around a table', (name, before, after) => {
  const view = createView(before, tablePlugins());
  run(view, name);
  type(view, '!');
  expect(view.state.doc.toJSON()).toEqual(after.toJSON());
});

test('clearing cells across a gap in a ragged table clears no others', () => {
  const view = createView(doc(grid('a<a>,b/c,d/e/f,g')), tablePlugins());
  const at = (row) => cellPos(view.state.doc, 0, row, 1);
  view.dispatch(view.state.tr.setSelection(CellSelection.create(view.state.doc, at(1), at(3))));
  deleteCellSelection(view.state, view.dispatch);
  expect(show(view.state.doc.firstChild)).toBe('a,b/c,/e,/f,');
});

test('no run of commands in a ragged table, with text or cells selected, loses text', () => {
  const names = Object.keys(editorCommands).filter((id) => !/^(undo|redo|delete)/.test(id));
  const letters = ({ textContent }) => withoutMarkup(textContent).match(/\w/g).sort().join('');
  const step = fc.tuple(fc.constantFrom(...names), fc.nat(), fc.nat(), fc.boolean());
  fc.assert(
    fc.property(fc.array(step), (steps) => {
      const view = createView(doc(grid('a<a>,b,c/d/e,f')), tablePlugins());
      for (const [name, one, other, isCells] of steps) {
        const now = view.state.doc;
        const cells = [];
        now.descendants((node, pos) => void (node.type.name === 'table_cell' && cells.push(pos)));
        const [from, to] = [one, other].map((at) => cells[at % cells.length]);
        const selection = isCells
          ? CellSelection.create(now, from, to)
          : TextSelection.between(now.resolve(from + 1), now.resolve(to + 1));
        view.dispatch(view.state.tr.setSelection(selection));
        editorCommands[name](view.state, view.dispatch);
        view.state.doc.check();
        const [before, after] = [now, view.state.doc].map(letters);
        if (WRITING_COMMANDS.includes(name)) expect(keepsAllOf(before, after), after).toBe(true);
        else expect(after).toBe(before);
      }
    }),
  );
});

describe('two people', () => {
  function createPair() {
    const { replicas, settle } = createReplicas(doc(grid('a,b/c,d')), { plugins: tablePlugins });
    function edit(who, [row, column], command, text) {
      const { view } = replicas[who].editor;
      view.dispatch(goToCell(view.state.tr, 0, row, column));
      if (command) run(view, command);
      type(view, text);
    }
    function merged() {
      const note = settle();
      expect(isKnownContent(replicas[0].editor.fragment)).toBe(true);
      return show(note.firstChild);
    }
    return { edit, merged, undo: (who) => replicas[who].editor.run('undo') };
  }

  test('add a row and a column at once, and the table still edits', () => {
    const { edit, merged } = createPair();
    edit(0, [1, 0], 'addRowBelow', 'row');
    edit(1, [0, 1], 'addColumnRight', 'column');
    expect(merged()).toBe('a,b,column/c,d,/row,');
    edit(0, [0, 0], null, '1');
    edit(1, [1, 1], null, '2');
    expect(merged()).toBe('a1,b,column/c,d2,/row,');
    edit(0, [2, 1], 'Tab', 'gap');
    expect(merged()).toBe('a1,b,column/c,d2,/row,,gap');
  });

  test.each([
    ['addColumnLeft', '1,a,b/,c2,d'],
    ['addRowAbove', '1,/a,b/c2,d'],
    ['moveRowDown', 'c2,d/a1,b'],
    ['moveColumnRight', 'b,a1/d,c2'],
    ['alignColumnRight', 'a1,b/c2,d'],
  ])('typing stays in its cell through %s', (command, expected) => {
    const { edit, merged } = createPair();
    edit(0, [0, 0], command, '1');
    edit(1, [1, 0], null, '2');
    expect(merged()).toBe(expected);
  });

  test('undoing a new row keeps what the other has typed in it, in its column', () => {
    const { edit, merged, undo } = createPair();
    edit(0, [1, 0], 'addRowBelow', 'mine');
    merged();
    edit(1, [2, 1], null, 'theirs');
    merged();
    undo(0);
    undo(0);
    expect(merged()).toBe('a,b/c,d/,theirs');
  });

  test('a ragged table that arrives is left as it is', () => {
    const { state } = createView(doc(p('a')), tablePlugins());
    const arrival = state.tr.replaceWith(0, 3, grid('a,b/c')).setMeta(ySyncPluginKey, {});
    arrival.setSelection(TextSelection.create(arrival.doc, 4));
    expect(state.applyTransaction(arrival).transactions).toHaveLength(1);
  });
});

describe('Markdown', () => {
  test('alignment is kept both ways', () => {
    const markdown =
      '| a | b | c | d |\n| :-- | :-: | --: | --- |\n| `x\\|y` | 1<br>2 |  | ![i](j) |\n';
    const read = parseMarkdown(markdown);
    const aligns = read.firstChild.lastChild.children.map(({ attrs }) => attrs.align);
    expect(aligns).toEqual(['left', 'center', 'right', null]);
    expect(toMarkdown(read)).toBe(markdown);
  });

  test('cells beyond the header are kept', () => {
    expect(show(parseMarkdown('|a|\n|-|\n|b|c|').firstChild)).toBe('a,/b,c');
  });

  test('what GFM cannot express keeps its text', () => {
    const blocks = td(h1('a'), ul(li(p('b'))), pre('c\nd'), grid('e,f'));
    const markdown = toMarkdown(doc(table(tr(blocks), tr(td(p(code('g\\|h'))), td(p('i'))))));
    expect(show(parseMarkdown(markdown).firstChild)).toBe('a\n- b\nc\nd\ne\nf,/g\\|h,i');
  });
});
