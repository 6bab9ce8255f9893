import { expect, test } from 'vitest';
import { insertBlock, slashMenu, slashMenuOf } from '../../renderer/editor/slash-menu.js';
import { blockquote, createView, doc, h2, hr, li, p, pre, todo, ul } from '../support/editor.js';

function type(block, text) {
  const view = createView(doc(p('Title'), block), [slashMenu()]);
  for (const char of text) view.dispatch(view.state.tr.insertText(char));
  return view;
}

test.each([
  ['/head', ['heading1', 'heading2', 'heading3']],
  ['/H2', ['heading2']],
  ['/heading 3', ['heading3']],
  ['/list', ['bulletList', 'numberedList']],
  ['/usr', undefined],
  ['/code/', undefined],
  ['/ ', undefined],
  ['a/', undefined],
])('typing %j offers %j', (text, ids) => {
  expect(slashMenuOf(type(p('<a>'), text).state)?.ids).toEqual(ids);
});

test('it opens only for a slash typed in an empty paragraph', () => {
  expect(slashMenuOf(type(pre('<a>'), '/').state)).toBeUndefined();
  expect(slashMenuOf(type(p('<a>head'), '/').state)).toBeUndefined();
  expect(slashMenuOf(type(p('/<a>'), 'h').state)).toBeUndefined();
});

test('it does not offer the block that the cursor is in', () => {
  expect(slashMenuOf(type(ul(li(p('<a>'))), '/list').state).ids).toEqual(['numberedList']);
});

test.each([
  ['heading2', [h2('<a>')]],
  ['checklist', [ul(todo(p('<a>')))]],
  ['quote', [blockquote(p('<a>'))]],
  ['codeBlock', [pre('<a>')]],
  ['rule', [hr(), p('<a>')]],
])('%s takes the place of what was typed', (id, blocks) => {
  const view = type(p('<a>'), '/c');
  insertBlock(id)(view.state, view.dispatch);
  expect(view.state.toJSON()).toEqual(createView(doc(p('Title'), ...blocks)).state.toJSON());
  expect(slashMenuOf(view.state)).toBeUndefined();
});
