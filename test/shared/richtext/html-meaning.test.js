import { expect, test } from 'vitest';
import { parseHtml } from '../../../shared/richtext/html/index.js';
import { parseMarkdown, toMarkdown } from '../../../shared/richtext/markdown/index.js';

const EM = '\u2003';
const half = '<mfrac><mn>1</mn><mn>2</mn></mfrac>';
const evernoteItem = (text, attribute = '') =>
  `<li ${attribute}><div><input type=checkbox class=list-bullet-todo></div><div class=para>${text}</div></li>`;

// prettier-ignore
test.each([
  ['addresses of any scheme', '<a href="file:///C:/a.xlsx">a</a> <a href="tel:+1555">b</a> <a href="zotero://x/1">c</a> <a href="docs/d.pdf">d</a>', '[a](file:///C:/a.xlsx) [b](tel:+1555) [c](zotero://x/1) [d](docs/d.pdf)'],
  ['a recording’s address', '<audio src="smb://host/a.mp3"></audio>', '[a.mp3](smb://host/a.mp3)'],
  ['a frame’s address', '<iframe src="https://maps.example.com/?q=Oslo">No frames</iframe><p><iframe data-src="//example.com/b" title=Budget></iframe>', 'https://maps.example.com/?q=Oslo\n\n[Budget](https://example.com/b)'],
  ['a hidden recording', '<audio src="https://example.com/a.mp3" width=0></audio>', '[a.mp3](https://example.com/a.mp3)'],
  ['a frame’s own page', '<iframe srcdoc="<p>In <b>here</b>"></iframe>', 'In **here**'],
  ['an embedded file', '<object data="https://example.com/a.pdf">Get a viewer</object><p><embed src="https://example.com/b.svg"><p><object>Its words</object>', '[a.pdf](https://example.com/a.pdf) Get a viewer\n\n[b.svg](https://example.com/b.svg)\n\nIts words'],
  ['what was filled into a form', 'Name<input value="Ada">Size<select><option>S<option selected>M</select>Tea <input type=radio checked>yes <input type=radio>no', 'Name Ada Size M Tea ◉ yes ○ no'],
  ['a text area’s lines', 'Note<textarea>a\nb</textarea>', 'Note\n\na  \nb'],
  ['gauges', 'Read <progress value=3 max=10></progress>, <meter value=0.6>60%</meter>', 'Read 3/10 , 60%'],
  ['exponents', '10<sup>2.5</sup> 2<sup>k</sup> 5<sup>1,2</sup> e<sup>st</sup> 2<sup>n - 1 </sup>x<sub>i, j</sub>', '10<sup>2.5</sup> 2<sup>k</sup> 5<sup>1,2</sup> e<sup>st</sup> 2<sup>n - 1</sup> x<sub>i, j</sub>'],
  ['an exponent by its style', '4<span style="vertical-align:super">1/2</span>', '4<sup>1/2</sup>'],
  ['an exponent’s exponent', '2<sup>2<sup>3</sup></sup>', '2<sup>2^3</sup>'],
  ['exponents by a length', '10<span style="vertical-align:4px">4</span> 10<span style="position:relative;top:-0.5em">5</span> a<span style="position:relative;top:1px">1</span>', '10⁴ 10⁵ a1'],
  ['a list that counts down', '<ol reversed><li>a<li>b</ol>', '2. a\n\n1) b'],
  ['a reading aid', '<ruby>漢<rp>(</rp><rt>kan</rt><rp>)</rp></ruby>', '漢(kan)'],
  ['what is typed in a text area', '<textarea>my words</textarea>', 'my words'],
  ['a picture that has only a srcset', '<img srcset="https://a.example/p.png 2x">', '[p.png](https://a.example/p.png)'],
  ['exponents in code', '<pre>10<sup>3</sup> x<sub>n+1</sub></pre>', '```\n10^3 x_(n+1)\n```'],
  ['what needs no raising', '21<sup>st</sup> a<sup>[<b>1</b>]</sup> b<sup>®</sup>', '21st a[**1**] b®'],
  ['a fraction of tags', '3<sup>1</sup>&frasl;<sub>2</sub>', '3¹⁄₂'],
  ['Wikipedia’s fraction', '1<span class=sr-only>+</span><span class=num>1</span>⁄<span class=den>2</span>', '1+1⁄2'],
  ['MathML', `<math>${half}<mo>+</mo><msup><mi>x</mi><mn>2</mn></msup><msqrt><mn>3</mn></msqrt></math>`, String.raw`$\frac{1}{2} + {x}^{2} \sqrt{3}$`],
  ['MathML with a prefix', '<m:math display=block><m:msub><m:mi>a</m:mi><m:mn>1</m:mn></m:msub></m:math>', '$${a}_{1}$$'],
  ['KaTeX', `<span class=katex><span class=katex-mathml><math><semantics>${half}<annotation encoding="application/x-tex">\\frac12</annotation></semantics></math></span><span class=katex-html>21</span></span>`, String.raw`$\frac12$`],
  ['Evernote’s checkboxes', '<div><input class=en-todo checked=false>a</div><div><input type=checkbox checked=true>b</div>', '- [ ] a\n- [x] b'],
  ['Evernote’s lists', `<ul>${evernoteItem('a')}</ul><ul class=en-todolist>${evernoteItem('b', 'data-checked=true')}${evernoteItem('c')}</ul>`, '- a\n- [x] b\n- [ ] c'],
  ['states in classes', '<ul class=checklist><li class=checked>a<li>b<li><input type=checkbox checked>c</ul><ul><li data-list=unchecked>d</ul>', '- [x] a\n- [ ] b\n- [x] c\n- [ ] d'],
  ['indents', '<div>a</div><div style="padding-left:40px">b</div><p style="margin:0 0 0 60pt">c</p>', `a\n\n${EM.repeat(2)}b\n\n${EM.repeat(4)}c`],
  ['an indent around lines', '<div style="margin-left:40px"><div>a</div><div style="margin-left:40px">b</div></div>', `${EM.repeat(2)}a\n\n${EM.repeat(4)}b`],
  ['indented checkboxes', '<div><en-todo/>a</div><div style="padding-left:40px"><en-todo checked="true"/>b</div>', '- [ ] a\n  - [x] b'],
  ['indented items', '<ul><li style="margin-left:36pt">a</ul><ul><li style="margin-left:72pt">b</ul>', '- a\n  - b'],
  ['layout, which is no indent', '<div style="padding:40px">a</div><div style="margin-left:200px;width:600px"><p>b</p></div>', 'a\n\nb'],
])('HTML keeps %s', (_name, html, markdown) => {
  const read = parseHtml(html, { isXhtml: true });
  expect(toMarkdown(read).trimEnd()).toBe(markdown);
  expect(parseMarkdown(markdown).textContent).toBe(read.textContent);
});
