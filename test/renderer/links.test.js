import { expect, test } from 'vitest';
import { typedLink } from '../../renderer/editor/note-links/completion.js';
import { withMarkAddresses } from '../../renderer/editor/note-links/pasting.js';
import { positionOf } from '../../renderer/editor/note-links/places.js';
import {
  glance,
  MAX_VISITS,
  NO_VISITS,
  step,
  visit,
  without,
} from '../../renderer/state/visits.js';
import { code, createView, doc, h2, li, link, p, pre, ul } from '../support/editor.js';

test.each([
  [p('a [[ Two words<a>'), 'Two words'],
  [p('[[old]] [[<a>'), ''],
  [p('[[old]] <a>'), undefined],
  [p(`[[${'x'.repeat(200)}<a>`), undefined],
  [pre('[[a<a>'), undefined],
  [p(code('[[a<a>')), undefined],
  [p('`x[[a<a>'), undefined],
])('what is typed for a link in %s', (block, title) => {
  expect(typedLink(createView(doc(block)).state)?.title).toBe(title);
});

test('pasted words that lead to a note keep a # in their address', () => {
  const href = 'russet://note/0123456789abcdef';
  const linked = (each) => doc(ul(li(p(link({ href: each }, 'a'), link('b')))));
  for (const pasted of [href, `${href}#`])
    expect(withMarkAddresses(linked(pasted).slice(0)).content.eq(linked(`${href}#`).content)).toBe(
      true,
    );
});

test('a fragment names a heading however it is spelled', () => {
  const note = doc(p('Café plans'), h2('Café plans?<a>'), h2('100%<b>'));
  const at = (fragment) => positionOf(note, { fragment });
  for (const fragment of ['cafe-plans', 'Caf%C3%A9%20plans', 'Trip#Café plans'])
    expect(at(fragment)).toBe(note.tag.a);
  expect(['100%', '', 'other'].map(at)).toEqual([note.tag.b, undefined, undefined]);
});

test('visits are bounded, glances replace each other, and erased notes leave no repeats', () => {
  const many = Array.from({ length: 150 }, (_, at) => `n${at}`).reduce(visit, NO_VISITS);
  expect([many.ids.length, many.ids[many.at]]).toEqual([MAX_VISITS, 'n149']);
  const glanced = ['b', 'c', 'd'].reduce(glance, visit(NO_VISITS, 'a'));
  expect(step(glanced, 'back', true)).toEqual({ ids: ['a', 'd'], at: 0, glanced: null });
  const there = ['a', 'b', 'a'].reduce(visit, NO_VISITS);
  expect(without(there, (id) => id === 'b')).toEqual({ ids: ['a'], at: 0, glanced: null });
});
