// The mirror on someone's own vault: names, links, attachments and ids.
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { attach } from '../../support/attachments.js';
import { addDevice, eventually, startDevice, syncAll } from '../../support/devices.js';
import { png, readFiles } from '../../support/files.js';
import { lock, removeLock } from '../../support/locks.js';
import { createMirrored } from '../../support/mirror.js';
import { startTestRelay } from '../../support/relay.js';
import { after, EDITS, LINKED, openVault } from '../../support/vault.js';

const retitle = (vault, path, title) =>
  vault.edit(path, (tr) => tr.insertText(title, 1, tr.doc.child(0).nodeSize - 1));
const titleOf = async (vault, path) => (await vault.note(vault.idOf(path))).title;

async function picturesIn(vault, path) {
  const pictures = [];
  (await vault.docOf(vault.idOf(path))).descendants(({ attrs: { hash } }) => {
    if (hash) pictures.push(readFileSync(vault.host.attachments.blobs.pathOf(hash)));
  });
  return pictures;
}

describe('a new title', () => {
  it.each([
    '[[Dough]]',
    '![[dough#Top]]',
    '[d](Dough.md)',
    'x[^1]\n\n[^1]: [d](Dough.md)',
    '<a href="Dough.md">d</a>',
    '---\nbase: "[[Dough]]"\n---\nx',
    '[d]({{< ref "Dough.md" >}})',
    '[d]({% link Dough.md %})',
    '[d](Dough.html)',
    '[d](Dough.md?plain=1)',
    '```dataview\nLIST FROM [[Dough]]\n```',
  ])('leaves the file its name while %j needs it', async (link) => {
    const vault = await openVault({ 'Dough.md': 'flour\n', 'Pizza.md': link });
    vault.restart();
    await retitle(vault, 'Dough.md', 'Base');
    expect([vault.files(), vault.read('Pizza.md')]).toEqual([['Dough.md', 'Pizza.md'], link]);
    expect(vault.read('Dough.md')).toBe('---\ntitle: "Base"\n---\n\nflour\n');
    vault.change('Dough.md', 'flour', 'rye');
    await vault.sync();
    expect(await vault.host.read(vault.idOf('Dough.md'))).toBe('Base\nrye');
  });

  it('renames a file that nothing links to, and changes no byte of it', async () => {
    const vault = await openVault({ 'Dough.md': '* flour' });
    await retitle(vault, 'Dough.md', 'Base');
    expect([vault.files(), vault.read('Base.md')]).toEqual([['Base.md'], '* flour']);
  });

  it('leaves a name that was never the title, or that another program needs', async () => {
    const canvas = JSON.stringify({ nodes: [{ file: 'Idea.md' }] });
    const vault = await openVault({
      'README.md': '# Project',
      'Idea.md': '# Idea',
      'Map.canvas': canvas,
      'index.md': '# Index',
      'Page.md': '# Page',
      'mkdocs.yml': 'nav:\n  - Page.md',
    });
    for (const path of vault.files()) await retitle(vault, path, 'New');
    expect(vault.files().map((path) => [path, vault.read(path)])).toEqual([
      ['Idea.md', '# New'],
      ['Page.md', '# New'],
      ['README.md', '# New'],
      ['index.md', '# New'],
    ]);
  });

  it('takes no name that would draw another file’s links, and leaves no field once it is undone', async () => {
    const vault = await openVault({ 'Deep/Twin.md': 't', 'Other.md': 'o', 'Hub.md': '[[Twin]]' });
    await retitle(vault, 'Other.md', 'Twin');
    expect(vault.files()).toEqual([
      'Deep/Twin.md',
      'Hub.md',
      expect.stringMatching(/^Twin \w{4}\.md$/),
    ]);
    await retitle(vault, 'Deep/Twin.md', 'Changed');
    await retitle(vault, 'Deep/Twin.md', 'Twin');
    expect(vault.read('Deep/Twin.md')).toBe('t');
  });

  it('changes a title field along with the heading that repeats it', async () => {
    const vault = await openVault({
      'a.md': '---\ntitle: Old\nb:  1\n---\n# Old\n',
      'b.md': '[[a]]',
    });
    await retitle(vault, 'a.md', 'New');
    expect(vault.read('a.md')).toBe('---\ntitle: "New"\nb:  1\n---\n# New\n');
  });

  it('keeps a title field that the file had, although its new name says the same', async () => {
    const vault = await openVault({ 'about.md': '---\nlayout: page\ntitle: About\n---\nbody\n' });
    await retitle(vault, 'about.md', 'Us');
    expect(vault.read('Us.md')).toBe('---\nlayout: page\ntitle: "Us"\n---\nbody\n');
  });

  it('takes the links in Russet’s own files along', async () => {
    const m = createMirrored();
    const id = await m.add('Dough');
    await m.add(`Pizza\n\n[Dough](russet://note/${id})`);
    await m.sync();
    await m.host.actions.writeNote({ id, text: 'Base' });
    await m.sync();
    expect(m.files()).toEqual(['Base.md', 'Pizza.md']);
    expect(m.read('Pizza.md')).toContain('[Dough](Base.md)');
  });
});

it('a move in Russet corrects the paths to and from the file, and nothing else', async () => {
  const links = (dough, deep, picture) =>
    `* [d](${dough}) [[Dough]] [[${deep}#Oven]] \`[d](Dough.md)\`\r\n\r\n![](${picture})`;
  const vault = await openVault({
    ...LINKED,
    'Sub/q.png': png('q'),
    'Pizza.md': links('Dough.md', 'Sub/Deep note', 'Sub/q.png'),
  });
  const { actions } = vault.host;
  const [{ id: folderId }] = vault.host.folders();
  await actions.moveNotes({ ids: [vault.idOf('Dough.md')], folderId });
  await vault.sync();
  expect(vault.read('Pizza.md')).toBe(links('Sub/Dough.md', 'Sub/Deep note', 'Sub/q.png'));
  await actions.renameFolder({ id: folderId, name: 'My box' });
  await vault.sync();
  expect(vault.read('Pizza.md')).toBe(
    links('My%20box/Dough.md', 'My box/Deep note', 'My%20box/q.png'),
  );
  await actions.moveNotes({ ids: [vault.idOf('Pizza.md')], folderId });
  await vault.sync();
  expect(vault.read('My box/Pizza.md')).toBe(links('Dough.md', 'My box/Deep note', 'q.png'));
  expect(existsSync(vault.at('_attachments'))).toBe(false);
});

it('a move corrects links in footnotes, HTML and front matter, and those that would find a namesake', async () => {
  const text = (only, twin, picture) =>
    `---\nup: "[[${only}]]"\n---\n[[${twin}]] ![[${picture}]]\n\n[^1]: [f](../${only}.md) <a href="/${only}.md">o</a>\n`;
  const vault = await openVault({
    'A/Mover.md': text('C/Only', 'Twin', 'q.png'),
    'A/Twin.md': 'a',
    'A/q.png': png('a'),
    'B/Twin.md': 'b',
    'B/q.png': png('b'),
    'C/Only.md': 'only',
  });
  const folderId = vault.host.folders().find(({ name }) => name === 'B').id;
  await vault.host.actions.moveNotes({
    ids: ['A/Mover.md', 'C/Only.md'].map(vault.idOf),
    folderId,
  });
  await vault.sync();
  expect(vault.read('B/Mover.md')).toBe(text('B/Only', 'A/Twin', 'A/q.png').replace('../B/', ''));
});

it('a move corrects definitions, once, whether or not the note shows them', async () => {
  const text = (up) =>
    `![i][p] [d][d]\n\n[p]: ${up}Assets/p.png\n[d]: ${up}Dough.md\n\n[unused]: ${up}Dough.md\n`;
  const vault = await openVault({ ...LINKED, 'N.md': text('') });
  const folderId = vault.host.folders().find(({ name }) => name === 'Sub').id;
  await vault.host.actions.moveNotes({ ids: [vault.idOf('N.md')], folderId });
  await vault.sync();
  expect(vault.read('Sub/N.md')).toBe(text('../'));
  await vault.edit('Sub/N.md', (tr) => tr.insertText('x ', tr.doc.child(0).nodeSize + 1));
  expect(vault.read('Sub/N.md')).toBe(`x ${text('../')}`);
});

it('a move corrects a link to a directory, and the cards on a canvas', async () => {
  const canvas = (path) => `{\n\t"nodes":[{"type":"file", "file":"${path}"},{"text":"A/N.md"}]}`;
  const vault = await openVault({
    'A/N.md': '[d](data/) [e](data) [f](../)',
    'A/data/k.txt': 'k',
    'B/Other.md': 'o',
    'Map.canvas': canvas('A/N.md'),
  });
  const folderId = vault.host.folders().find(({ name }) => name === 'B').id;
  await vault.host.actions.moveNotes({ ids: [vault.idOf('A/N.md')], folderId });
  await vault.sync();
  expect(vault.read('B/N.md')).toBe('[d](../A/data/) [e](../A/data) [f](../)');
  await vault.host.actions.renameFolder({ id: folderId, name: 'C' });
  await vault.sync();
  expect(vault.read('Map.canvas')).toBe(canvas('C/N.md'));
});

it('a link that is cut and pasted later is spelled as it was', async () => {
  const vault = await openVault({
    ...LINKED,
    '1.md': '[[Nowhere]]\n\nx [d](./Dough.md) ![[doc.pdf#page=3]]\n',
  });
  const original = vault.read('1.md');
  await vault.watch();
  let cut;
  await vault.edit('1.md', (tr) => {
    cut = tr.doc.lastChild;
    EDITS.remove(tr, after(tr, 'x '));
  });
  await vault.edit('1.md', (tr) => tr.insert(tr.doc.content.size, cut));
  expect(vault.read('1.md')).toBe(original);
});

it('a note that comes back from the trash has its file as it was', async () => {
  const text = '# Other title\r\n\r\n* ![[p.png]]';
  const vault = await openVault({ ...LINKED, 'Pic.md': text });
  const ids = [vault.idOf('Pic.md')];
  await vault.host.actions.trashNotes({ ids });
  await vault.sync();
  expect(Object.keys(readFiles(vault.root)).sort()).toEqual(Object.keys(LINKED).sort());
  await vault.host.actions.restoreNotes({ ids });
  await vault.sync();
  expect(vault.read('Pic.md')).toBe(text);
});

it('a note whose lock is removed has its file again, under the name that links use', async () => {
  const vault = await openVault({ 'my-file.md': '# Secret\n\nwords\n', 'A.md': '[[my-file]]' });
  const id = vault.idOf('my-file.md');
  await lock(vault.host, id);
  await vault.sync();
  expect(vault.files()).toEqual(['A.md']);
  await removeLock(vault.host, id);
  await vault.sync();
  expect(vault.read('my-file.md')).toContain('# Secret\n\nwords\n');
});

describe('a picture', () => {
  it.each(['![](Assets/p.png)\n', '![[p.png]]\n'])(
    'in %j shows what replaces it on the disk',
    async (text) => {
      const vault = await openVault({ ...LINKED, 'Pic.md': text });
      vault.restart();
      vault.write('Assets/p.png', png('new'));
      expect(await vault.sync()).toMatchObject({ updated: 1, written: 0 });
      expect(await picturesIn(vault, 'Pic.md')).toEqual([png('new')]);
      await vault.host.actions.appendToNote({ id: vault.idOf('Pic.md'), text: 'x' });
      await vault.sync();
      expect([vault.read('Pic.md'), existsSync(vault.at('_attachments'))]).toEqual([
        `${text}\nx\n`,
        false,
      ]);
    },
  );

  it.each([
    ['words before it', (tr, at) => tr.insertText('cap ', at), 'x\n\ncap ![](Assets/p.png)\n'],
    ['a description', (tr, at) => tr.setNodeAttribute(at, 'alt', 'a'), 'x\n\n![a](Assets/p.png)\n'],
    ['its removal', (tr, at) => tr.delete(at - 1, at + 2), 'x\n'],
  ])('that is replaced on the disk keeps %s, not yet written', async (_name, edit, expected) => {
    const vault = await openVault({ ...LINKED, 'Pic.md': 'x\n\n![](Assets/p.png)\n' });
    vault.write('Assets/p.png', png('new'));
    await vault.edit('Pic.md', (tr) => edit(tr, tr.doc.content.size - 2));
    expect(vault.read('Pic.md')).toBe(expected);
    expect(await picturesIn(vault, 'Pic.md')).toEqual(expected.includes('!') ? [png('new')] : []);
  });

  it('that is replaced on the disk reaches other devices', async () => {
    const host = await startDevice(await startTestRelay());
    const vault = await openVault({ ...LINKED, 'Pic.md': '![[p.png]]' }, createMirrored(host));
    const other = { ...createMirrored(await addDevice(host)), idOf: vault.idOf };
    vault.write('Assets/p.png', png('new'));
    await vault.sync();
    await syncAll(host, other.host);
    await eventually(() => picturesIn(other, 'Pic.md')).toEqual([png('new')]);
  });

  it('is followed while the mirror watches, and stays in the note if its file goes', async () => {
    const vault = await openVault({ ...LINKED, 'Pic.md': '![[p.png]]' });
    await vault.watch();
    vault.write('Assets/p.png', png('new'));
    await eventually(() => picturesIn(vault, 'Pic.md')).toEqual([png('new')]);
    vault.remove('Assets/p.png');
    await vault.sync();
    expect([await picturesIn(vault, 'Pic.md'), vault.read('Pic.md')]).toEqual([
      [png('new')],
      '![[p.png]]',
    ]);
  });

  it('that arrives after its note is shown then', async () => {
    const vault = await openVault({ 'Pic.md': '![[late.png]]' });
    vault.write('Assets/late.png', png('late'));
    await vault.sync();
    expect(await picturesIn(vault, 'Pic.md')).toEqual([png('late')]);
  });

  it.each(['![[p.png]]', 'unused'])(
    'stays where it is when a note takes it, beside %j',
    async (text) => {
      const vault = await openVault({ ...LINKED, 'Pic.md': text });
      await attach(vault.host, vault.idOf('Sub/Deep note.md'), png('p'), 'p.png');
      await vault.sync();
      expect(vault.read('Sub/Deep note.md')).toBe('# Oven\n\n![](../Assets/p.png)\n');
    },
  );

  it('that Russet put there stays while a file embeds it by its name', async () => {
    const vault = await openVault({ 'A.md': 'a\n', 'B.md': 'b\n' });
    await attach(vault.host, vault.idOf('A.md'), png('x'), 'x.png');
    await vault.sync();
    vault.write('B.md', '![[x.png]]\n');
    await vault.sync();
    vault.write('A.md', 'a\n');
    await vault.sync();
    expect(await picturesIn(vault, 'B.md')).toEqual([png('x')]);
    expect(Object.values(readFiles(vault.root))).toContainEqual(png('x'));
  });

  it('that Russet put there goes with its last use, unless someone has changed it', async () => {
    const vault = await openVault({ 'A.md': 'a [[B]]\n', 'B.md': 'b\n' });
    const copies = () => Object.keys(readFiles(vault.root)).filter((path) => path.endsWith('.png'));
    for (const path of ['A.md', 'B.md'])
      await attach(vault.host, vault.idOf(path), png('x'), 'x.png');
    await vault.sync();
    const [copy] = copies();
    expect([vault.read('A.md'), vault.read('B.md')]).toEqual([
      `a [[B]]\n\n![[${copy}]]\n`,
      `b\n\n![](${copy})\n`,
    ]);

    await vault.edit('A.md', (tr) => tr.delete(after(tr, 'a ').after(), tr.doc.content.size));
    expect(copies()).toEqual([copy]);
    const ids = [vault.idOf('B.md')];
    await vault.host.actions.trashNotes({ ids });
    await vault.sync();
    expect(existsSync(vault.at('_attachments'))).toBe(false);

    await vault.host.actions.restoreNotes({ ids });
    await vault.sync();
    expect(copies()).toEqual([copy]);
    vault.write(copy, png('changed'));
    vault.write('B.md', 'b\n');
    await vault.sync();
    expect(copies()).toEqual([copy]);
  });
});

describe('without ids', () => {
  it.each(['+++\ndraft = true\n+++\nPost\n', '---\n  draft: true\n---\nPost\n'])(
    'is how %j is kept, even where ids are added',
    async (text) => {
      const m = createMirrored();
      m.write('Post.md', text);
      await m.sync();
      m.move('Post.md', 'Renamed.md');
      expect(await m.sync()).toMatchObject({ added: 0, trashed: 0 });
      expect(m.read('Renamed.md')).toBe(text);
    },
  );

  it('writes nothing, in later runs too, and follows renames and moves', async () => {
    const files = {
      'A.md': 'words',
      'B.md': '---\nx: 1\n---\nb',
      'Box/C.md': 'c',
      'D.md': '',
      'E.md': 'e',
      'F.md': 'f',
    };
    const vault = await openVault(files);
    const ids = ['A.md', 'B.md', 'Box/C.md'].map(vault.idOf);
    vault.restart();
    vault.move('A.md', 'Renamed.md');
    vault.move('Box', 'Crate');
    vault.move('B.md', 'Crate/B.md');
    vault.change('Crate/B.md', /b$/, 'b2');
    vault.write('New.md', 'new');
    const before = readFiles(vault.root);
    expect(await vault.host.mirror.syncOnce(vault.root)).toMatchObject({
      addsIds: false,
      added: 1,
      trashed: 0,
      written: 0,
    });
    expect(readFiles(vault.root)).toEqual(before);
    expect(['Renamed.md', 'Crate/B.md', 'Crate/C.md'].map(vault.idOf)).toEqual(ids);
    expect([await titleOf(vault, 'Renamed.md'), vault.folders()]).toEqual(['Renamed', ['Crate']]);

    await vault.edit('Renamed.md', (tr) => EDITS.type(tr, tr.doc.resolve(tr.doc.content.size - 1)));
    expect(vault.read('Renamed.md')).toBe('words ZEBRA');
  });

  it('takes a note out of the trash when its file comes back', async () => {
    const vault = await openVault({ 'A.md': 'words', 'B.md': 'b', 'C.md': 'c' });
    const id = vault.idOf('A.md');
    vault.remove('A.md');
    expect(await vault.sync()).toMatchObject({ trashed: 1 });
    vault.write('A.md', 'words');
    expect(await vault.sync()).toMatchObject({ added: 0 });
    expect(await vault.note(id)).toMatchObject({ title: 'A' });
  });

  it('keeps a copy of Russet’s own file apart from its original', async () => {
    const vault = await openVault({ 'Keep.md': 'k', 'Keep too.md': 'k' });
    const id = await vault.add('Mine');
    await vault.sync();
    mkdirSync(vault.at('Box'));
    const text = vault.read('Mine.md');
    vault.write('Box/Mine.md', text);
    await vault.sync();
    const copyId = vault.idOf('Box/Mine.md');
    expect([copyId === id, vault.read('Box/Mine.md')]).toEqual([false, text]);
    vault.remove('Mine.md');
    vault.write('Box/Mine.md', `${text}\nmore\n`);
    expect(await vault.sync()).toMatchObject({ trashed: 1, updated: 1 });
    expect(await vault.host.read(copyId)).toBe('Mine\nmore');
  });
});

it('a path in a footnote that a move corrected stays so when the footnote is edited', async () => {
  const vault = await openVault({
    ...LINKED,
    'N.md': 'x[^1]\n\n[^1]: See [d](Dough.md) or [e](Dough.md) now\n',
  });
  const folderId = vault.host.folders().find(({ name }) => name === 'Sub').id;
  await vault.host.actions.moveNotes({ ids: [vault.idOf('N.md')], folderId });
  await vault.sync();
  for (const word of ['See', ' or', 'now']) {
    await vault.edit('Sub/N.md', (tr) => tr.insertText('!', after(tr, word).pos));
  }
  expect(vault.read('Sub/N.md')).toBe(
    'x[^1]\n\n[^1]: See! [d](../Dough.md) or! [e](../Dough.md) now!\n',
  );
});
