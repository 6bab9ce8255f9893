import { Element, Text } from 'domhandler';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { isKnownContent } from '../../../shared/richtext/compatibility.js';
import { writeDocument } from '../../../shared/richtext/fragment.js';
import { parseHtml, parseTree, readHtml } from '../../../shared/richtext/html/index.js';
import { schema } from '../../../shared/richtext/schema.js';
import {
  blockquote,
  bold,
  br,
  code,
  doc,
  done,
  h1,
  h2,
  highlight,
  hr,
  italic,
  li,
  link,
  ol,
  p,
  pre,
  strike,
  table,
  td,
  todo,
  tr,
  ul,
} from '../../support/editor.js';
import '../../support/seed.js';

const HASH = 'a'.repeat(64);
const item = (text, ...rest) => li(p(text), ...rest);
const grid = (text) =>
  table(...text.split('/').map((row) => tr(...row.split(',').map((cell) => td(p(cell))))));
const word = (level, marker, text) =>
  `<p class=MsoListParagraph style='text-indent:-.25in;mso-list:l0 level${level} lfo1'><![if !supportLists]><span
  style='font-family:Symbol'><span style='mso-list:Ignore'>${marker}<span>&nbsp;&nbsp; </span></span></span><![endif]>${text}<o:p></o:p></p>\n`;

function expectSound(read) {
  read.check();
  const fragment = new Y.Doc().getXmlFragment();
  writeDocument(fragment, read);
  expect(isKnownContent(fragment)).toBe(true);
}

// prettier-ignore
test.each([
  ['nothing', '', [p()]],
  ['headings', '<h1 style="font-weight:600">A</h1><div role=heading aria-level=2>B</div>c<hr>', [h1('A'), h2('B'), p('c'), hr()]],
  ['a div for each line', '<div>a</div><div><br></div><div></div><div><div>b<br>c<br></div></div>', [p('a'), p(), p('b', br(), 'c')]],
  ['white space', '<p>\n a \t<b> b </b> c <br> d\n</p>', [p('a ', bold('b '), 'c', br(), 'd')]],
  ['kept white space', '<p style="white-space:pre-wrap"> a  b\nc</p><p>10&nbsp;km&nbsp; on</p>', [p(' a  b', br(), 'c'), p('10\u00A0km  on')]],
  ['powers', '10<sup>-3</sup> H<sub>2</sub>O 1<sup>st</sup> x<sup>n+1</sup>', [p('10⁻³ H₂O 1st x<', 'sup>n+1</sup>')]],
  ['a list in a list', '<ul><li>a</li><ul><ul><li>b</ul><li>c</ul><li>d</ul>', [ul(item('a', ul(item('b'), item('c'))), item('d'))]],
  ['an item that only indents', '<ol><li>a<li><ul><li>b</ul><li>c</ol>', [ol(item('a', ul(item('b'))), item('c'))]],
  ['unclosed items', '<ul><li><p><b>a<li><p>b</ul><li>c', [ul(li(p(bold('a'))), item('b'), item('c'))]],
  ['numbers', '<ol start=3><li>a</ol><ol start=4><li>b</ol><ol><li>c</ol>', [ol({ start: 3 }, item('a'), item('b')), ol(item('c'))]],
  ['GitHub’s tasks', '<ul><li><p><input type=checkbox checked disabled> a<li><input type=checkbox><span>&nbsp;</span>b</ul>', [ul(done(p('a')), todo(p('b')))]],
  ['Notion’s tasks', '<ul><li><div class="checkbox checkbox-on"></div> <span>a</span></ul><ul><li>[ ]  b</ul>', [ul(done(p('a')), todo(p('b')))]],
  ['Evernote’s tasks', '<ul style="--en-todo:true"><li style="--en-checked:true">a<li>b</ul><div><en-todo checked="true"/>c<br/><en-todo/>d</div>', [ul(done(p('a')), todo(p('b')), done(p('c')), todo(p('d')))]],
  ['our tasks', '<ul><li data-checked=true><p><span data-box>☑ </span>a</ul>', [ul(done(p('a')))]],
  ['Google Docs', `<b style="font-weight:normal" id="docs-internal-guid-1"><p><span style="font-weight:700;background-color:transparent">a</span><span style="font-style:italic">b</span><span style="background-color:#ffff00">c</span><a href="https://www.google.com/url?q=https%3A%2F%2Fexample.com&amp;sa=D"><span style="text-decoration:underline">d</span></a></p><br><ul><li role=checkbox aria-checked=true style="text-decoration:line-through;white-space:pre"><img src="data:image/png;base64,AA==" alt=checked aria-roledescription=checkbox><p>e</p></li></ul></b><br class="Apple-interchange-newline">`,
    [p(bold('a'), italic('b'), highlight('c'), link('d')), p(), ul(done(p('e')))]],
  ['Word', `<head><!--[if gte mso 9]><xml>junk</xml><![endif]--></head><p class=MsoTitle>T</p>${word(1, '1.', 'a')}${word(2, 'o', 'b')}${word(3, 'i.', 'c')}${word(3, 'ii.', 'd')}${word(1, '2.', 'e')}<p><o:p>&nbsp;</o:p></p>`,
    [h1('T'), ol(item('a', ul(item('b', ol(item('c'), item('d'))))), item('e')), p()]],
  ['classes', '<style><!-- span.s1 {font: bold 12px Times} /* } */ .a, p.b {font-style: italic} @media print { .c {font-weight: bold} } --></style><span class=s1>a</span><span class="c a">b</span><span class=b>c</span>', [p(bold('a'), italic('b'), 'c')]],
  ['marks', '<del>a</del><kbd>b</kbd><mark>c</mark><span style="background-color:rgb(255, 255, 255)">d</span>', [p(strike('a'), code('b'), highlight('c'), 'd')]],
  ['code', '<div class="highlight highlight-source-js"><pre>\n<span>a</span>\n\n  b\n<button>Copy</button></pre></div>', [pre({ language: 'js' }, 'a\n\n  b')]],
  ['VS Code', '<div style="font-family:Menlo, monospace;white-space:pre"><div><span>a</span></div><br><div>  b</div></div>', [pre('a\n\n  b')]],
  ['Evernote’s code', '<div style="-en-codeblock:true;--en-syntaxLanguage:python"><div>a</div><div><br></div><div>&nbsp; b</div></div>', [pre({ language: 'python' }, 'a\n\n  b')]],
  ['other containers', '<blockquote>a</blockquote><dl><dt>b<dd>c</dl><details><summary>d</summary>e</details>', [blockquote(p('a')), p(bold('b')), p('c'), p(bold('d')), p('e')]],
  ['spans', '<table><caption>T</caption><tr><th colspan=2>a<th rowspan=2>b<tr><td><p>c<td>d<tr><td colspan=1000>e</table>', [p('T'), grid('a,,b/c,d,/e,,')]],
  ['rows with no table', '<tr><td>a<td>b</tr> <tr><td>c<td>d', [grid('a,b/c,d')]],
  ['layout', '<table><tr><td>a<td><table><tr><td>b<td>c</table></table>', [p('a'), grid('b,c')]],
  ['junk', '<title>x</title><script>x</script><p hidden>x</p><i style="display: none">x</i><form>a<input type=hidden value=x><input type=password value=x><input type=submit value=x><select><option>x</select><button>x</button></form><iframe src="https://example.com" width=1 height=1>x</iframe><iframe src="about:blank"></iframe>', [p('a')]],
  ['unsafe links', '<a href=" java\nscript:x">a</a><a href="data:text/html,x">b</a><a href="https://google.com/url?q=javascript:x">c</a><a href="#x">d</a>', [p('abcd')]],
  ['pictures', '<figure><img src="https://example.com/a%20b.png?x"><figcaption>c<img src="https://example.com/t" width=1 height=1><img src="https://example.com/e" alt="🍎"></figcaption></figure><a href="https://example.com"><img src="https://example.com/b" alt=d></a>',
    [p(link({ href: 'https://example.com/a%20b.png?x' }, 'a b.png')), p('c🍎'), p(link('d'))]],
  ['our pictures', `<a href="https://example.com"><img src="russet://file/${HASH}/a.png?width=20" alt=b></a>`, [p(schema.node('image', { hash: HASH, name: 'a.png', alt: 'b', width: 20, href: 'https://example.com' }))]],
])('reads %s', (_name, html, blocks) => {
  expect(parseHtml(html, { isXhtml: true }).toJSON()).toEqual(doc(...blocks).toJSON());
});

test('hooks stand in for pictures, links and a source’s own tags', () => {
  const file = schema.node('file', { hash: HASH, label: 'f' });
  const tree = parseTree(
    '<b><en-media/>a</b><img src=x.png width=30><a href=one>b</a><a href=two>c</a><pre>d<en-media/></pre><x-rule/>',
    { isXhtml: true },
  );
  const read = readHtml(tree, {
    element: ({ name }) => ({ 'en-media': [file], 'x-rule': hr() })[name],
    image: ({ src, width }) => schema.text(`${src}@${width}`),
    link: (href, text) => (href === 'one' ? 'https://example.com' : schema.text(`[${text}]`)),
  });
  expect(read.toJSON()).toEqual(
    doc(p(file, bold('a'), 'x.png@30', link('b'), '[c]'), pre('d'), p(file), hr()).toJSON(),
  );
});

describe('any input', () => {
  test.each([
    '<div>',
    '<b>',
    '<blockquote>',
    '<ul><li>',
    '<ul><li aria-level=40>',
    '<table><tr><td>',
    '<td><blockquote>',
  ])('%s nested 3,000 deep keeps its text', (tags) => {
    const read = parseHtml(`${`${tags}a<br>`.repeat(3000)}end`);
    expectSound(read);
    expect(read.textContent.replaceAll('\n', '')).toBe(`${'a'.repeat(3000)}end`);
  });

  test('a tree from elsewhere may be of any depth', () => {
    let tree = new Text('deep');
    for (let at = 0; at < 50_000; at += 1) tree = new Element('blockquote', {}, [tree]);
    const read = readHtml(tree);
    expectSound(read);
    expect(read.textContent).toBe('deep');
  });

  test('a table that would be nearly all gaps becomes lines', () => {
    const read = parseHtml(`<table><tr>${'<td>a'.repeat(500)}${'<tr><td>b'.repeat(500)}`);
    expect(read.childCount).toBe(1000);
  });

  test('tag soup gives a valid document with all its visible text', () => {
    const name = fc.constantFrom(
      ...'p div span b a h2 ul ol li blockquote pre code table tbody tr td th caption dl dt br hr img input en-todo form head body constructor'.split(
        ' ',
      ),
    );
    const attribute = fc.constantFrom(
      '',
      '',
      ' colspan=3 rowspan=2',
      ' type=checkbox',
      ' start=x aria-level=3',
      ' href=https://example.com',
      ' style="white-space:pre"',
      ' style="mso-list:l0 level2"',
      ' style="--en-codeblock:true"',
      ' data-checked=true',
      '/',
    );
    const piece = fc.oneof(
      fc.tuple(name, attribute).map(([tag, rest]) => `<${tag}${rest}>`),
      name.map((tag) => `</${tag}>`),
      fc.constantFrom(' ', '\n', '&nbsp;', '<!-- x -->', '<script>x</script>', '<i hidden>x</i>'),
      fc.constant(null),
    );
    fc.assert(
      fc.property(
        fc.array(piece, { maxLength: 80, size: 'max' }),
        fc.boolean(),
        (pieces, isXhtml) => {
          const read = parseHtml(pieces.map((each, at) => each ?? `w${at}.`).join(''), { isXhtml });
          expectSound(read);
          // As in a browser, what strays into a table moves ahead of it.
          expect((read.textContent.match(/w\d+|x/g) ?? []).sort()).toEqual(
            pieces.flatMap((each, at) => (each ? [] : `w${at}`)).sort(),
          );
        },
      ),
      { numRuns: 400 },
    );
  });
});
