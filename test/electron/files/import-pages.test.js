import { readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  hasSamples,
  importFolder,
  importPaths,
  importZip,
  png,
  SAMPLES,
  writeFiles,
  zipOf,
  saying,
} from '../../support/files.js';
import { startHost } from '../../support/host.js';

const hex = (digit) => digit.repeat(32);

test('wiki links find the nearest note, in any case, by path or alias', async () => {
  const { notes } = await importFolder({
    'a/deep/From.md': '[[note]] [[b/Note]] [[Nick]] [[Nowhere]] `[[Note]]` ![[P.png|40]]',
    'a/Note.md': 'a',
    'b/Note.md': '---\naliases: [Nick]\ncover: "[[c.png]]"\n---\nb <img src="p.png" width="9">',
    'Note.md': 'top',
    'files/p.png': png(),
    'files/c.png': png('c'),
  });
  expect(notes['a/deep/From']).toMatch(
    /^\[\w+\]\(\.\.\/Note.md\)( \[\w+\]\(\.\.\/\.\.\/b\/Note.md\)){2} \[\[Nowhere\]\] `\[\[Note\]\]` !\[\]\(@p.png#width=40\)$/,
  );
  expect(notes['b/Note']).toBe('b ![](@p.png#width=9)\n\n![](@c.png)');
});

test('dates come from fields or else the file, and odd front matter is intact', async () => {
  const root = writeFiles({
    'A.md': '---\ncreated: 2020-01-02T03:04:05Z\nempty:\n---\nright after',
    'B.md': '---\ntitle: "-5: totals"\n---\nx',
  });
  utimesSync(join(root, 'B.md'), 1e9, 1e9);
  const { summary, files, notes } = await importPaths([root]);
  expect((await summary('A')).createdAt).toBe(Date.parse('2020-01-02T03:04:05Z'));
  expect(await summary('-5: totals')).toMatchObject({ createdAt: 1e12, updatedAt: 1e12 });
  expect([String(files['A.md']), notes.A]).toEqual([saying('\nempty:\n'), 'right after']);
});

test('a file’s name that is not the title is kept, and wiki links still find it', async () => {
  const first = await importFolder({
    'Q3 plan.md': '# Goals\n\n[[2 ideas]]',
    '2 ideas.md': '---\ntitle: Ideas\nfilename: mine\n---\ntext',
    'saved.html': '<title>Page</title>text',
    'same-name.md': '# Same name',
    'Plain.md': 'text',
  });
  const fields = Object.entries(first.files).map(([name, bytes]) => [
    name,
    String(bytes).match(/^.*filename: .*/gm),
  ]);
  expect(Object.fromEntries(fields)).toEqual({
    'Goals.md': ['filename: "Q3 plan"'],
    'Ideas.md': ['filename: mine', 'russet-filename: "2 ideas"'],
    'Page.md': ['filename: "saved"'],
    'Same name.md': null,
    'Plain.md': null,
  });
  expect(first.notes.Goals).toBe('# Goals\n\n[2 ideas](Ideas.md)');
  expect(await first.host.titles({ search: 'q3 plan' })).toEqual(['Goals']);
  expect((await importPaths([first.path])).files).toEqual(first.files);

  writeFiles({ 'Later.md': '[[q3 plan]]' }, first.path);
  expect((await importPaths([first.path])).notes.Later).toBe('[q3 plan](Goals.md)');
});

test('a file that the mirror only gave an id keeps its name and its wiki links', async () => {
  const [host, root] = [
    startHost(),
    writeFiles({ 'Soup.md': 'See [[Stock]]', 'Stock.md': 'Bones' }),
  ];
  await host.fileActions.syncMirror({ path: root });
  const { notes, summary } = await importPaths([root]);
  expect(notes).toEqual({ Soup: 'See [Stock](Stock.md)', Stock: 'Bones' });
  expect((await host.list()).notes.map(({ id }) => id)).toContain((await summary('Soup')).id);
  expect((await importPaths([root], host)).report).toMatchObject({ imported: 0, duplicates: 2 });
});

test('a page that came alone gets its pictures from its folder', async () => {
  const root = writeFiles({ 'A.md': 'text', 'B.md': '![](b.png)', 'b.png': png() });
  const { host } = await importPaths([join(root, 'A.md'), join(root, 'B.md')]);
  const { report, notes } = await importPaths([root], host);
  expect(report).toMatchObject({ imported: 1, duplicates: 1 });
  expect(notes).toEqual({ A: 'text', B: '![](@b.png)' });
});

test('an escaped # and a link to a heading are no tags', async () => {
  const body = '\\#one **\\#3b82f6** [[#two]] [[日本#節]] [[z #b|c]] ![](#d) [#real] [[ #open';
  const { summary, notes } = await importFolder({ 'A.md': body });
  expect([(await summary('A')).tags, notes.A]).toEqual([['open', 'real'], body]);
});

test('Evernote’s links lead from one notebook to another', async () => {
  const notebook = (title, body) =>
    `<en-export><note><title>${title}</title><content><![CDATA[<en-note>${body}</en-note>]]></content></note></en-export>`;
  const { notes } = await importFolder({
    'Home.enex': notebook('From', '<a href="evernote:///view/1/s1/x/x/">To</a>'),
    'Work.enex': notebook('To', 'text'),
  });
  expect(notes['Home/From']).toBe('# From\n\n[To](../Work/To.md)');
});

test('an export comes back the same, and a copy of one of its files arrives too', async () => {
  const host = startHost();
  for (const name of ['Z: a/b', `Page ${hex('a')}`, 'x.textbundle', '_attachments'])
    await host.addFolder(name);
  const first = await importFolder(
    {
      'Sub/A.md': '# A\n\n[[B]] ![](a.png) [data](d.csv) [zip](z.zip)',
      'B.md': 'B',
      ...{ 'Sub/a.png': png(), 'Sub/d.csv': 'a,b', 'Sub/z.zip': await zipOf({ 'N.md': 'N' }) },
    },
    host,
  );
  const second = await importPaths([first.path]);
  expect(second.report).toMatchObject({ imported: 2, skipped: [], warnings: [] });
  expect(second.files).toEqual(first.files);

  writeFiles({ 'B copy.md': first.files['B.md'] }, first.path);
  expect((await importPaths([first.path], host)).report).toMatchObject({ imported: 1 });
  expect((await importPaths([first.path], host)).report).toMatchObject({ imported: 0 });
});

test('Notion’s Markdown, in two parts', async () => {
  const top = 'Export-950ad927-7171-4abf-9001-821e5310d286';
  const [home, tasks] = [`Home ${hex('a')}`, `Tasks ${hex('b')}`];
  const link = (path) => encodeURI(path);
  const { notes, summary, report } = await importZip({
    [`${top}-Part-1.zip`]: await zipOf({
      [`${top}/${home}.md`]: `# Home\n\n[Tasks](${link(tasks)}.csv) [read me](${link(home)}/readme.md)\n\n<aside>\n💡\n\nMind **this**\n\n</aside>`,
      [`${top}/${home}/readme.md`]: 'attached',
      [`${top}/${tasks}.csv`]: 'Name\nOne\n',
      [`${top}/${tasks}_all.csv`]: 'Name,Done\nOne,No\n',
    }),
    [`${top}-Part-2.zip`]: await zipOf({
      [`${top}/${tasks}/One ${hex('c')}.md`]: `# One\n\nCreated: May 4, 2021 8:45 AM\nTags: Big plans, x\nIn: Home (../${link(home)}.csv)\n\n[Home](https://www.notion.so/Home-${hex('a')}?pvs=21)`,
    }),
  });
  expect(report).toMatchObject({ imported: 3, skipped: [], warnings: [] });
  expect(notes.Home).toMatch(
    /^# Home\n\n\[.+\]\(.+\.md\) \[read me\]\(@readme.md\)\n\n> 💡 Mind \*\*this\*\*$/u,
  );
  expect(Object.values(notes)).toContainEqual(saying('Name,Done\nOne,No'));
  expect(notes['Tasks/One']).toMatch(/Tags: #Big-plans, #x\s+In: (\[Home\]\(..\/Home.md\)\s*){2}$/);
  expect((await summary('One')).createdAt).toBe(new Date(2021, 4, 4, 8, 45).getTime());
});

test('Notion’s HTML', async () => {
  const tex = (text) => `<math><mi>junk</mi><annotation>${text}</annotation></math>`;
  const { notes, summary } = await importFolder({
    [`P ${hex('a')}.html`]: `<title>P</title><h1 class="page-title">P</h1><table class="properties">
      <tr class="property-row property-row-created_time"><th>Made</th><td><time>@May 4, 2021</time></td></tr>
      <tr class="property-row"><th>Tags</th><td><span class="selected-value">a b</span></td></tr></table>
      <div class="page-body"><details><summary style="font-size:1.5em">Toggle</summary><p>in</p></details>
      <ul class="to-do-list"><li><div class="checkbox checkbox-on"></div> done</li></ul>
      <figure class="callout"><div>💡</div><div><p>Mind</p></div></figure>
      <figure class="equation">${tex('x^2')}</figure>
      <p><span class="notion-text-equation-token">${tex('y')}</span></p></div>`,
  });
  expect(notes.P).toContain(
    '## Toggle\n\nin\n\n- [x] done\n\n> 💡 Mind\n\n```latex\nx^2\n```\n\n$y$\n\n#a-b',
  );
  expect((await summary('P')).createdAt).toBe(new Date(2021, 4, 4).getTime());
});

test('a Bear backup', async () => {
  const bundle = (name, text, bear) => ({
    [`B.bear2bk/${name}.textbundle/text.md`]: text,
    [`B.bear2bk/${name}.textbundle/info.json`]: JSON.stringify({ 'net.shinyfrog.bear': bear }),
  });
  const text =
    '# A\n\n#two words# **#in bold#**, `#not this#` ~under~ [[Old: x]] [[Old: x/End|end]] ![](assets/a.png)<!-- {"width":38} -->';
  const { notes, summary, report, host } = await importZip(
    {
      ...bundle('A', text, { pinned: 1, creationDate: '2020-01-02T03:04:05Z' }),
      ...bundle('Old- x', '# Old: x', { archived: 1 }),
      ...bundle('Gone', '# Gone', { trashed: 1 }),
      ...bundle('Locked', '', { encrypted: 1, encryptedData: 'AAEB' }),
      'B.bear2bk/A.textbundle/assets/a.png': png(),
      'B.bear2bk/A.textbundle/assets/more.zip': await zipOf({ 'N.md': 'N' }),
      'B.bear2bk/tags.json': '{}',
    },
    'B.bear2bk',
  );
  expect(notes).toEqual({
    A: '# A\n\n#two-words **#in-bold**, `#not this#` <u>under</u> [Old: x](Archive/Old%20x.md) [end](Archive/Old%20x.md#End) ![](@a.png#width=38)\n\n[more.zip](@more.zip)',
    'Archive/Old x': '# Old: x',
    Locked: saying('Encrypted Bear note.json'),
  });
  expect(await summary('A')).toMatchObject({ isPinned: true, createdAt: 1577934245000 });
  expect(await host.titles({ scope: 'trash' })).toEqual(['Gone']);
  expect(report.warnings).toEqual([saying('encrypted')]);
});

test('HTML: charset, title, media by content, Apple’s forms, and nothing remote', async () => {
  const { notes, summary } = await importFolder({
    'a.html': Buffer.from(
      '<meta charset="windows-1251"><title>\xcc\xe8\xf0</title><script>run()</script><img src="pic"><img alt="far" src="https://example.com/x.png">',
      'latin1',
    ),
    pic: png(),
    'j.html': `<div class="pageContainer"><div class="pageHeader">Sunday, 17 December 2023</div><div class="title">Walk</div>Text</div>`,
    'Shop.html': '<div><b>Shop</b></div><div><object data="pic"></object></div>',
    'Trip/Trip.md': '# Trip\n\n![](Attachments/1.png)',
    'Trip/Attachments/1.png': png('1'),
  });
  expect(notes).toEqual({
    Мир: '# Мир\n\n![](@pic.png) [far](https://example.com/x.png)',
    Walk: '# Walk\n\nSunday, 17 December 2023\n\nText',
    Shop: '**Shop**\n\n[pic](@pic.png)',
    Trip: '# Trip\n\n![](@1.png)',
  });
  expect((await summary('Walk')).createdAt).toBe(new Date(2023, 11, 17).getTime());
});

test.skipIf(!hasSamples).each([
  ['bear', 14],
  ['textbundle', 4],
  ['notion', 283],
  ['html', 8],
  ['markdown', 0],
])('the real exports in ../shared/samples/%s, if it is there', async (name, count) => {
  const path = join(SAMPLES, name);
  const expected =
    count || readdirSync(path, { recursive: true }).filter((each) => each.endsWith('.md')).length;
  const { report, host } = await importPaths([path]);
  expect(report).toMatchObject({ imported: expected, skipped: [] });
  const again = await host.fileActions.importFiles({ paths: [path] });
  expect(again).toMatchObject({ imported: 0, duplicates: expected });
});
