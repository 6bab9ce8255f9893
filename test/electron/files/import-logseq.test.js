import { expect, test } from 'vitest';
import { importFolder, png, saying } from '../../support/files.js';

const ID = '638b7565-0000-4d71-ac77-758bc6ceec42';
const importGraph = (files, config = '{:file/name-format :triple-lowbar}') =>
  importFolder({ 'logseq/config.edn': config, ...files });
const titlesIn = async ({ host }) => (await host.list()).notes.map(({ title }) => title).sort();

test('a graph’s names, aliases, tags, block references and assets are resolved', async () => {
  const { notes, files, report, summary } = await importGraph({
    'logseq/bak/pages/Work___Plans/2024-01-01T10_00_00.000Z.Desktop.md': '- stale',
    'logseq/.recycle/pages_Old.md': '- stale',
    'logseq/version-files/local/pages/Old/1.md': '- stale',
    'logseq/custom.css': 'a {}',
    'assets/p q.png': png(),
    'pages/Work___Plans.md': `alias:: Roadmap, [[Aims, mine]]\ntags:: work, big plans\ntype:: plan\n\n- DONE **order**\n  id:: ${ID}\n\t- ![p](../assets/p q.png){:height 10, :width 20}`,
    'journals/2024_01_04.md': [
      '- [[work/plans]] [[Aims, mine]] [[Nowhere]] #[[two words]]',
      `- ((${ID})) [it](((${ID}))) ([that]([[Roadmap]]))`,
      `- {{embed [[Roadmap]]}}`,
      `- {{embed ((${ID}))}}`,
    ].join('\n'),
  });
  const plans = '../pages/Work%20Plans.md';
  expect(report).toMatchObject({ imported: 2, skipped: [], warnings: [] });
  expect(notes['pages/Work Plans']).toBe(
    '- [x] **order** ^c6ceec42\n  - ![p](@p%20q.png#width=20)',
  );
  expect(String(files['pages/Work Plans.md'])).toContain(
    'aliases: ["Roadmap","Aims, mine"]\ntags: ["work","big-plans"]\ntype: "plan"\n',
  );
  expect(notes['journals/Jan 4th, 2024'].split('\n')).toEqual([
    `- [work/plans](${plans}) [Aims, mine](${plans}#) [[Nowhere]] #two-words`,
    `- **[order](${plans}#^c6ceec42)** [it](${plans}#^c6ceec42) ([that](${plans}#))`,
    '- ![[Work/Plans]]',
    '- ![[Work/Plans#^c6ceec42]]',
  ]);
  expect((await summary('Jan 4th, 2024')).createdAt).toBe(new Date(2024, 0, 4).getTime());
});

test('pages are named as in either style of file name, or by their title', async () => {
  const newer = await importGraph({
    'pages/a___b%3F.md': '- # Heading',
    'pages/v1.2.md': '- [[C#]]',
    'pages/c.md': '- title:: C#\n- text',
  });
  expect(await titlesIn(newer)).toEqual(['C#', 'a/b?', 'v1.2']);
  expect(newer.notes['pages/v1.2']).toMatch(/^- \[C#\]\(C.*\.md\)$/);
  const older = await importGraph(
    { 'pages/a.b.md': '- x', 'pages/c%2Fd.md': '- x', 'pages/e.md': '---\ntitle: E.1\n---\n- x' },
    '{;; :file/name-format :triple-lowbar\n}',
  );
  expect(await titlesIn(older)).toEqual(['E.1', 'a/b', 'c/d']);
});

test('journals follow the graph’s formats, and links to them resolve', async () => {
  const { notes } = await importGraph(
    { 'days/02-03-2024.md': '- x', 'pages/A.md': '- [[Sat 02.03.2024]] [[Mar 2nd, 2024]]' },
    '{:journals-directory "days" :journal/file-name-format "dd-MM-yyyy" :journal/page-title-format "EEE dd.MM.yyyy"}',
  );
  const day = '../days/Sat%2002.03.2024.md';
  expect(notes['pages/A']).toBe(`- [Sat 02.03.2024](${day}) [Mar 2nd, 2024](${day}#)`);
});

test.each([
  [
    'states',
    '- TODO a\n- DOING [#A] b\n-\u00a0DONE\u00a0c\n- CANCELED d\n- TODOS',
    '- [ ] a\n- [ ] DOING [\\#A] b\n- [x] c\n- [x] CANCELED d\n- TODOS',
  ],
  [
    'properties',
    '- a\n  collapsed:: true\n  size:: 3\n  tags:: x, y z\n- b\n  heading:: true',
    '- a\n  size:: 3\n  #x #y-z\n- ## b',
  ],
  [
    'numbered blocks',
    '- a\n\t- b\n\t  logseq.order-list-type:: number\n\t\t- c\n\t- d\n\t  logseq.order-list-type:: number\n\t-',
    '- a\n  1. b\n     - c\n  2. d',
  ],
  ['blocks under a heading', '## Top\n\t- a\n\t\t- b\n## Next', '## Top\n\n- a\n  - b\n\n## Next'],
  [
    'code',
    '- ```yaml\n  - TODO #[[a b]]\n  id:: 1\n  ```\n- `#[[a b]]` ^^c^^',
    '- ```yaml\n  - TODO #[[a b]]\n  id:: 1\n  ```\n- `#[[a b]]` ==c==',
  ],
  ['sections', '- #+BEGIN_QUOTE\n  Said\n  #+END_QUOTE\n- b', '- > Said\n- b'],
  ['logbooks', '- DONE a\n  :LOGBOOK:\n  CLOCK: 10\n  :END:', '- [x] a\n  CLOCK: 10'],
])('%s keep their meaning', async (_, written, expected) => {
  const { notes } = await importGraph({ 'pages/A.md': written });
  expect(notes['pages/A']).toBe(expected);
});

test('Org files, queries and lost blocks are kept as text, and named', async () => {
  const { notes, report } = await importGraph({
    'pages/A.md': `- ((${ID})) {{query (todo now)}}`,
    'pages/B.org': '* TODO b',
  });
  expect(notes).toEqual({
    'pages/A': `- ((${ID})) {{query (todo now)}}`,
    'pages/B': 'B\n* TODO b',
  });
  expect(report.warnings).toEqual([
    expect.stringContaining('Org mode'),
    expect.stringContaining('A query was kept as text'),
    expect.stringContaining('is not in the graph'),
  ]);
});

test('an outline that is too deep for a note keeps every block', async () => {
  const lines = Array.from({ length: 200 }, (_, at) => `${'\t'.repeat(at)}- block`);
  const { notes, report } = await importGraph({ 'pages/A.md': lines.join('\n') });
  expect(notes['pages/A'].match(/- block/g)).toHaveLength(200);
  expect(report.warnings).toEqual([expect.stringContaining('more than 40 deep were moved up')]);
});

test('pages that first came as plain Markdown do not arrive again', async () => {
  const pages = { 'pages/a___b.md': '- ![](../assets/p.png){:width 5}', 'assets/p.png': png() };
  const { host } = await importFolder(pages);
  const { report } = await importFolder({ ...pages, 'logseq/config.edn': '{}' }, host);
  expect(report).toMatchObject({ imported: 0, duplicates: 1 });
});

test('a user’s properties stay, whatever their keys, and a tag that cannot be one is named', async () => {
  const own = ['card-holder:: Jane', 'filters:: HEPA', 'created-at:: 2020-05-01', 'id:: 7'];
  const hidden = ['card-repeats:: 2', 'filters:: {"a" true}', 'created-at:: 1609459200000'];
  const { notes, report } = await importGraph({
    'pages/P.md': ['- #C++ #v1.2 $a #b_{1}$ #fine.', ...own, ...hidden].join('\n  '),
  });
  expect(notes['pages/P']).toBe(['- \\#C++ \\#v1.2 $a #b_{1}$ #fine.', ...own].join('\n  '));
  expect(report.warnings).toEqual([saying('“C++”'), saying('“v1.2”')]);
});
