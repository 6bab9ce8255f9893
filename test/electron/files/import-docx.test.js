import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importFolder, importPaths, png, writeFiles, zipOf } from '../../support/files.js';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const NAMESPACES = Object.entries({
  w: `${SCHEMAS}/wordprocessingml/2006/main`,
  m: `${SCHEMAS}/officeDocument/2006/math`,
  wp: `${SCHEMAS}/drawingml/2006/wordprocessingDrawing`,
  a: `${SCHEMAS}/drawingml/2006/main`,
  pic: `${SCHEMAS}/drawingml/2006/picture`,
  mc: `${SCHEMAS}/markup-compatibility/2006`,
  w14: 'http://schemas.microsoft.com/office/word/2010/wordml',
  v: 'urn:schemas-microsoft-com:vml',
  r: RELATIONS,
})
  .map(([prefix, url]) => `xmlns:${prefix}="${url}"`)
  .join(' ');

const part = (name, xml) => `<?xml version="1.0"?><w:${name} ${NAMESPACES}>${xml}</w:${name}>`;
const run = (text, format = '') => `<w:r><w:rPr>${format}</w:rPr><w:t>${text}</w:t></w:r>`;
const p = (content, format = '') =>
  `<w:p><w:pPr>${format}</w:pPr>${content.startsWith('<') ? content : run(content)}</w:p>`;
const inList = (id, level = 0) =>
  `<w:numPr><w:ilvl w:val="${level}"/><w:numId w:val="${id}"/></w:numPr>`;
const drawing = (content, uri = 'picture') =>
  `<w:drawing><wp:inline><a:graphic><a:graphicData uri="${uri}">${content}</a:graphicData></a:graphic></wp:inline></w:drawing>`;
const picture = (source) =>
  `<w:r>${drawing(`<pic:pic><pic:blipFill><a:blip ${source}/></pic:blipFill></pic:pic>`)}</w:r>`;
const relations = (targets) =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${Object.entries(targets)
    .map(([id, target]) => `<Relationship Id="${id}" Type="any" Target="${target}"/>`)
    .join('')}</Relationships>`;

const docxOf = (body, parts) =>
  zipOf({
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types"/>`,
    'word/document.xml': part('document', `<w:body>${body}</w:body>`),
    ...parts,
  });

async function importDocx(body, parts) {
  const result = await importFolder({ 'Doc.docx': await docxOf(body, parts) });
  expect(result.report.skipped).toEqual([]);
  const warnings = result.report.warnings.map((line) => line.replace(/^.*\.docx: /, ''));
  return { ...result, warnings, text: result.notes.Doc?.replace('# Doc\n\n', '') };
}

test('a document keeps its headings, styles, links, pictures, table and dates, and arrives once', async () => {
  const cell = (text) => `<w:tc>${p(text)}</w:tc>`;
  const styled = Object.entries({
    bold: '<w:b/>',
    under: '<w:u w:val="single"/>',
    marked: '<w:highlight w:val="yellow"/>',
    gone: '<w:dstrike/>',
  }).map(([text, format]) => run(text, format) + run(' '));
  const body = [
    p('Garden', '<w:pStyle w:val="Heading1"/>'),
    p(styled.join('') + run('10') + run('3', '<w:vertAlign w:val="superscript"/>')),
    p(`<w:hyperlink r:id="site">${run('site')}</w:hyperlink>${picture('r:embed="leaf"')}`),
    `<w:tbl><w:tr>${cell('A')}${cell('B')}</w:tr><w:tr>${cell('1')}${cell('2')}</w:tr></w:tbl>`,
  ];
  const files = {
    'Report.docx': await docxOf(body.join(''), {
      'word/_rels/document.xml.rels': relations({ site: 'https://example.com/', leaf: 'leaf.png' }),
      'word/leaf.png': png(),
      'docProps/core.xml':
        '<core><dcterms:created xsi:type="dcterms:W3CDTF">2020-01-02T03:04:00Z</dcterms:created><dcterms:modified>2021-01-01T00:00:00Z</dcterms:modified></core>',
    }),
    '~$Report.docx': 'lock',
  };
  const { notes, report, summary, host } = await importFolder(files);
  expect(report).toMatchObject({ imported: 1, skipped: [], warnings: [] });
  expect(notes.Garden.split('\n\n')).toEqual([
    '# Garden',
    '**bold** <u>under</u> ==marked== ~~gone~~ 10³',
    '[site](https://example.com/)![](@leaf.png)',
    '| A | B |\n| --- | --- |\n| 1 | 2 |',
  ]);
  expect(await summary('Garden')).toMatchObject({
    createdAt: Date.UTC(2020, 0, 2, 3, 4),
    updatedAt: Date.UTC(2021, 0, 1),
  });
  expect((await importFolder(files, host)).report).toMatchObject({ imported: 0, duplicates: 1 });
});

test('lists count on past a paragraph, restart when told to, and number headings', async () => {
  const level = (at, text) =>
    `<w:lvl w:ilvl="${at}"><w:start w:val="1"/><w:lvlText w:val="${text}"/></w:lvl>`;
  const list = (id, definition, more = '') =>
    `<w:num w:numId="${id}"><w:abstractNumId w:val="${definition}"/>${more}</w:num>`;
  const numbering = [
    `<w:abstractNum w:abstractNumId="0">${level(0, '%1.')}${level(1, '&#xF0B7;')}</w:abstractNum>`,
    `<w:abstractNum w:abstractNumId="1">${level(0, '§%1')}</w:abstractNum>`,
    list(1, 0),
    list(2, 0, '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="7"/></w:lvlOverride>'),
    list(3, 1),
  ];
  const box = `<w:sdt><w:sdtPr><w14:checkbox><w14:checked w14:val="1"/></w14:checkbox></w:sdtPr><w:sdtContent>${run('☒')}</w:sdtContent></w:sdt>`;
  const body = [
    p('Terms', '<w:pStyle w:val="Zwei"/>'),
    p('one', inList(1)) + p('inner', inList(1, 1)) + p('Aside') + p('two', inList(1)),
    p('Again') + p('seven', inList(2)) + p('Tasks') + p(box + run(' done')),
  ];
  const { text } = await importDocx(body.join(''), {
    'word/numbering.xml': part('numbering', numbering.join('')),
    'word/styles.xml': part(
      'styles',
      `<w:style w:type="paragraph" w:styleId="Zwei"><w:name w:val="heading 2"/><w:pPr>${inList(3)}</w:pPr></w:style>`,
    ),
  });
  expect(text).toBe(
    '## §1 Terms\n\n1. one\n   - inner\n\nAside\n\n2. two\n\nAgain\n\n7. seven\n\nTasks\n\n- [x] done',
  );
});

test('equations, fields, text boxes, footnotes and comments are kept as text', async () => {
  const maths = (text) => `<m:r><m:t>${text}</m:t></m:r>`;
  const link = 'HYPERLINK "https://example.com/" \\l "top" \\o "tip"';
  const square = `<m:sSup><m:e>${maths('b')}</m:e><m:sup>${maths('2')}</m:sup></m:sSup>`;
  const box = (text) => `<w:txbxContent>${p(text)}</w:txbxContent>`;
  const body = [
    p(`<m:oMath><m:f><m:num>${maths('1')}</m:num><m:den>${square}</m:den></m:f></m:oMath>`),
    p(`<w:fldSimple w:instr="DATE">${run('Monday')}</w:fldSimple>`),
    p(`<w:fldSimple w:instr="${link.replaceAll('"', '&quot;')}">${run('site')}</w:fldSimple>`),
    p(`<w:r>${drawing(box('New box'))}</w:r>`),
    p(
      `<w:r><mc:AlternateContent><mc:Choice>${drawing(box('Twice'))}</mc:Choice><mc:Fallback><w:pict><v:oval><v:textbox>${box('Twice')}</v:textbox></v:oval></w:pict></mc:Fallback></mc:AlternateContent></w:r>`,
    ),
    p(`${run('Claim')}<w:r><w:footnoteReference w:id="5"/><w:commentReference w:id="0"/></w:r>`),
  ];
  const { text, warnings } = await importDocx(body.join(''), {
    'word/footnotes.xml': part('footnotes', `<w:footnote w:id="5">${p(' A source')}</w:footnote>`),
    'word/comments.xml': part('comments', `<w:comment w:id="0">${p('Is it?')}</w:comment>`),
  });
  expect(warnings).toEqual([]);
  expect(text.split('\n\n')).toEqual([
    '$\\frac{1}{{b}^{2}}$',
    'Monday',
    '[site](https://example.com/#top)',
    'New box',
    'Twice',
    'Claim[^1][1]',
    '[^1]: A source',
    '**Comment [1]**',
    'Is it?',
  ]);
});

test('what is left out is named, and a picture outside the document is not read', async () => {
  const outside = join(writeFiles({ 'outside.png': png() }), 'outside.png');
  const body = [
    p(`${run('Kept')}<w:del><w:r><w:delText>old</w:delText></w:r></w:del>`),
    p(`<w:r>${drawing('', `${SCHEMAS}/drawingml/2006/chart`)}</w:r>${picture('r:link="far"')}`),
  ];
  const { text, warnings } = await importDocx(body.join(''), {
    'word/_rels/document.xml.rels': relations({ far: `file://${outside}` }),
    'word/header1.xml': part('hdr', p('Draft')),
    'word/embeddings/Sums.xlsx': 'cells',
  });
  expect(text).toBe('Kept\n\n[Sums.xlsx](@Sums.xlsx)');
  expect(warnings).toEqual([
    'Text that is marked as deleted was left out.',
    'A chart was left out.',
    'A picture that is only linked to was left out.',
    'A header or footer was left out: “Draft”.',
  ]);
});

test('a document that a note links to stays its attachment', async () => {
  const { notes } = await importFolder({
    'Plan.md': '[a](a.docx) [b](b.rtf)',
    'a.docx': await docxOf(p('Words')),
    'b.rtf': '{\\rtf1 Words}',
  });
  expect(notes).toEqual({ Plan: '[a](@a.docx) [b](@b.rtf)' });
});

test.each([
  ['has a password', async () => Buffer.from('d0cf11e0a1b11ae1', 'hex'), /password/],
  ['is cut short', async () => (await docxOf(p('a'))).subarray(0, 200), /not a whole zip/],
  ['is another zip', () => zipOf({ 'a.txt': 'a' }), /no Word document/],
  ['has broken XML', () => docxOf('<w:p><w:r>'), /XML is damaged/],
  ['is too long', () => docxOf(' '.repeat(21 * 2 ** 20)), /more than 20 MB/],
  ['is too deep', () => docxOf('<w:ins>'.repeat(9000) + '</w:ins>'.repeat(9000)), /too deeply/],
])('a document that %s is skipped with the cause', async (_, make, cause) => {
  const { report } = await importPaths([join(writeFiles({ 'a.docx': await make() }), 'a.docx')]);
  expect(report.skipped.map(({ reason }) => reason)).toEqual([expect.stringMatching(cause)]);
});

test('text that is raised by hand, or set in the Symbol font, keeps its meaning', async () => {
  const raised = run('3', '<w:position w:val="8"/>');
  const micro = run('m', '<w:rFonts w:ascii="Symbol"/>');
  const { text } = await importDocx(p(run('10') + raised + run(',5') + micro + run('g')));
  expect(text).toBe('10³,5μg');
});

test('what a style sets is kept, as are skipped cells and the names in an equation', async () => {
  const style = (id, xml) => `<w:style w:styleId="${id}">${xml}</w:style>`;
  const styles = [
    style('Up', '<w:rPr><w:vertAlign w:val="superscript"/></w:rPr>'),
    style('Power', '<w:basedOn w:val="Up"/>'),
    style('Old', '<w:rPr><w:strike/></w:rPr>'),
    style('Aside', '<w:pPr><w:ind w:left="600"/></w:pPr>'),
  ];
  const styled = (text, id, more = '') => run(text, `<w:rStyle w:val="${id}"/>${more}`);
  const cell = (text) => `<w:tc>${p(text)}</w:tc>`;
  const maths = (text, format) => `<m:r><m:rPr>${format}</m:rPr><m:t>${text}</m:t></m:r>`;
  const body = [
    p(
      run('10') +
        styled('6', 'Power') +
        styled('a', 'Old') +
        styled('b', 'Old', '<w:strike w:val="0"/>'),
    ),
    p('c', '<w:pStyle w:val="Aside"/>'),
    `<w:tbl><w:tr>${cell('Debit')}${cell('Credit')}</w:tr>`,
    `<w:tr><w:trPr><w:gridBefore w:val="1"/></w:trPr>${cell('100')}</w:tr></w:tbl>`,
    p(
      `<m:oMath>${maths('sin', '<m:sty m:val="p"/>')}${maths('R', '<m:scr m:val="double-struck"/>')}</m:oMath>`,
    ),
  ];
  const parts = { 'word/styles.xml': part('styles', styles.join('')) };
  expect(await importDocx(body.join(''), parts)).toMatchObject({
    warnings: [],
    text: [
      '10⁶~~a~~b',
      '\u2003\u2003c',
      '| Debit | Credit |\n| --- | --- |\n|  | 100 |',
      String.raw`$\operatorname{sin}\mathbb{R}$`,
    ].join('\n\n'),
  });
});

test('an item’s further paragraph keeps its indent', async () => {
  const level =
    '<w:lvl w:ilvl="0"><w:lvlText w:val=" "/><w:pPr><w:ind w:left="600"/></w:pPr></w:lvl>';
  const numbering = [
    `<w:abstractNum w:abstractNumId="0">${level}</w:abstractNum>`,
    '<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num>',
  ];
  const parts = { 'word/numbering.xml': part('numbering', numbering.join('')) };
  expect((await importDocx(p('a') + p('more', inList(1)), parts)).text).toBe(
    'a\n\n\u2003\u2003more',
  );
});
