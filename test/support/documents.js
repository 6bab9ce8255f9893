// Random rich text and Markdown, for property tests.
import fc from 'fast-check';
import { schema } from '../../shared/richtext/schema.js';

export const FRAGMENTS = [
  ...'*_`~=#>-+[]()!<&|\\:.^" \téa1😀\u00A0',
  ...['word', ' ', '**', '==', '---', '```', '1. ', '- ', '[ ]', '[x] ', '[a]', '[a]: b', '[^1]: '],
  ...['<u>', '</u>', '<br>', '<div>', '<!--', '&amp;', '![a](b)', '| - |', '    ', 'a: b'],
  ...['https://example.com', 'www.a.com', 'a@b.org'],
  ...['$', '$$', '$a_b$', '%%', '{{', '}}', '[[', ']]', '[!note] ', '#tag'],
  ...['\\(', '\\)', '\\[', '\\]', '\\[a_b\\]', '[a=b]'],
];
export const some = (item, maxLength) => fc.array(item, { minLength: 1, maxLength });
export const text = some(fc.constantFrom(...FRAGMENTS), 4).map((parts) => parts.join(''));
const mark = fc.oneof(
  ...['bold', 'italic', 'underline', 'strike', 'highlight', 'code'].map((name) =>
    fc.constant(schema.mark(name)),
  ),
  fc
    .record({ href: fc.oneof(fc.constant('https://example.com'), text), title: fc.option(text) })
    .map((attrs) => schema.mark('link', attrs)),
);
const plain = text.map((value) => schema.text(value));
const marked = fc.tuple(text, some(mark, 3)).map(([value, marks]) =>
  schema.text(
    value,
    marks.reduce((set, one) => one.addToSet(set), []),
  ),
);

/** Documents of every kind of node, in awkward text. `hash`, `name` and `noteId` are arbitraries. */
export function documents({ hash, name = text, noteId }) {
  const atom = fc.oneof(
    ...Object.entries({
      note_link: { noteId, label: text },
      file: { hash, name, label: text },
      image: {
        hash,
        name,
        alt: text,
        title: fc.option(text),
        width: fc.constantFrom(null, 320),
        href: fc.option(text),
      },
    }).map(([type, attrs]) => fc.record(attrs).map((each) => schema.node(type, { ...each }))),
  );
  const inline = fc.oneof(
    plain,
    plain,
    marked,
    marked,
    atom,
    fc.constant(schema.node('hard_break')),
  );
  const node = (type, attrs, content) =>
    fc
      .tuple(fc.record(attrs), content)
      .map((parts) => schema.node(type, { ...parts[0] }, parts[1]));
  // GFM has no way to write `\|` as code in a cell.
  const inCell = inline.filter(({ text = '' }) => !/\\$|\\\|/.test(text));
  const cell = node('table_cell', {}, node('paragraph', {}, fc.array(inCell, { maxLength: 3 })));
  const table = node('table', {}, some(node('table_row', {}, fc.tuple(cell, cell)), 2));
  const { block } = fc.letrec((tie) => ({
    block: fc.oneof(
      { maxDepth: 3 },
      { weight: 6, arbitrary: tie('paragraph') },
      node(
        'code_block',
        { language: fc.constantFrom(null, 'js') },
        fc.array(plain, { maxLength: 1 }),
      ),
      fc.constant(schema.node('horizontal_rule')),
      node('blockquote', {}, some(tie('block'), 2)),
      table,
      node('list', { loose: fc.constant(true) }, fc.tuple(tie('item'), tie('item'))),
      node(
        'paragraph',
        {},
        fc.tuple(plain, node('hard_break', { soft: fc.constant(true) }, fc.constant([])), marked),
      ),
      {
        weight: 2,
        arbitrary: node(
          'list',
          { start: fc.constantFrom(null, null, 0, 1, 9) },
          some(tie('item'), 2),
        ),
      },
    ),
    paragraph: node(
      'paragraph',
      { level: fc.constantFrom(null, null, null, 1, 6) },
      fc.array(inline, { maxLength: 5 }),
    ),
    item: node(
      'list_item',
      { checked: fc.constantFrom(null, null, true, false) },
      some(tie('block'), 2),
    ),
  }));
  return node('doc', {}, some(block, 3));
}

const SPANS = [
  ...[
    'a',
    'word',
    'snake_case',
    'É',
    '😀',
    '1',
    '#tag',
    '[[a b]]',
    '[x]',
    '[1]',
    '$5',
    '$a*b$',
    '\\(a*b\\)',
    '50%',
  ],
  ...[
    '**b**',
    '*i*',
    '_i_',
    '__b__',
    '~~s~~',
    '==h==',
    '`c`',
    '<u>u</u>',
    '[a](b)',
    '![a](b "c")',
    '[*a*](b)',
  ],
  ...[
    'https://a.com/b_c',
    '<https://a.com>',
    '\\*',
    '\\$',
    '\\#',
    '\\[',
    '&',
    '{{a}}',
    '@',
    '](',
    '![',
    '  ',
  ],
  ...'*_[]()!~=.,:',
];
const OPENERS = [
  ...[
    '',
    '',
    '',
    '',
    '\n',
    '\n',
    '\n',
    '- ',
    '- ',
    '- ',
    '* ',
    '1. ',
    '2. ',
    '1) ',
    '- [ ] ',
    '- [x] ',
  ],
  ...['  ', '  - ', '  - ', '   1. ', '    - ', '\t- ', '> ', '> ', '> - ', '>\n> ', '# ', '## '],
];
const words = some(
  fc.oneof(
    { weight: 8, arbitrary: fc.constantFrom(...SPANS) },
    { weight: 4, arbitrary: fc.constantFrom(' ', 'a') },
    fc.constantFrom(...FRAGMENTS),
  ),
  6,
).map((parts) => parts.join(''));
const line = fc.oneof(
  {
    weight: 12,
    arbitrary: fc.tuple(fc.constantFrom(...OPENERS), words).map((parts) => parts.join('')),
  },
  {
    weight: 3,
    arbitrary: fc.constantFrom('', '', '', '---', '```js\na\n\n```', '  ```\n  a\n\n  ```', '$$'),
  },
  fc.tuple(words, words).map(([a, b]) => `| ${a} | b |\n| :-- | --- |\n|${b}| |`),
);

/** Markdown as people write it, with a slip here and there. */
export const everydayMarkdown = some(line, 6).map((lines) => lines.join('\n'));
