// An edit in Russet changes only the lines of the blocks that were edited.
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { toMarkdown } from '../../../shared/richtext/markdown/index.js';
import { schema } from '../../../shared/richtext/schema.js';
import { diffSequences } from '../../../shared/workspace/content/diff/sequence.js';
import { hasSamples, readFiles, SAMPLES } from '../../support/files.js';
import { createMirrored } from '../../support/mirror.js';
import { after, EDITS, LINKED, markdownFile, openVault, SPELLINGS } from '../../support/vault.js';

const linesOf = (text) => text.split(/(?<=\n)/);
const isBlank = (line) => /^[\s>]*$/.test(line);

/** The lines, with their ends, that only the old text has, and those that only the new one has. */
function changes(before, now) {
  const old = linesOf(before);
  const edits = diffSequences(old, linesOf(now));
  return {
    removed: edits.flatMap(({ index, removed }) => old.slice(index, index + removed)),
    added: edits.flatMap(({ inserted }) => inserted),
  };
}

/** A note's Markdown below its title, without what a file need not show. */
async function meaningOf(vault, path) {
  const doc = await vault.docOf(vault.idOf(path));
  const json = JSON.stringify(doc.cut(doc.child(0).nodeSize)).replaceAll(
    '"loose":true',
    '"loose":null',
  );
  return toMarkdown(schema.nodeFromJSON(JSON.parse(json)));
}

it('any edit to any file changes only its block’s lines, and the file then reads as the note', async () => {
  const vault = await openVault(LINKED);
  let count = 0;
  const edits = fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), fc.nat()), {
    minLength: 1,
    maxLength: 3,
  });

  async function tryEdit(path, name, choice) {
    const before = vault.read(path);
    const all = before.match(/w\d+w/g);
    if (!all) return;
    const word = all[choice % all.length];
    let ownWords = [word];
    const report = await vault.edit(path, (tr) => {
      EDITS[name](tr, after(tr, word));
      const left = tr.doc.textBetween(0, tr.doc.content.size, ' ');
      if (name === 'remove') ownWords = all.filter((each) => !left.includes(each));
    });
    expect(report.warnings).toEqual([]);

    // Later items take new numbers.
    const unnumbered = (text) => text.replace(/^([\s>]*)\d+\)/gm, '$1#)');
    const { removed, added } = changes(unnumbered(before), unnumbered(vault.read(path)));
    const isOwn = (line) => ownWords.some((each) => line.includes(each));
    if (name === 'add') {
      expect([removed, added.filter((line) => !isBlank(line) && !line.includes('ZEBRA'))]).toEqual([
        [],
        [],
      ]);
    } else if (name === 'remove') {
      const isSpared = (line) => /w\d+w|\[ref\]|\*\*\*/.test(line) && !isOwn(line);
      expect([removed.filter(isSpared), added.filter((line) => !isBlank(line))]).toEqual([[], []]);
    } else {
      expect([removed.filter((line) => !isOwn(line)), added.length]).toEqual([[], removed.length]);
      if (name === 'type' && !/\|/.test(removed[0])) {
        expect(vault.read(path)).toBe(before.replace(word, `${word} ZEBRA`));
      }
      const spellingsIn = (lines) => SPELLINGS.map((each) => lines.join().split(each).length);
      expect(spellingsIn(added)).toEqual(spellingsIn(removed));
    }
    expect(new Set(vault.read(path).match(/\r?\n/g)).size).toBe(1);
  }

  await fc.assert(
    fc.asyncProperty(markdownFile, edits, async (text, steps) => {
      count += 1;
      const path = `File ${count}.md`;
      vault.write(path, text);
      await vault.sync();
      for (const [name, choice] of steps) await tryEdit(path, name, choice);
      vault.write(`Copy ${count}.md`, vault.read(path));
      await vault.sync();
      expect(await meaningOf(vault, `Copy ${count}.md`)).toBe(await meaningOf(vault, path));
    }),
    { numRuns: Number(process.env.RUSSET_MIRROR_RUNS ?? 40) },
  );
}, 600_000);

it.for(['kepano-vault', 'links-vault', 'tasks-vault', 'plain'])(
  'in the real %s, typing changes one line, and a new paragraph none',
  async (name, { skip }) => {
    if (!hasSamples) skip('../shared/samples is not beside the checkout');
    const vault = createMirrored();
    cpSync(join(SAMPLES, 'markdown', name), vault.root, { recursive: true });
    const original = readFiles(vault.root);
    await openVault({}, vault);
    expect(readFiles(vault.root)).toEqual(original);

    for (const path of vault.files().filter((each) => vault.idOf(each))) {
      const ends = [];
      const doc = await vault.docOf(vault.idOf(path));
      doc.descendants((node, pos) => {
        if (node.isTextblock && pos > 0 && node.lastChild?.isText)
          ends.unshift(pos + node.nodeSize - 1);
      });
      const step = process.env.RUSSET_MIRROR_RUNS ? 1 : Math.ceil(ends.length / 2);
      for (const end of ends.filter((_, at) => at % step === 0)) {
        const before = vault.read(path);
        await vault.edit(path, (tr) => tr.insertText(' ZEBRA', end));
        const { removed, added } = changes(before, vault.read(path));
        // A note holds a code span on one line, so one that crosses lines is joined.
        const isJoined =
          removed.length > 1 && removed.every((line) => added[0].includes(line.trim()));
        expect
          .soft([isJoined ? 1 : removed.length, added.length], `${path}: ${removed}`)
          .toEqual([1, 1]);
        expect.soft(added[0]).toContain('ZEBRA');
      }
      const before = vault.read(path);
      await vault.host.actions.appendToNote({
        id: vault.idOf(path),
        text: 'More',
        format: 'markdown',
      });
      await vault.sync();
      expect.soft(vault.read(path).replace(/\s*More\s*$/, ''), path).toBe(before.trimEnd());
    }
    expect(Object.keys(readFiles(vault.root))).toEqual(Object.keys(original));
  },
);

describe('new content follows the file’s habits', () => {
  const write = (vault, text) =>
    vault.host.actions.appendToNote({ id: vault.idOf('A.md'), text, format: 'markdown' });

  it.each([
    ['* a\n\t* b\n\nx\n', '- c\n  - d', '* c\n\t* d\n'],
    ['1) a\n\nx\n', '1. c\n2. d', '1) c\n2) d\n'],
    ['_a_ __b__\n', '*c* **d** in*side*', '*c* **d** in*side*\n'],
    ['_a_ __b__\n', '*c* **d**', '_c_ __d__\n'],
    ['~~~\na\n~~~\n\n* * *\n', '```js\nc\n```\n\n---', '~~~js\nc\n~~~\n\n* * *\n'],
    [
      '| ab  | c   |\n| --- | --- |\n',
      '| long one | b |\n|-|-|\n| c | d |',
      '| long one | b   |\n| -------- | --- |\n| c        | d   |\n',
    ],
    [
      '[[Nowhere]]\n',
      '[Dough](NOTE) [words](NOTE#) [up](NOTE#Top)',
      '[[Dough]] [[Dough|words]] [[Dough#Top|up]]\n',
    ],
    [
      '[d](./Dough.md)\n',
      '[Dough](NOTE) [words](NOTE#)',
      '[Dough](./Dough.md) [words](./Dough.md)\n',
    ],
  ])('in %j, of %j', async (text, markdown, expected) => {
    const vault = await openVault({ ...LINKED, 'A.md': text });
    await write(vault, markdown.replaceAll('NOTE', `russet://note/${vault.idOf('Dough.md')}`));
    await vault.sync();
    expect(vault.read('A.md')).toBe(`${text}\n${expected}`);
  });
});

const imageIn = ({ doc }) => doc.child(0).nodeSize + 1;

it.each([
  [
    'a link’s words',
    '[[dough|the base]] x\n',
    (tr) => tr.insertText('in', after(tr, 'the b').pos),
    '[[dough|the binase]] x\n',
  ],
  [
    'a picture’s width',
    '![[p.png|120]]\n',
    (tr) => tr.setNodeAttribute(imageIn(tr), 'width', 300),
    '![[p.png|300]]\n',
  ],
  [
    'a split',
    '![[doc.pdf#page=3]] a![[doc.pdf#page=5]]\n',
    (tr) => tr.split(after(tr, ' a').pos),
    '![[doc.pdf#page=3]] a\n\n![[doc.pdf#page=5]]\n',
  ],
  [
    'a padded cell',
    '| a    | b   |\n|:-----|-----|\n| cat  | d   |\n',
    (tr) => tr.insertText('s', after(tr, 'cat').pos),
    '| a    | b   |\n|:-----|-----|\n| cats | d   |\n',
  ],
  [
    'a numbered list',
    '1. a\n2. b\n',
    (tr) => EDITS.add(tr, after(tr, 'a')),
    '1. a\n2. ZEBRA\n3. b\n',
  ],
  [
    'a list of ones',
    '1. a\n1. b\n',
    (tr) => EDITS.add(tr, after(tr, 'a')),
    '1. a\n1. ZEBRA\n1. b\n',
  ],
  [
    'indented code',
    'x\n\n    a\n    b\n',
    (tr) => EDITS.type(tr, after(tr, 'b')),
    'x\n\n    a\n    b ZEBRA\n',
  ],
  [
    'a fence that is never closed',
    '* a\n\nx\n\n~~~\nb\n',
    (tr) => EDITS.add(tr, after(tr, 'b')),
    '* a\n\nx\n\n~~~\nb\n~~~\n\nZEBRA\n',
  ],
  [
    'a reference’s words',
    '[ab][R]\n\n[r]: http://a.example\n',
    (tr) => tr.insertText('r', after(tr, 'a').pos),
    '[arb][R]\n\n[r]: http://a.example\n',
  ],
  [
    'a table without outer bars',
    'a|b\n-|-\nc|d\n',
    (tr) => tr.insertText('e', after(tr, 'c').pos),
    'a|b\n-|-\nce|d\n',
  ],
  [
    'a cell, beside one with a spelling of its own',
    '|a|b|\n|-|-|\n|c|__d__ &lt;b&gt;|\n',
    (tr) => tr.insertText('e', after(tr, 'c').pos),
    '|a|b|\n|-|-|\n|ce|__d__ &lt;b&gt;|\n',
  ],
  [
    'a paragraph that becomes a quote',
    'a &lt;b&gt;\n*c* _d_\n',
    (tr) => tr.wrap(after(tr, 'a').blockRange(), [{ type: schema.nodes.blockquote }]),
    '> a &lt;b&gt;\n> *c* _d_\n',
  ],
  [
    'the paragraph between a list and indented code',
    '* a\n* b\n\nmid\n\n    code\n',
    (tr) => EDITS.remove(tr, after(tr, 'mid')),
    '* a\n* b\n\n```\ncode\n```\n',
  ],
  [
    'an item that holds a definition',
    '* a\n\n  [y]: http://u\n* b\n\n[l][y]\n',
    (tr) => EDITS.remove(tr, after(tr, 'a')),
    '* b\n\n[l](http://u)\n',
  ],
  [
    'a line among indented ones',
    'a\n    b\n  c\n',
    (tr) => tr.delete(after(tr, 'a').pos, after(tr, 'b').pos),
    'a\n  c\n',
  ],
  [
    'a quote above a line without its marker',
    '> a\nb\n',
    (tr) =>
      tr.insert(after(tr, 'a').pos, [schema.node('hard_break', { soft: true }), schema.text('c')]),
    '> a\n> c\nb\n',
  ],
  ['a split before a space', 'a b\n', (tr) => tr.split(after(tr, 'a').pos), 'a\n\nb\n'],
  [
    'mixed line ends',
    'a\r\n\nb\n\r\nc\r\n',
    (tr) => EDITS.type(tr, after(tr, 'b')),
    'a\r\n\nb ZEBRA\n\r\nc\r\n',
  ],
  [
    'a definition’s last link',
    'x\n\n[a][r]\n\n[r]: http://a.example\n',
    (tr) => EDITS.remove(tr, after(tr, 'a')),
    'x\n\n[r]: http://a.example\n',
  ],
  [
    'a line with a badge',
    '[![b](https://a.example/b.svg)][r] a\n\n[r]: http://a.example\n',
    (tr) => EDITS.type(tr, after(tr, ' a')),
    '[![b](https://a.example/b.svg)][r] a ZEBRA\n\n[r]: http://a.example\n',
  ],
  [
    'a heading that a definition follows',
    '*  x\n\n## a [r]\n[r]: http://a.example\n',
    (tr) => EDITS.add(tr, after(tr, 'a')),
    '*  x\n\n## a [r]\n\nZEBRA\n\n[r]: http://a.example\n',
  ],
  [
    'text that then defines a label, which another block must not link to',
    '*  x\n\n[r]:\n\n[r]\n',
    (tr) => EDITS.type(tr, after(tr, '[r]:')),
    '*  x\n\n[r]: ZEBRA\n\n\\[r]\n',
  ],
  [
    'a heading that a paragraph follows',
    'x\n\n## a\nb\n',
    (tr) => tr.setNodeAttribute(after(tr, 'a').before(), 'level', null),
    'x\n\na\n\nb\n',
  ],
])('writes an edit to %s', async (_name, text, edit, expected) => {
  const vault = await openVault({ ...LINKED, '1.md': text });
  await vault.edit('1.md', edit);
  expect(vault.read('1.md')).toBe(expected);
});

it.each([
  ['entities and HTML', 'Use &lt;div&gt; <br/> &copy; <mark>m</mark> HERE and <b>b</b>'],
  ['a template’s code', '{% highlight python %}\ndef f():\n    return HERE\n{% endhighlight %}'],
  ['an admonition', '!!! note\n    HERE one\n    two'],
  ['HTML around a picture', '<p align="center">\n  <img src="Assets/p.png">\n  HERE\n</p>'],
  ['a wiki link with a definition', 'HERE [[Dough]]\n\n[Dough]: Dough.md "Dough"'],
  ['a picture by reference', 'HERE ![i][p]\n\n[p]: Assets/p.png'],
  ['two spellings of one picture', 'HERE ![[p.png]] [![a](Assets/p.png)](http://a.example)'],
  ['two spellings of emphasis', '*a* _b_ HERE __c__ **d**  '],
  ['a lazy line of a quote', '> a\nb HERE'],
  ['a closed heading', '##   a HERE ##'],
  ['a break by backslash', 'a HERE\\\nb'],
])('typing among %s changes nothing else', async (_name, text) => {
  const vault = await openVault({ ...LINKED, '1.md': `*  x\n\n${text}\n` });
  await vault.edit('1.md', (tr) => EDITS.type(tr, after(tr, 'HERE')));
  expect(vault.read('1.md')).toBe(`*  x\n\n${text.replace('HERE', 'HERE ZEBRA')}\n`);
});

it('keeps a definition that has lost its link through later edits', async () => {
  const text = 'x\n\n[a][r]\n\n[r]:\n  http://a.example\n';
  const vault = await openVault({ '1.md': text });
  await vault.edit('1.md', (tr) => EDITS.remove(tr, after(tr, 'a')));
  await vault.edit('1.md', (tr) => EDITS.type(tr, after(tr, 'x')));
  expect(vault.read('1.md')).toBe('x ZEBRA\n\n[r]:\n  http://a.example\n');
  vault.change('1.md', 'ZEBRA', 'y');
  await vault.sync();
  expect(await vault.host.read(vault.idOf('1.md'))).toBe('1\nx y');
});

it('writes nothing for an empty last line, which stays in the note through an outside edit', async () => {
  const vault = await openVault({ '1.md': 'a\n' });
  await vault.edit('1.md', (tr) => tr.split(after(tr, 'a').pos));
  expect(vault.read('1.md')).toBe('a\n');
  vault.write('1.md', 'a b\n');
  await vault.sync();
  await vault.edit('1.md', (tr) => tr.insertText('c', tr.doc.content.size - 1));
  expect(vault.read('1.md')).toBe('a b\n\nc\n');
});

it('keeps the lines of a moved item, and of both halves of a split list', async () => {
  const vault = await openVault({ '1.md': '*  a &amp;\n\t+ b\n*  c\n*  d _e_ &amp;\n' });
  await vault.edit('1.md', (tr) => {
    const $item = after(tr, 'c');
    tr.insert($item.after(-2), $item.parent).insert(
      tr.doc.content.size,
      $item.node(-2).copy($item.node(-2).content.cut(0, $item.node(-2).child(0).nodeSize)),
    );
    tr.delete($item.start(-2), $item.after(-1));
  });
  expect(vault.read('1.md')).toBe('*  d _e_ &amp;\n\nc\n\n*  a &amp;\n\t+ b\n');
});

it.each([
  ['utf-8', true],
  ['utf-16le', true],
  ['utf-16be', true],
  ['windows-1252', false],
])('keeps the encoding %s', async (encoding, addBOM) => {
  const encode = (text) => iconv.encode(text, encoding, { addBOM });
  const vault = await openVault({ '1.md': encode('café\r\n\r\nthé\r\n') });
  await vault.edit('1.md', (tr) => tr.insertText(' né', after(tr, 'thé').pos));
  expect(readFileSync(vault.at('1.md'))).toEqual(encode('café\r\n\r\nthé né\r\n'));
});

it('keeps stray bytes in a line that is not edited', async () => {
  const withStrays = (end) =>
    Buffer.concat([Buffer.from('é é é\n\n'), Buffer.of(0xff, 0x81), Buffer.from(end)]);
  const vault = await openVault({ '1.md': withStrays('\n\nend\n') });
  await vault.edit('1.md', (tr) => tr.insertText(' né', after(tr, 'end').pos));
  expect(readFileSync(vault.at('1.md'))).toEqual(withStrays('\n\nend né\n'));
});

it('turns to UTF-8, and says so, for text that a code page cannot hold', async () => {
  const vault = await openVault({ '1.md': iconv.encode('café\n', 'windows-1252') });
  const { warnings } = await vault.edit('1.md', (tr) =>
    tr.insertText(' 日本', after(tr, 'café').pos),
  );
  expect([vault.read('1.md'), warnings[0].message]).toEqual([
    'café 日本\n',
    expect.stringContaining('now UTF-8'),
  ]);
});
