import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { restoreTextHistory, saveTextHistory } from '../../renderer/plain/undo-history.js';
import { createGrid } from '../../renderer/sheet/grid.js';
import { createContentHandle } from '../../shared/workspace/index.js';
import { exchange, recordUpdates } from '../support/yjs.js';

/** The copy that a window gets of a note: by way of the host, which drops what was deleted. */
function copyThroughHost(ydoc) {
  const host = new Y.Doc();
  Y.applyUpdate(host, Y.encodeStateAsUpdate(ydoc));
  const copy = new Y.Doc();
  Y.applyUpdate(copy, Y.encodeStateAsUpdate(host));
  return copy;
}

function openText(ydoc = new Y.Doc(), history = undefined) {
  const text = ydoc.getText();
  const undo = new Y.UndoManager(text, { captureTimeout: 0 });
  if (history) restoreTextHistory(undo, history);
  const save = () => structuredClone(saveTextHistory(text, undo));
  return { ydoc, text, undo, save, reopen: () => openText(copyThroughHost(ydoc), save()) };
}

function openSheet(ydoc, history) {
  const handle = createContentHandle(ydoc);
  const grid = createGrid(handle.asSheet(), () => {}, { history });
  return {
    ydoc,
    grid,
    undo: grid.undo,
    read: handle.read,
    step(method, ...args) {
      grid[method](...args);
      grid.undo.stopCapturing();
    },
    reopen: () => openSheet(copyThroughHost(ydoc), structuredClone(grid.undo.save())),
  };
}

/** Two people's copies of one sheet. */
function shareSheet(csv) {
  const handle = createContentHandle(new Y.Doc());
  handle.asSheet();
  handle.write(csv);
  return [openSheet(copyThroughHost(handle.ydoc)), openSheet(copyThroughHost(handle.ydoc))];
}

const at = (row, column) => ({ row, column });

test('there is nothing to keep until something has been edited', () => {
  expect(openText().save()).toBeUndefined();
  expect(shareSheet('a\n1')[0].undo.save()).toBeUndefined();
});

test('plain text is undone and redone across visits, around what someone else has written', () => {
  let mine = openText();
  const theirs = openText();
  mine.text.insert(0, 'one two');
  exchange(mine, theirs);
  mine.text.delete(0, 7);
  const history = mine.save();
  theirs.text.insert(3, '!');
  exchange(mine, theirs);

  const copy = copyThroughHost(mine.ydoc);
  const updates = recordUpdates(copy);
  mine = openText(copy, history);
  expect(updates).toEqual([]);
  for (const [direction, expected] of [
    ['undo', 'one! two'],
    ['undo', '!'],
    ['redo', 'one! two'],
    ['redo', '!'],
  ]) {
    mine.undo[direction]();
    expect(mine.text.toJSON()).toBe(expected);
    mine = mine.reopen();
  }
});

test('plain text’s steps do no harm in a copy that lacks the last of them', () => {
  const mine = openText();
  mine.text.insert(0, 'kept');
  mine.text.delete(0, 2);
  const behind = copyThroughHost(mine.ydoc);
  mine.undo.undo();
  mine.text.insert(0, 'late');
  const { text, undo } = openText(behind, mine.save());
  undo.undo();
  expect(text.toJSON()).toBe('');
});

test('a visit elsewhere changes no undo in plain text, and no undo removes another’s letters', () => {
  const kinds = fc.constantFrom('type', 'delete', 'undo', 'undo', 'redo', 'theyType', 'reopen');
  const actions = fc.array(fc.tuple(kinds, fc.nat(20)), { maxLength: 40, size: 'max' });
  const countTheirs = ({ text }) => text.toJSON().replace(/[^X]/g, '').length;

  function typeAsAnother(mine, place) {
    const theirs = openText(copyThroughHost(mine.ydoc));
    theirs.text.insert(place, 'X');
    exchange(mine, theirs);
  }

  function play(script, { isReopening }) {
    let mine = openText();
    return script.map(([kind, number], turn) => {
      const place = number % (mine.text.length + 1);
      const theirsBefore = countTheirs(mine);
      if (kind === 'type') mine.text.insert(place, `${turn}a`);
      if (kind === 'delete') mine.text.delete(place, Math.min(3, mine.text.length - place));
      if (kind === 'theyType') typeAsAnother(mine, place);
      if (kind === 'reopen' && isReopening) mine = mine.reopen();
      if (kind === 'undo' || kind === 'redo') mine.undo[kind]();
      if (kind === 'undo') expect(countTheirs(mine)).toBeGreaterThanOrEqual(theirsBefore);
      return mine.text.toJSON();
    });
  }

  fc.assert(
    fc.property(actions, (script) => {
      expect(play(script, { isReopening: true })).toEqual(play(script, { isReopening: false }));
    }),
  );
});

test('a sheet is undone and redone across visits', () => {
  let [mine] = shareSheet('a,b\n1,2\n3,4');
  const states = [mine.read()];
  for (const step of [
    ['write', at(2, 1), [['x', 'y'], ['z']]],
    ['move', 'row', 1, 2],
    ['remove', 'row', 1, 1],
    ['remove', 'column', 0, 0],
    ['insert', 'column', 0, 1],
    ['write', at(1, 1), [['']]],
  ]) {
    mine.step(...step);
    states.push(mine.read());
  }
  for (const [direction, expectedStates] of [
    ['undo', states.toReversed().slice(1)],
    ['redo', states.slice(1)],
  ]) {
    for (const expected of expectedStates) {
      mine = mine.reopen();
      mine.undo[direction]();
      expect(mine.read()).toBe(expected);
    }
  }
});

test.each([
  ['Add Row', ['insert', 'row', 1, 2], at(2, 0), 'a\ntheirs\n1'],
  ['Add Column', ['insert', 'column', 0, 2], at(1, 1), ',a\ntheirs,1'],
  ['Add Column, once it is named', ['insert', 'column', 1, 1], at(0, 1), 'a,theirs\n1,'],
  ['typing in a cell', ['write', at(1, 0), [['mine']]], at(1, 0), 'a\ntheirs'],
  ['clearing a cell', ['write', at(1, 0), [['']]], at(1, 0), 'a\ntheirs'],
])('undoing %s leaves what someone else has written there', (_name, step, cell, expected) => {
  const [mine, theirs] = shareSheet('a\n1');
  mine.step(...step);
  exchange(mine, theirs);
  theirs.step('write', cell, [['theirs']]);
  exchange(mine, theirs);
  for (const each of [mine.reopen(), mine]) {
    each.undo.undo();
    expect(each.read()).toBe(expected);
  }
});

test('someone else’s cell is still theirs after its row was deleted and brought back', () => {
  const [mine, theirs] = shareSheet('a\n1');
  mine.step('insert', 'row', 2, 1);
  exchange(mine, theirs);
  theirs.step('write', at(2, 0), [['theirs']]);
  exchange(mine, theirs);
  mine.step('remove', 'row', 2, 2);
  mine.undo.undo();
  mine.undo.undo();
  expect(mine.read()).toBe('a\n1\ntheirs');
});
