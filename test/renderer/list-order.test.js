import { expect, test } from 'vitest';
import { editorCommands } from '../../renderer/editor/commands.js';
import { createView, doc, done, li, ol, p, todo, ul } from '../support/editor.js';

const item = (text, ...rest) => li(p(text), ...rest);
const sub = ul(item('sub'));

test.each([
  ['moveItemUp', ol(item('a'), item('b<a>', sub)), ol(item('b<a>', sub), item('a'))],
  [
    'moveItemDown',
    ul(item('<a>a'), item('b<b>'), item('c', sub)),
    ul(item('c', sub), item('<a>a'), item('b<b>')),
  ],
  [
    'moveItemDown',
    ul(item('a', ul(done(p('<a>x')), todo(p('y'))))),
    ul(item('a', ul(todo(p('y')), done(p('<a>x'))))),
  ],
  [
    'moveItemUp',
    ul(item('a'), item('b', ul(item('<a>x'))), item('c<b>')),
    ul(item('b', ul(item('<a>x'))), item('c<b>'), item('a')),
  ],
  [
    'sendTickedToBottom',
    ul(done(p('a'), sub), todo(p('b<a>b')), done(p('c')), todo(p('d'))),
    ul(todo(p('b<a>b')), todo(p('d')), done(p('a'), sub), done(p('c'))),
  ],
  [
    'sendTickedToBottom',
    ul(done(p('a'), ul(item('x<a>'))), todo(p('b'))),
    ul(todo(p('b')), done(p('a'), ul(item('x<a>')))),
  ],
])('%s turns %s into the next order', (id, before, after) => {
  const view = createView(doc(before));
  editorCommands[id](view.state, view.dispatch);
  expect(view.state.toJSON()).toEqual(createView(doc(after)).state.toJSON());
});

test.each([
  ['moveItemUp', ul(item('<a>a'), item('b'))],
  ['moveItemDown', ul(item('a', ul(item('<a>x'))), item('b'))],
  ['moveItemUp', p('<a>a')],
  ['sendTickedToBottom', ul(todo(p('<a>a')), done(p('b')))],
  ['sendTickedToBottom', ul(item('<a>a'), item('b'))],
])('%s has nothing to do in %s', (id, block) => {
  expect(editorCommands[id](createView(doc(block, p('end'))).state)).toBe(false);
});
