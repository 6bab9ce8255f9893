import { expect, test } from 'vitest';
import { importFolder, png } from '../../support/files.js';

const { raw } = String;
const FONTS = raw`{\fonttbl{\f0\fcharset0 Arial;}{\f1\fcharset204 Arial;}{\f2\fcharset128 Mincho;}{\f3\fcharset2 Symbol;}}`;
const COLOURS = raw`{\colortbl;\red255\green255\blue0;\red255\green255\blue255;}`;
const rtfOf = (body) => `{\\rtf1\\ansi\\deff0${FONTS}${COLOURS}${body}}`;
const marker = (text, level = 0) => `{\\listtext ${text}\\tab}\\pard\\ls1\\ilvl${level} `;

async function importRtf(content) {
  const result = await importFolder({ 'Doc.rtf': content });
  const warnings = result.report.warnings.map((line) => line.replace(/^.*\.rtf: /, ''));
  return { ...result, warnings, text: result.notes.Doc?.replace('# Doc\n\n', '') };
}

test.each([
  ['code pages', raw`caf\'e9 {\f1 \'c4\'e0} {\f2 \'93\'fa\'95\\} {\f3 a}`, 'café Да 日表 α'],
  ['Unicode', "\\u233e\\u-10179?\\u-8704?{\\uc2\\u26085\\'93\\'fa}\\uc0\\u8364 5", 'é😀日€5'],
  ['escapes', raw`\{a\} <b> \ldblquote c\rdblquote\emdash d`, raw`{a} <b> “c”—d`],
  [
    'styles',
    raw`\b a\b0  {\i b} \ul c\ulnone  {\strike d} {\highlight1 e} {\cb2 f}`,
    '**a** *b* <u>c</u> ~~d~~ ==e== f',
  ],
  ['exponents', raw`10\super \up0 3\nosupersub  H{\sub 2}O m\up6 2\up0 .`, '10³ H₂O m².'],
  [
    'links',
    raw`{\field{\*\fldinst{HYPERLINK "https://example.com/" \\l "top"}}{\fldrslt site}}`,
    '[site](https://example.com/#top)',
  ],
  [
    'headings',
    raw`{\stylesheet{\s7 heading 2;}}\s7 Two\par\pard\outlinelevel2 Three\par\pard Text`,
    '## Two\n\n### Three\n\nText',
  ],
  [
    'lists',
    `${marker('3.')}a\\par${marker(raw`\f3\'b7`, 1)}b\\par${marker('4.')} c\\par`,
    '3. a\n   - b\n4. c',
  ],
  ['typed lists', raw`\fi-360\li360\bullet\tab a\par\li720 1.\tab b\par`, '- a\n  1. b'],
  [
    'words before a tab',
    raw`\li360\fi-360 Q.\tab Why?\par Mr.\tab Lee\par`,
    '\u2003Q.\tWhy?\n\n\u2003Mr.\tLee',
  ],
  ['Apple’s ticks', `\\cocoartf1${marker(raw`\uc0\u10003`)}a\\par`, '- [x] a'],
  ['symbols', raw`5 {\field{\*\fldinst SYMBOL 109 \\f "Symbol" \\s 12}{\fldrslt\f3}}g`, '5 μg'],
  ['paths', raw`{\field{\*\fldinst HYPERLINK "C:\\\\a.txt"}{\fldrslt a}}`, raw`[a](C:\\a.txt)`],
  [
    'footnotes with styles and paragraphs',
    raw`A{\footnote See {\i this}.\par And that.}`,
    'A[^1]\n\n[^1]: \tSee *this*.  \nAnd that.',
  ],
  [
    'tables',
    raw`\trowd\cellx9\cellx99\intbl A\cell B\cell\row\intbl 1\cell\cell\row\pard After\par`,
    '| A | B |\n| --- | --- |\n| 1 |  |\n\nAfter',
  ],
  [
    'pictures',
    `{\\*\\shppict{\\pict\\pngblip ${png().toString('hex')}}}{\\nonshppict{\\pict\\wmetafile8 00}}`,
    '![](@Picture.png)',
  ],
  [
    'footnotes and comments',
    raw`A{\super\chftn}{\footnote\pard{\super\chftn} The source}{\*\annotation Is it?}`,
    'A[^1][^2]\n\n[^1]: The source\n\n[^2]: Comment: Is it?',
  ],
  [
    'text boxes',
    raw`A{\shp{\*\shpinst{\sp{\sn x}{\sv 1}}{\shptxt Box\par}}{\shprslt{\*\do{\dptxbxtext Box}}}}\par`,
    'A\n\nBox',
  ],
])('%s are kept', async (_, body, expected) => {
  expect(await importRtf(rtfOf(body))).toMatchObject({ text: expected, warnings: [] });
});

test.each([
  ['its code page', Buffer.from('{\\rtf1\\ansi\\ansicpg1251 \xc4\xe0}\0', 'latin1')],
  ['UTF-8', '\ufeff{\\rtf1 Да}\r\n'],
  ['UTF-16', Buffer.from('\ufeff{\\rtf1 Да}', 'utf16le')],
])('letters that are not escaped are read in %s', async (_, content) => {
  expect(await importRtf(content)).toMatchObject({ text: 'Да', warnings: [] });
});

test('what is left out is named, and a file that is cut short keeps its start', async () => {
  const body = raw`{\header Draft}Kept{\deleted old}{\pict\macpict 00}{\object{\*\objdata 00}} too`;
  expect(await importRtf(rtfOf(body).slice(0, -1))).toMatchObject({
    text: 'Kept too',
    warnings: [
      'The file is cut short, so its end may be missing.',
      'A header or footer was left out: “Draft”.',
      'Text that is marked as deleted was left out.',
      'A picture in an old format was left out.',
      'An embedded object was left out, but for its picture.',
    ],
  });
});

test('a .doc that is RTF inside is read', async () => {
  expect((await importFolder({ 'Old.doc': rtfOf('Old words') })).notes).toEqual({
    Old: '# Old\n\nOld words',
  });
});

test('an .rtfd is one note with its pictures and dates, and arrives once', async () => {
  const files = {
    'Trip.rtfd/TXT.rtf': Buffer.from(
      rtfOf(
        '{\\info{\\creatim\\yr2020\\mo2\\dy3}}Look\\\n{{\\NeXTGraphic My view.png \\width20 \\height20\n}\xac}',
      ),
      'latin1',
    ),
    'Trip.rtfd/My view.png': png(),
  };
  const { notes, report, summary, host } = await importFolder(files);
  expect(notes).toEqual({ Trip: '# Trip\n\nLook\n\n![](@My%20view.png)' });
  expect(report.warnings).toEqual([]);
  expect((await summary('Trip')).createdAt).toBe(new Date(2020, 1, 3).getTime());
  expect((await importFolder(files, host)).report).toMatchObject({ imported: 0, duplicates: 1 });
});

test.each([
  ['Plain words', /not in Rich Text Format/],
  [rtfOf('{'.repeat(100_000)), /nested more than 200 deep/],
])('a file that cannot be read is skipped with the cause (%#)', async (content, cause) => {
  const { report } = await importRtf(content);
  expect(report.skipped.map(({ reason }) => reason)).toEqual([expect.stringMatching(cause)]);
});

test('an equation field is kept as its text, with a warning', async () => {
  const rtf = String.raw`{\rtf1 Half {\field{\*\fldinst EQ \\f(1,2)}{\fldrslt }}}`;
  const { notes, report } = await importFolder({ 'Half.rtf': rtf });
  expect(notes.Half).toContain('f(1,2)');
  expect(report.warnings).toEqual([expect.stringContaining('An equation was kept')]);
});
