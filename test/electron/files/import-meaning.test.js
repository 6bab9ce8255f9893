import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { importFolder, importPaths, png, saying } from '../../support/files.js';
import { tempDir } from '../../support/temp.js';

const enex = (body, more = '') =>
  `<en-export><note><title>N</title><content><![CDATA[<en-note>${body}</en-note>]]></content>${more}</note></en-export>`;

describe('a link to a note', () => {
  test('keeps its bold or italics, in any spelling', async () => {
    const { notes } = await importFolder({
      'Dough.md': 'flour',
      'Pizza.md': 'Open **[[Dough]]**.\n\n**[[Dough]] → Sync**\n\n*[Dough](Dough.md)*',
      'Page.html': '<b><a href="Dough.md">Dough</a></b>',
    });
    expect(notes.Pizza).toBe(
      'Open **[Dough](Dough.md)**.\n\n**[Dough](Dough.md) → Sync**\n\n*[Dough](Dough.md)*',
    );
    expect(notes.Page).toBe('# Page\n\n**[Dough](Dough.md)**');
  });

  test('may have code in its words, or lead to a heading of its own note', async () => {
    const { notes } = await importFolder({
      'Dough.md': 'flour',
      'Pizza.md': '[[Dough|`mix` it]] [[#Oven]] [bake](#oven) [[#Gone]] `[[Dough]]`\n\n## Oven',
    });
    expect(notes.Pizza).toBe(
      '[`mix` it](Dough.md#) [Oven](Pizza.md#Oven) [bake](Pizza.md#oven) [[#Gone]] `[[Dough]]`\n\n## Oven',
    );
  });

  test('may have an alias in a table, whose code stays as it is', async () => {
    const table = '| [[Fair|Who]] | Paid |\n| - | - |\n| [[Fair | the fair]] | 120 |';
    const { notes } = await importFolder({
      'Fair.md': 'Hi',
      'T.md': `${table}\n| ![a|30](a.png) | 5 |\n| [[a | b]] |\n\n\`\`\`\n${table}\n\`\`\``,
      'a.png': png(),
    });
    expect(notes.T).toBe(
      '| [Who](Fair.md#) | Paid |\n| --- | --- |\n| [the fair](Fair.md#) | 120 |\n' +
        `| ![a](@a.png#width=30) | 5 |\n| [[a | b]] |\n\n\`\`\`\n${table}\n\`\`\``,
    );
  });

  test('is text in an exported page, where other addresses show', async () => {
    const { host, summary } = await importFolder({
      'Dough.md': 'flour\n\n## Oven',
      'Pizza.md': '[[Dough#Oven]], **[[Dough]]**, [call](tel:5) and [web](https://example.com)',
    });
    const path = join(tempDir(), 'out.html');
    await host.fileActions.exportNoteAs({ id: (await summary('Pizza')).id, format: 'html', path });
    expect(readFileSync(path, 'utf8')).toContain(
      '<p>Dough#Oven, <strong>Dough</strong>, call (tel:5) and <a href="https://example.com">web</a></p>',
    );
  });
});

test('pictures and files are found in other programs’ spellings', async () => {
  const { notes, report } = await importFolder({
    'sub/Shots.md': [
      '![a](img/Shot (1) b.png "T")',
      '![b](/img/root.png)',
      '![c](img/s.png =200x)',
      '![d|120](img/s.png)',
      '![[s.png|e|90x40]]',
      '<img src=img/s.png width=70>',
      '[f](My list.txt) [g](Other note.md) [h](not a file)',
    ].join('\n\n'),
    'sub/img/Shot (1) b.png': png('a'),
    'sub/img/s.png': png('s'),
    'sub/My list.txt': 'list',
    'sub/Other note.md': 'text',
    'img/root.png': png('root'),
  });
  expect(notes['sub/Shots'].split('\n\n')).toEqual([
    '![a](@Shot%20%281%29%20b.png "T")',
    '![b](@root.png)',
    '![c](@s.png#width=200)',
    '![d](@s.png#width=120)',
    '![e](@s.png#width=90)',
    '![](@s.png#width=70)',
    '[f](@My%20list.txt) [g](Other%20note.md#) [h](not a file)',
  ]);
  expect(report).toMatchObject({ imported: 2, warnings: [] });
});

test('a picture that lies elsewhere on the disk is named', async () => {
  const { report } = await importFolder({ 'A.html': 'a <img src="file:///C:/b.png">' });
  expect(report.warnings).toEqual([saying('The picture file:///C:/b.png is missing.')]);
});

test('dates in front matter are read in any usual spelling, or named', async () => {
  const { summary, report } = await importFolder({
    'A.md':
      '---\ndate created: Monday, March 4th 2019, 9:05:00 am\nlast_modified: 1614834367\n---\nx',
    'B.md': '---\ncreated:\ndate: [[2019-03-04]]\n---\nx',
    'C.md': '---\ncreated: 03/04/2019\n---\nx',
  });
  expect(await summary('A')).toMatchObject({
    createdAt: new Date(2019, 2, 4, 9, 5).getTime(),
    updatedAt: 1614834367000,
  });
  expect((await summary('B')).createdAt).toBe(new Date(2019, 2, 4).getTime());
  expect(report.warnings).toEqual([saying('“03/04/2019” can be read in more than one way')]);
});

describe('a label that cannot be a tag stays as text, with a warning', () => {
  const labels = ['2023', 'C++', 'C#', '⭐', '#R&D', 'c', 'to do'];
  const bundle = (text) => ({
    'N.textbundle/text.md': text,
    'N.textbundle/info.json': '{"net.shinyfrog.bear":{}}',
  });

  // prettier-ignore
  test.each([
    ['Evernote', { 'a.enex': enex('x', labels.map((each) => `<tag>${each.replace('&', '&amp;')}</tag>`).join('')) }],
    ['Keep', { 'a.json': JSON.stringify({ title: 'N', userEditedTimestampUsec: 1e15, labels: labels.map((name) => ({ name })) }) }],
    ['front matter', { 'N.md': `---\ntags: ${JSON.stringify(labels)}\n---\nx` }],
  ])('from %s', async (_name, files) => {
    const { summary, report, files: exported } = await importFolder(files);
    expect((await summary('N')).tags).toEqual(['c', 'to-do']);
    expect(report.warnings).toEqual(labels.slice(0, 5).map((each) => saying(`“${each}”`)));
    for (const each of labels.slice(0, 5)) expect(Object.values(exported).join()).toContain(each);
  });

  test('from Bear', async () => {
    const { summary, report } = await importFolder(
      bundle('# N\n\n#C++ #R&D #ok. #中文，字 #12 #two words#'),
    );
    expect((await summary('N')).tags).toEqual(['ok', 'two-words', '中文']);
    expect(report.warnings).toEqual([saying('“C++”'), saying('“R&D”')]);
  });

  test('if another label of the note would be the same tag', async () => {
    const tags = '<tag>to-do</tag><tag>to do</tag>';
    const { notes, report } = await importFolder({ 'a.enex': enex('x', tags) });
    expect([notes['a/N'], report.warnings]).toEqual([saying('#to-do, to do'), [saying('“to do”')]]);
  });
});

test('#C++ and #C# in a note are not the tag C', async () => {
  const { summary } = await importFolder({ 'N.md': '#C++ #C# #go' });
  expect((await summary('N')).tags).toEqual(['go']);
});

test('a title shows once, however its accents are encoded', async () => {
  const { notes } = await importFolder({ 'a.html': '<title>Cafe\u0301</title><h1>Café</h1>' });
  expect(notes).toEqual({ Café: '# Café' });
});

test('bars in maths and code stay in their cell, if the row would be too wide', async () => {
  const rows = '| a | b |\n|---|---|\n| $|x|$ | `p || q` |\n| $5 | 6$ |\n';
  const { notes } = await importFolder({ 'T.md': `# T\n\n${rows}` });
  expect(notes.T.split('\n').slice(2, 5)).toEqual([
    '| a | b |',
    '| --- | --- |',
    '| $\\|x\\|$ | `p \\|\\| q` |',
  ]);
});

test('ISO-2022-JP, and a little Czech, are recognised', async () => {
  const { notes } = await importFolder({
    'J.md': '# J\n\n\x1b$B2q5D\x1b(B',
    'C.md': Buffer.from('# C\n\nP\xf9jdu pro \xe8erstv\xe9 \x9eemle a \x9aunku.', 'latin1'),
  });
  expect(notes).toEqual({ J: '# J\n\n会議', C: '# C\n\nPůjdu pro čerstvé žemle a šunku.' });
});

test('two labels that come to one tag in different notes are named, once', async () => {
  const tagged = (label) => `---\ntags: ["${label}"]\n---\ntext`;
  const keep = { textContent: 'text', userEditedTimestampUsec: 1, labels: [{ name: 'to-do' }] };
  const { report } = await importFolder({
    'A.md': tagged('to do'),
    'B.md': tagged('To Do'),
    'C.json': JSON.stringify(keep),
    'D.md': tagged('to-do'),
  });
  expect(report.warnings).toEqual([saying('The tags “to do” and “to-do” are both #to-do here.')]);
});

const dayOne = (text) => ({
  'J.json': JSON.stringify({
    entries: [{ uuid: 'A', creationDate: '2020-01-02T03:04:05Z', text }],
  }),
});
const standardNote = (noteType, text) => ({
  'Backup.txt': JSON.stringify({
    version: '004',
    items: [{ uuid: '1', content_type: 'Note', content: { title: 'T', noteType, text } }],
  }),
});
const sheetOf = (...cells) => JSON.stringify({ sheets: [{ rows: [{ cells }] }] });
const hexId = (digit) => digit.repeat(32);
const joplinNote = (digit, text) => ({
  [`${hexId(digit)}.md`]: `${text}\n\nid: ${hexId(digit)}\ntype_: 1`,
});
const BEAR_URL = 'bear://x-callback-url/open-note?';
const bearNote = (title, text) => ({
  [`${title[0]}.textbundle/text.md`]: `# ${title}\n${text}`,
  [`${title[0]}.textbundle/info.json`]: JSON.stringify({
    'net.shinyfrog.bear': { uniqueIdentifier: title },
  }),
});
const keepPage = (content) =>
  `<body><div class="note"><div class="heading">21 Jun 2016</div><div class="content">${content}</div></div>`;

test.each([
  ['Day One’s brackets', dayOne(String.raw`Call \(555\) \[a\+b\]\.`), 'Call (555) [a+b].'],
  [
    'Day One’s addresses',
    dayOne(String.raw`See https://a\.example/b\_c`),
    'See https://a.example/b_c',
  ],
  ['Day One’s indents', dayOne('a\n\tb'), 'a\n&#9;b'],
  ['Day One’s code', dayOne('```\na\\.b\\(\\)\n```\n\n```\nc\n```'), '```\na.b()\nc\n```'],
  ['code that Day One did not escape', dayOne('`\\d\\.(x)`'), '`\\d\\.(x)`'],
  [
    'a spreadsheet’s dates, shares, money, links and comments',
    standardNote(
      'spreadsheet',
      sheetOf(
        { value: 44197.5, format: 'mm/dd/yyyy h:mm' },
        { value: 0.07, format: '0%' },
        { value: 2.5, format: '[$€-407]#,##0.00;[Red]0' },
        { value: 'shop', link: 'https://a.example/', comment: 'ask' },
      ),
    ),
    '| 2021-01-01 12:00 | 7% | 2.5 € | [shop](https://a.example/) (ask) |',
  ],
  [
    'Quill’s lists',
    standardNote(
      'rich-text',
      '<ul data-checked=true><li>a</ul><ul data-checked=false><li>b</ul><ol><li>c<li class=ql-indent-1>d<li>e</ol>',
    ),
    '- [x] a\n- [ ] b\n\n1. c\n   1. d\n2. e',
  ],
  [
    'a link in HTML to a note of Joplin',
    { ...joplinNote('a', `A\n\n<a href=":/${hexId('b')}">there</a>`), ...joplinNote('b', 'B') },
    '[there](B.md#)',
  ],
  [
    'UpNote’s highlights and formulas',
    {
      'A.html':
        '<div class="shine-editor"><span class="shine-highlight-red">a</span> <span data-upnote-formula="x^2">x2</span></div>',
    },
    '==a== $x^2$',
  ],
  [
    'an outline of tabs',
    { 'A.md': 'a\n\tb\n\n- c\n\t- d\n\n```\ne\n\tf\n```' },
    'a\n&#9;b\n\n- c\n  - d\n\n```\ne\n\tf\n```',
  ],
  [
    'a link to a name with a #',
    { 'A.md': '[[C# notes]]', 'C# notes.md': '# C# notes' },
    '[C# notes](C%23%20notes.md)',
  ],
  [
    'the address of a link in code',
    { 'A.html': '<pre>a <a href="https://a.example/">b</a></pre>' },
    'a b\n```\n\nhttps://a.example/',
  ],
  [
    'the address of an icon',
    { 'A.html': 'a <a href="https://a.example/"><i></i></a>' },
    'a https://a.example/',
  ],
  [
    'a page’s base address',
    { 'A.html': '<base href="https://a.example/b/"><a href="c">d</a>' },
    '[d](https://a.example/b/c)',
  ],
  [
    'a price’s cents',
    { 'A.html': '5<span style="vertical-align:text-top;font-size:60%">99</span>' },
    '5⁹⁹',
  ],
  [
    'OneNote’s to-dos',
    { 'A.html': '<p data-tag="important, to-do:completed">a<p data-tag="to-do">b' },
    '- [x] a\n- [ ] b',
  ],
  [
    'other indents',
    { 'A.html': 'a<p style="text-indent:20px">b<p class=ql-indent-1>c' },
    '\u2003b\n\n\u2003\u2003c',
  ],
  [
    'the tags of Bear’s HTML',
    { 'A.html': '<meta name=tags content="a,b c"><span class=hashtag>#b c#</span>' },
    'b c\n\n#a #b-c',
  ],
  [
    'Bear’s links by id and by title',
    {
      ...bearNote('A', `[x](${BEAR_URL}id=B) [y](${BEAR_URL}title=B) [[C\\/D]]`),
      ...bearNote('B', 'b'),
      ...bearNote('C/D', 'c'),
    },
    '[x](B.md#) [y](B.md#) [C/D](C%20D.md#)',
  ],
  [
    'Notion’s links by any address',
    {
      [`A ${hexId('a')}.md`]: `# A\n\n[x](notion://www.notion.so/B-${hexId('b')}) [y](/${hexId('b')})`,
      [`B ${hexId('b')}.md`]: '# B',
    },
    '[x](B.md#) [y](B.md#)',
  ],
  [
    'the children of Notion’s paragraphs',
    {
      [`A ${hexId('a')}.md`]:
        '# A\n\na\n\n    **b**\n\n    - c\n        - d\n\n    ```\n    e\n\n      f\n    ```\n\n- g\n\n    h',
    },
    'a\n\n> **b**\n>\n> - c\n>   - d\n>\n> ```\n> e\n>\n>   f\n> ```\n\n- g\n\n  h',
  ],
  [
    'tabs in code after a fence in an item',
    { 'A.md': '- ```\n  a\n  ```\n\n```\nall:\n\tcc\n```' },
    'all:\n\tcc',
  ],
  ['code below an underlined heading', { 'A.md': 'A\n===\n\t__init__' }, '```\n__init__\n```'],
  [
    'a tab in a link’s address',
    { 'A.md': '[a](\n\thttps://a.example/)' },
    '[a](https://a.example/)',
  ],
  ['a footnote with a tab', { 'A.md': 'a[^1]\n\n[^1]:\t__init__' }, '[^1]:\t__init__'],
  ['Day One’s paragraphs in an item', dayOne('1. a\n\n\tb\n\n2. c'), '1. a\n\n   b\n\n2. c'],
  ['Day One’s escaped backticks', dayOne('a\\`b 2\\*3\\*4 c\\`d'), '2\\*3\\*4'],
  [
    'Day One’s brackets in an address',
    dayOne(String.raw`a https://a\.example/b\_\(c\)`),
    'a https://a.example/b_(c)',
  ],
  [
    'a spreadsheet’s durations and currencies',
    standardNote(
      'spreadsheet',
      sheetOf(
        { value: 1.5, format: '[h]:mm' },
        { value: 3, format: '0.00 USD' },
        { value: -5, format: '"R$"0' },
      ),
    ),
    '| 36 h | 3 USD | -5 R$ |',
  ],
  [
    'an item of Notion with two lines, and code that holds a fence',
    { [`A ${hexId('a')}.md`]: '# A\n\n- a\nb\n    - c\n\n```\n```js\nd\n\n    e\n```' },
    '- a\n  b\n  - c\n\n````\n```js\nd\n\n    e\n````',
  ],
  [
    'a title without its permalink',
    { 'A.html': '<h1>A<a href="https://a.example/#a"></a></h1>b' },
    '# A\n\nb',
  ],
  [
    'files that came with a page that has a base address',
    { 'A.html': '<base href="https://a.example/"><img src="a.png?v=2">', 'a.png': png() },
    '![](@a.png)',
  ],
  ['Keep’s spaces', { 'A.html': keepPage('a   b') }, 'a   b'],
  [
    'a footnote with a link to a note',
    { 'A.md': 'a[^1]\n\n[^1]: See [[B]]', 'B.md': 'b' },
    '[^1]: \tSee [B](b.md)',
  ],
])('an import keeps %s', async (_name, files, expected) => {
  const { notes, report, path } = await importFolder(files);
  expect(report.warnings).toEqual([]);
  expect(Object.values(notes).join('\n')).toContain(expected);
  expect((await importPaths([path])).notes).toEqual(notes);
});

test.each([
  ['<ol type=a><li>a</ol><ol type=I><li>b</ol>', 1],
  ['<ol style="list-style-type: lower-roman"><li>a</ol>', 1],
  ['<p style="mso-list:l0 level1"><span style="mso-list:Ignore">a)</span>x', 1],
  ['<ol><li>a<ol type=a><li>b</ol></ol>', 0],
])('the loss of a list’s letters in %s is named %i times', async (html, count) => {
  const { report } = await importFolder({ 'A.html': html });
  expect(report.warnings).toEqual(Array(count).fill(saying('now counts in numbers')));
});

test('the loss of a heading’s indent is named, once', async () => {
  const heading = (text) => `<h2 style="margin-left:80px">${text}</h2>`;
  const { report } = await importFolder({ 'A.html': heading('a') + heading('b') });
  expect(report.warnings).toEqual([saying('A heading’s indent was left out.')]);
});
