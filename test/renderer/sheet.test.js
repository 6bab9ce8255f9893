import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { createGrid } from '../../renderer/sheet/grid.js';
import { createOperations } from '../../renderer/sheet/operations.js';
import { createSelection } from '../../renderer/sheet/selection.js';
import { createContentHandle } from '../../shared/workspace/index.js';
import { exchange } from '../support/yjs.js';

const at = (row, column) => ({ row, column });

function open(csv) {
  const handle = createContentHandle(new Y.Doc());
  const sheet = handle.asSheet();
  if (csv) handle.write(csv);
  const grid = createGrid(sheet, () => {});
  const selection = createSelection(grid, at(0, 0), () => {});
  return { handle, grid, selection, ...createOperations(grid, selection) };
}

const CSV = 'a,b\n1,2\n3,4\n5,6';

test.each([
  ['addRowAbove', [at(1, 0), at(2, 0)], 'a,b\n,\n,\n1,2\n3,4\n5,6'],
  ['addRowBelow', [at(0, 0)], 'a,b\n,\n1,2\n3,4\n5,6'],
  ['addRowBelow', [at(4, 0)], 'a,b\n1,2\n3,4\n5,6\n,'],
  ['addColumnLeft', [at(1, 1)], 'a,,b\n1,,2\n3,,4\n5,,6'],
  ['moveRowDown', [at(1, 0), at(2, 0)], 'a,b\n5,6\n1,2\n3,4'],
  ['moveRowUp', [at(2, 0), at(3, 0)], 'a,b\n3,4\n5,6\n1,2'],
  ['moveColumnRight', [at(0, 0)], 'b,a\n2,1\n4,3\n6,5'],
  ['deleteRow', [at(0, 0), at(2, 0)], 'a,b\n5,6'],
  ['deleteColumn', [at(2, 0)], 'b\n2\n4\n6'],
])('%s at %j, and its undo', (id, range, expected) => {
  const { handle, grid, selection, lines } = open(CSV);
  selection.set(...range);
  lines[id].run();
  expect(handle.read()).toBe(expected);
  grid.undo.undo();
  expect(handle.read()).toBe(CSV);
});

test('a paste grows the sheet up to its limit, and one value fills the selection', () => {
  const { handle, selection, paste, clear } = open('a\n1');
  selection.set(at(2, 0));
  clear();
  expect(() => paste('x\t'.repeat(256))).toThrow('up to 256 columns');
  expect(handle.read()).toBe('a\n1');
  paste('x\t"y\nz"\n=1+1\n');
  expect(handle.read()).toBe('a,\n1,\nx,"y\nz"\n=1+1,');
  paste('0');
  expect(handle.read()).toBe('a,\n1,\n0,0\n0,0');
});

test('undo leaves a row and a column that someone else has written in', () => {
  const [mine, theirs] = [open('a\n1'), open()];
  mine.grid.write(at(2, 0), [['x', 'y'], ['z']]);
  exchange(mine.handle, theirs.handle);
  theirs.grid.write(at(2, 1), [['theirs']]);
  exchange(mine.handle, theirs.handle);
  mine.grid.undo.undo();
  expect(mine.handle.read()).toBe('a,\n1,\n,theirs');
});
