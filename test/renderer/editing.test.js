import fc from 'fast-check';
import { baseKeymap } from 'prosemirror-commands';
import { inputRules } from 'prosemirror-inputrules';
import { AllSelection, TextSelection } from 'prosemirror-state';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { activeFormats, editorCommands, isInTitle } from '../../renderer/editor/commands.js';
import { markdownRules } from '../../renderer/editor/input-rules.js';
import { editingKeys } from '../../renderer/editor/keys.js';
import { setLink } from '../../renderer/editor/links.js';
import { orphanedItems } from '../../renderer/editor/orphaned-items.js';
import { isKnownContent } from '../../shared/richtext/compatibility.js';
import { writeDocument } from '../../shared/richtext/fragment.js';
import { createContentHandle } from '../../shared/workspace/index.js';
import {
  blockquote,
  bold,
  br,
  code,
  createView,
  doc,
  done,
  h1,
  h2,
  h5,
  highlight,
  hr,
  italic,
  li,
  link,
  ol,
  p,
  pre,
  picture,
  strike,
  table,
  td,
  tr,
  underline,
  todo,
  ul,
  keepsAllOf,
  withoutMarkup,
  WRITING_COMMANDS,
} from '../support/editor.js';
import { exchange } from '../support/yjs.js';

const KEYS = {
  '\n': 'Enter',
  '\t': 'Tab',
  '\b': 'Backspace',
  '⌦': 'Delete',
  '↓': 'ArrowDown',
  '→': 'ArrowRight',
  '←': 'ArrowLeft',
  '⇤': 'Shift-Tab',
  '↵': 'Shift-Enter',
};
const rules = inputRules({ rules: markdownRules });

function type(view, text) {
  for (const character of text) {
    const { from, to } = view.state.selection;
    const key = KEYS[character];
    if (key)
      [editingKeys[key], baseKeymap[key]].some((command) =>
        command?.(view.state, view.dispatch, view),
      );
    else if (!rules.props.handleTextInput.call(rules, view, from, to, character))
      view.dispatch(view.state.tr.insertText(character));
  }
}

const expectDoc = (view, expected) => expect(view.state.doc.toJSON()).toEqual(expected.toJSON());

const mail = (text) => link({ href: 'mailto:jo@example.com' }, text);

describe('typing', () => {
  test.each([
    ['# a\nb', doc(h1('a'), p('b'))],
    ['## a', doc(h2('a'))],
    ['# \b', doc(p('# '))],
    ['- a\nb\n\nc', doc(ul(li(p('a')), li(p('b'))), p('c'))],
    ['- a\n\n- b', doc(ul(li(p('a')), li(p('b'))))],
    ['- a\n\b\bb', doc(ul(li(p('ab'))))],
    ['3. a', doc(ol({ start: 3 }, li(p('a'))))],
    ['1. a\n\tb\n⇤c', doc(ol(li(p('a'), ol(li(p('b')))), li(p('c'))))],
    ['- [x] a\nb\n\tc\n\nd', doc(ul(done(p('a')), todo(p('b'), ul(todo(p('c')))), todo(p('d'))))],
    ['[] a', doc(ul(todo(p('a'))))],
    ['> a\n\nb', doc(blockquote(p('a')), p('b'))],
    ['```js\n**a**\n\tb\n\n\nc', doc(pre({ language: 'js' }, '**a**\n\tb'), p('c'))],
    ['```\na↓b', doc(pre('a'), p('b'))],
    ['a\n---b', doc(p('a'), hr(), p('b'))],
    ['- a\n---b', doc(ul(li(p('a'))), hr(), p('b'))],
    ['a↵b', doc(p('a', br(), 'b'))],
    ['**a b** *c* _d_ e', doc(p(bold('a b'), ' ', italic('c'), ' ', italic('d'), ' e'))],
    ['~~a~~ ==b== `*c*` d', doc(p(strike('a'), ' ', highlight('b'), ' ', code('*c*'), ' d'))],
    [
      'snake_case_name 2*3*4 a == b == c x[1](y)',
      doc(p('snake_case_name 2*3*4 a == b == c x[1](y)')),
    ],
    ['[a](example.com) b', doc(p(link('a'), ' b'))],
    ['[a](javascript:x)', doc(p('[a](javascript:x)'))],
    ['(https://example.com). a', doc(p('(', link('https://example.com'), '). a'))],
    ['https://example.com\na', doc(p(link('https://example.com')), p('a'))],
    ['https://example.com/_a_', doc(p('https://example.com/_a_'))],
    ['https://example.com↵a', doc(p(link('https://example.com'), br(), 'a'))],
    ['<https://example.com> a', doc(p(link('https://example.com'), ' a'))],
    ['(jo@example.com). a', doc(p('(', mail('jo@example.com'), '). a'))],
    ['<jo@example.com>', doc(p(mail('jo@example.com')))],
    ['jo@example.com\n', doc(p(mail('jo@example.com')), p())],
    ['3@4.50 @jo.smith a@b ', doc(p('3@4.50 @jo.smith a@b '))],
    ['##### a', doc(h5('a'))],
    ['***a*** b', doc(p(bold(italic('a')), ' b'))],
    ['<u>a</u> <mark>b</mark> c', doc(p(underline('a'), ' ', highlight('b'), ' c'))],
    ['~~~js\na', doc(pre({ language: 'js' }, 'a'))],
    ['*** a\n___\nb', doc(hr(), p('a'), hr(), p('b'))],
    ['| a | b |\nc', doc(table(tr(td(p('a')), td(p('b'))), tr(td(p('c')), td(p()))), p())],
    ['|x|\n', doc(p('|x|'), p())],
    ['# \na', doc(p('a'))],
  ])('%j', (keys, expected) => {
    const view = createView(doc(p()), [rules, orphanedItems()]);
    type(view, keys);
    expectDoc(view, expected);
  });

  const items = (...texts) => texts.map((text) => li(p(text)));

  test.each([
    ['\n\n\b', doc(ol(...items('a', 'b<a>', 'c'))), doc(ol(...items('a', 'b', 'c')))],
    ['\n\n⌦', doc(ol(...items('a', 'b<a>', 'c'))), doc(ol(...items('a', 'b', 'c')))],
    ['\b\b', doc(ol(...items('a', '<a>b', 'c'))), doc(ol(...items('ab', 'c')))],
    ['⌦', doc(ol(...items('a<a>')), p('b'), ol(...items('c'))), doc(ol(...items('ab', 'c')))],
    [
      '\b',
      doc(ol(...items('a')), p('<a>'), ul(...items('b'))),
      doc(ol(...items('a')), ul(...items('b'))),
    ],
    ['⌦', doc(ul(todo(p('a<a>')), todo(p('b')))), doc(ul(todo(p('ab'))))],
    [
      '1. ',
      doc(ul(...items('a', '<a>b', 'c'))),
      doc(ul(...items('a')), ol(...items('b')), ul(...items('c'))),
    ],
    // Enter
    ['\n', doc(h1('<a>a')), doc(p(), h1('a'))],
    ['\n\b', doc(h1('<a>a')), doc(h1('a'))],
    ['\n', doc(ul(li(h1('<a>a')))), doc(ul(li(p()), li(h1('a'))))],
    [
      '\nb',
      doc(ul(done(p('a'), p(picture()), p('<a>')), todo(p('c')))),
      doc(ul(done(p('a'), p(picture())), todo(p('b')), todo(p('c')))),
    ],
    ['\nb', doc(ul(li(p(bold('a<a>'))))), doc(ul(li(p(bold('a'))), li(p(bold('b')))))],
    ['\nb', doc(p(code('a<a>'))), doc(p(code('a')), p('b'))],
    ['\nb\n\n\nc', doc(pre('\ta<a>')), doc(pre('\ta\n\tb'), p('c'))],
    ['\n', doc(pre('  <a>a')), doc(pre('  \n  a'))],
    // Typing over a selection
    ['x', doc(p('a<a>'), ul(li(p('<b>b'), ul(...items('c'))))), doc(p('axb'), ul(...items('c')))],
    // Backspace and Delete join lines, whatever blocks they are in.
    ['\b', doc(blockquote(p('a')), p('<a>b')), doc(blockquote(p('ab')))],
    ['⌦', doc(blockquote(p('a<a>')), ul(...items('b'))), doc(blockquote(p('ab')))],
    ['⌦', doc(p('a<a>'), ul(...items('b', 'c'))), doc(p('ab'), ul(...items('c')))],
    ['⌦', doc(p('a<a>'), ul(li(p('b'), ul(...items('c'))))), doc(p('ab'), ul(...items('c')))],
    [
      '⌦',
      doc(ul(li(p('a<a>'), ul(li(p('b'), ul(...items('c'))))))),
      doc(ul(li(p('ab'), ul(...items('c'))))),
    ],
    ['⌦', doc(p('<a>'), blockquote(p('a'))), doc(blockquote(p('a')))],
    [
      '\b',
      doc(p('a'), p('<a>b'), ul(li(ul(...items('c'))))),
      doc(p('ab'), ul(li(ul(...items('c'))))),
    ],
    ['\bb', doc(p('a'), hr(), p('<a>')), doc(p('a'), p('b'))],
    ['⌦', doc(ul(...items('a<a>')), hr(), p('b')), doc(ul(...items('a')), p('b'))],
    // Code takes no picture, and several lines of it stay code.
    ['\bb', doc(pre('a'), p('<a>', picture())), doc(pre('ab'), p(picture()))],
    ['``` ', doc(p('<a>', picture())), doc(p('``` ', picture()))],
    ['⌦!', doc(p('a<a>'), pre('b\nc')), doc(p('a'), pre('!b\nc'))],
    // Arrows
    ['→b', doc(p(code('a<a>'))), doc(p(code('a'), 'b'))],
    ['←b', doc(p(code('<a>a'))), doc(p('b', code('a')))],
    // Tab
    ['⇤⇤', doc(p('\ta<a>')), doc(p('a'))],
    ['\t', doc(pre('a\nb<a>\nc\n<b>d')), doc(pre('a\n\tb\n\tc\nd'))],
    ['⇤', doc(ul(li(pre('\ta\n    <a>b')))), doc(ul(li(pre('\ta\nb'))))],
  ])('%j in %s', (keys, before, after) => {
    const view = createView(before, [rules, orphanedItems()]);
    type(view, keys);
    expectDoc(view, after);
  });

  test('Tab and Shift+Tab are always taken, so the focus stays in the note', () => {
    for (const block of [p('<a>a'), pre('<a>a'), ul(li(p('<a>a'))), blockquote(p('<a>a<b>'))]) {
      const { state } = createView(doc(block));
      expect([editingKeys.Tab(state), editingKeys['Shift-Tab'](state)]).toEqual([true, true]);
    }
  });

  test('Enter in front of a ticked item leaves the tick with its text', () => {
    const view = createView(doc(ul(done(p('<a>a')))));
    type(view, '\n');
    expectDoc(view, doc(ul(todo(p()), done(p('a')))));
  });
});

describe('commands', () => {
  test.each([
    ['heading2', doc(p('<a>a')), doc(h2('a'))],
    ['heading2', doc(h2('<a>a')), doc(p('a'))],
    ['bold', doc(p(bold('<a>a'), 'b<b>')), doc(p(bold('ab')))],
    ['checklist', doc(p('<a>a'), p('b<b>')), doc(ul(todo(p('a')), todo(p('b'))))],
    ['checklist', doc(ul(done(p('<a>a'))), p('b<b>')), doc(ul(done(p('a')), todo(p('b'))))],
    ['numberedList', doc(ul(todo(p('<a>a')), todo(p('b<b>')))), doc(ol(li(p('a')), li(p('b'))))],
    ['bulletList', doc(ul(li(p('a'), ul(li(p('<a>b')))))), doc(ul(li(p('a'))), p('b'))],
    [
      'toggleChecked',
      doc(ul(done(p('<a>a')), todo(p('b<b>')))),
      doc(ul(done(p('a')), done(p('b')))),
    ],
    [
      'checklist',
      doc(ol(li(p('a')), li(p('<a>b')), li(p('c')))),
      doc(ol(li(p('a'))), ul(todo(p('b'))), ol({ start: 2 }, li(p('c')))),
    ],
    [
      'numberedList',
      doc(ol(li(p('a'))), ul(todo(p('<a>b'))), ol({ start: 2 }, li(p('c')))),
      doc(ol(li(p('a')), li(p('b')), li(p('c')))),
    ],
    ['quote', doc(blockquote(ul(li(p('<a>a'))))), doc(ul(li(p('a'))))],
    ['codeBlock', doc(p('<a>a', br(), 'b'), p(bold('c<b>'))), doc(pre('a\nb\nc'))],
    ['codeBlock', doc(pre('<a>a\nb')), doc(p('a', br(), 'b'))],
    ['codeBlock', doc(p('<a>a', picture())), doc(p('a', picture()))],
    ['checklist', doc(p('<a>a'), p('<b>b')), doc(ul(todo(p('a'))), p('b'))],
    ['heading2', doc(ul(li(p('<a>a'))), p('<b>b')), doc(ul(li(h2('a'))), p('b'))],
    ['rule', doc(p('<a>a<b>')), doc(p('a'), hr(), p())],
  ])('%s on %s', (id, before, after) => {
    const view = createView(before);
    editorCommands[id](view.state, view.dispatch);
    expectDoc(view, after);
  });

  test.each(['bulletList', 'numberedList', 'checklist', 'quote', 'codeBlock'])(
    '%s turns on and off after Select All',
    (id) => {
      const view = createView(doc(p('a'), p('b')));
      view.dispatch(view.state.tr.setSelection(new AllSelection(view.state.doc)));
      for (const isOn of [true, false]) {
        editorCommands[id](view.state, view.dispatch);
        expect(activeFormats(view.state).includes(id)).toBe(isOn);
      }
    },
  );

  test('a link is changed or removed whole from anywhere inside it', () => {
    const view = createView(doc(p(link('a<a>b', bold('c')), 'd')));
    setLink('')(view.state, view.dispatch);
    expectDoc(view, doc(p('ab', bold('c'), 'd')));
  });

  test('the formats shown are those of the whole selection', () => {
    const { state } = createView(doc(blockquote(ul(todo(h2(bold('<a>a', italic('b<b>'))))))));
    expect(activeFormats(state)).toEqual(['bold', 'heading2', 'checklist', 'quote']);
  });

  test('only a plain first line is the title', () => {
    const docs = [doc(p('<a>a')), doc(p('a'), p('<a>b')), doc(h2('<a>a')), doc(pre('<a>a'))];
    expect(docs.map((each) => isInTitle(createView(each).state))).toEqual([
      true,
      false,
      false,
      false,
    ]);
  });

  test('no run of formatting commands loses text or breaks the schema', () => {
    const others = ['undo', 'redo', 'moveItemUp', 'moveItemDown', 'sendTickedToBottom'];
    const ids = Object.keys(editorCommands).filter((id) => !others.includes(id));
    const start = doc(
      p('one'),
      ul(li(p('two'), ol(li(p('three')))), todo(p('four'))),
      blockquote(p('five')),
      pre('six'),
    );
    const letters = (node) => withoutMarkup(node.textContent).replace(/\s/g, '');
    /** No cursor can stand between the halves of an emoji. */
    function cursorAt(note, number) {
      const pos = number % note.content.size;
      return note.resolve(/^[\udc00-\udfff]/.test(note.textBetween(pos, pos + 1)) ? pos + 1 : pos);
    }
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fc.constantFrom(...ids), fc.nat(), fc.nat()), { maxLength: 8 }),
        (steps) => {
          const view = createView(start);
          for (const [id, ...ends] of steps) {
            const [from, to] = ends.map((end) => cursorAt(view.state.doc, end));
            view.dispatch(view.state.tr.setSelection(TextSelection.between(from, to)));
            const before = letters(view.state.doc);
            editorCommands[id](view.state, view.dispatch);
            view.state.doc.check();
            const after = letters(view.state.doc);
            if (WRITING_COMMANDS.includes(id)) expect(keepsAllOf(before, after), after).toBe(true);
            else expect(after).toBe(before);
          }
        },
      ),
      { numRuns: 1000 },
    );
  });
});

describe('two people at once', () => {
  function merge(start, ...edits) {
    const handles = edits.map(() => createContentHandle(new Y.Doc()));
    writeDocument(handles[0].asRichText(), start);
    exchange(...handles);
    edits.forEach((edit, at) => writeDocument(handles[at].asRichText(), edit));
    exchange(...handles);
    expect(isKnownContent(handles[0].asRichText())).toBe(true);
    return handles[0].asRichText().toString();
  }

  test('a change of style and typing both survive', () => {
    expect(merge(doc(p('a')), doc(h1('a')), doc(p('ab')))).toBe(
      '<paragraph level="1">ab</paragraph>',
    );
  });

  test('a tick, a change of list and typing all survive', () => {
    expect(
      merge(
        doc(ul(todo(p('a')))),
        doc(ul(done(p('a')))),
        doc(ol(todo(p('a')))),
        doc(ul(todo(p('ab')))),
      ),
    ).toBe(
      '<list start="1"><list_item checked="true"><paragraph>ab</paragraph></list_item></list>',
    );
  });

  test('an item left with only its sub-list keeps its text', () => {
    const sub = ul(li(p('kept')));
    expect(
      merge(doc(ul(li(p('a'), p('b'), sub))), doc(ul(li(p('a'), sub))), doc(ul(li(p('b'), sub)))),
    ).toContain('kept');
  });
});
