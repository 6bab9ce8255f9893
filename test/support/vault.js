// Files as people write them, and edits to their notes.
import fc from 'fast-check';
import { EditorState } from 'prosemirror-state';
import { entryAsDocument } from '../../shared/richtext/content.js';
import { writeDocument } from '../../shared/richtext/fragment.js';
import { schema } from '../../shared/richtext/schema.js';
import { png } from './files.js';
import { createMirrored } from './mirror.js';

/** What the files that are made here link to. */
export const LINKED = {
  'Dough.md': 'flour\n',
  'Sub/Deep note.md': '# Oven\n',
  'Assets/p.png': png('p'),
  'Assets/doc.pdf': '%PDF-1.4',
};

/** Mirrors these files without ids. */
export async function openVault(files, vault = createMirrored()) {
  for (const [path, content] of Object.entries(files)) vault.write(path, content);
  const sync = () => vault.host.mirror.syncOnce(vault.root, undefined, false);
  await sync();
  function idOf(path) {
    const sql = "SELECT id FROM mirror_files WHERE record ->> 'path' = ?";
    return vault.host.storage.db.value(sql, path);
  }
  return Object.assign(vault, {
    sync,
    idOf,
    /** Changes a file's note by a ProseMirror transaction, and resolves to the mirror's report. */
    async edit(path, change) {
      await vault.host.edit(idOf(path), (body) => {
        const { tr } = EditorState.create({ doc: entryAsDocument(body.timeline.current) });
        change(tr);
        writeDocument(body.asRichText(), tr.doc);
      });
      return sync();
    },
  });
}

/** The position just after a word. */
export function after({ doc }, word) {
  let found;
  doc.descendants(({ text = '' }, pos) => {
    if (text.includes(word)) found ??= doc.resolve(pos + text.indexOf(word) + word.length);
  });
  if (!found) throw new Error(`The note has no ${word}.`);
  return found;
}

const paragraphOf = (text) => schema.node('paragraph', null, schema.text(text));
const isCell = ($pos) => $pos.node(-1).type === schema.nodes.table_cell;
const opensItem = ($pos) => $pos.node(-1).type === schema.nodes.list_item && $pos.index(-1) === 0;

/** Each takes a transaction and a position in a line. Those that add words add `ZEBRA`. */
export const EDITS = {
  type: (tr, $pos) => tr.insertText(' ZEBRA', $pos.pos),
  embolden(tr, $pos) {
    const [word] = /\w+$/.exec($pos.nodeBefore.text);
    return tr.addMark($pos.pos - word.length, $pos.pos, schema.mark('bold'));
  },
  /** Adds a row, an item or a paragraph. */
  add(tr, $pos) {
    const words = paragraphOf('ZEBRA');
    if (isCell($pos)) {
      const cells = $pos.node(-2).children.map((cell) => cell.type.create(cell.attrs, words));
      return tr.insert($pos.after(-2), schema.node('table_row', null, cells));
    }
    if (!opensItem($pos)) return tr.insert($pos.after(), words);
    return tr.insert($pos.after(-1), schema.node('list_item', null, words));
  },
  /** Removes a row, an item with all that is under it, or a block. */
  remove(tr, $pos) {
    if (isCell($pos)) return $pos.index(-3) > 0 ? tr.delete($pos.before(-2), $pos.after(-2)) : tr;
    let depth = opensItem($pos) ? $pos.depth - 1 : $pos.depth;
    while (depth > 1 && $pos.node(depth - 1).childCount === 1) depth -= 1;
    return tr.delete($pos.before(depth), $pos.after(depth));
  },
  tick: (tr, $pos) =>
    opensItem($pos)
      ? tr.setNodeAttribute($pos.before(-1), 'checked', !$pos.node(-1).attrs.checked)
      : tr,
};

// In what follows, each `@` becomes a word that is in no other place.
export const SPELLINGS = [
  '[[Dough]]',
  '[[dough|the base]]',
  '[[Sub/Deep note#Oven]]',
  '![[Dough]]',
  '[[Nowhere]]',
  '![[p.png|120]]',
  '![[doc.pdf#page=3]]',
  '![[doc.pdf#page=5]]',
  '![cat](./Assets/p.png)',
  '[d](Dough.md)',
  '[deep](<Sub/Deep note.md>)',
  '<img src="Assets/p.png" width="40">',
  '![a](Assets/p.png =200x)',
  '[site][ref]',
];
const PHRASES = [
  'plain',
  '_soft_',
  '__loud__',
  '**[[Dough]]**',
  '`a  b`',
  'R&amp;D',
  '&lt;i&gt;',
  '<mark>m</mark>',
  '*firm*',
  '1\\. 2',
  '$a_1$',
  '#tag',
  'café',
];

const words = fc
  .array(fc.constantFrom(...SPELLINGS, ...PHRASES), { maxLength: 3 })
  .map((parts) => ['@', ...parts].join(' '));
const indent = (lines, first, rest) =>
  lines.map((line, at) => (line ? (at === 0 ? first : rest) + line : rest.trimEnd()));

const paragraph = fc
  .tuple(fc.array(words, { minLength: 1, maxLength: 3 }), fc.constantFrom('', ' ', '  '))
  .map(([lines, end]) => lines.map((line) => line + end));
const heading = fc
  .tuple(words, fc.constantFrom('## %', '###  % ###', '%\n---'))
  .map(([text, form]) => form.replace('%', () => text).split('\n'));
const code = fc.constantFrom(['~~~ js', '@', '', '  [[Dough]]', '~~~'], ['````', '@ ```', '````']);
const table = fc.constantFrom(
  ['| @      | Price |', '| :----- | ----: |', '| @      |     1 |', '| @ [[Dough\\|d]] | 22 |'],
  ['@|b', '-|-', '@|c'],
  ['| @ [[Dough|d]] | b |', '|---|---|', '| @ | [[Dough|e]] |'],
);

const { block } = fc.letrec((tie) => ({
  block: fc.oneof(
    { maxDepth: 3 },
    paragraph,
    heading,
    code,
    table,
    tie('list'),
    tie('list'),
    tie('quote'),
  ),
  quote: fc
    .array(tie('block'), { minLength: 1, maxLength: 2 })
    .map((blocks) => indent(blocks.flatMap((lines) => ['', ...lines]).slice(1), '> ', '> ')),
  inner: fc.option(tie('list'), { freq: 2, maxDepth: 2, nil: [] }),
  list: fc
    .record({
      items: fc.array(fc.tuple(fc.constantFrom('', '[ ] ', '[X] '), words, tie('inner')), {
        minLength: 1,
        maxLength: 3,
      }),
      marker: fc.constantFrom('- ', '* ', '+   ', '1. ', '#) '),
      nesting: fc.constantFrom('\t', '    '),
      isLoose: fc.boolean(),
    })
    .map(({ items, marker, nesting, isLoose }) =>
      items.flatMap(([box, text, inner], at) => [
        ...(isLoose && at > 0 ? [''] : []),
        marker.replace('#', at + 1) + box + text,
        ...indent(inner, nesting, nesting),
      ]),
    ),
}));

/** A file's text, whose words `w0w`, `w1w` and so on each occur once. */
export const markdownFile = fc
  .record({
    head: fc.constantFrom('', '---\ntags:   [a,b] # mine\n---\n', '\n\n'),
    blocks: fc.array(fc.tuple(block, fc.constantFrom('\n\n***\n\n', '\n\n\n@\n \n')), {
      minLength: 1,
      maxLength: 4,
    }),
    ending: fc.constantFrom('\n', '\r\n'),
    tail: fc.constantFrom('', '\n', '\n\n\n'),
  })
  .map(({ head, blocks, ending, tail }) => {
    const body = blocks.map(([lines, gap]) => lines.join('\n') + gap).join('');
    let count = 0;
    return `${head}${body}[ref]: https://example.com/a\n\nThe [end][ref]${tail}`
      .replaceAll('@', () => `w${count++}w`)
      .replaceAll('\n', ending);
  });
