import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { eventually } from '../../support/devices.js';
import { createMirrored } from '../../support/mirror.js';
import { fingerprintFolder, tempDir } from '../../support/temp.js';

const NOTHING = { state: 'current', written: 0, removed: 0, added: 0, updated: 0, trashed: 0 };
/** An id that starts as a number does, about one in 500, is written in quotes. */
const inYaml = (id) => (/^(0[box]|\d+(e\d+)?$)/.test(id) ? `"${id}"` : id);
const updateCount = ({ host }) => host.storage.db.value('SELECT count(*) FROM updates');

describe('notes to files', () => {
  it('follows titles, folders, pins and the trash, also over a restart', async () => {
    const m = createMirrored();
    const work = await m.host.addFolder('Work');
    const plans = await m.host.addFolder('Plans', work);
    const [one, two] = [await m.add('# One\n\ntext', plans), await m.add('Two')];
    expect(await m.sync()).toMatchObject({ ...NOTHING, written: 2, warnings: [] });
    expect(m.files()).toEqual(['Two.md', 'Work/Plans/One.md']);
    expect(m.read('Two.md')).toMatch(/^---\nid: .*\ncreated: .*\n---\n\nTwo\n$/);

    m.restart();
    await m.host.actions.renameFolder({ id: work, name: 'Job' });
    await m.host.actions.writeNote({ id: two, text: 'Second' });
    await m.host.actions.pinNotes({ ids: [one], isPinned: true });
    m.restart();
    await m.sync();
    expect(m.files()).toEqual(['Job/Plans/One.md', 'Second.md']);
    expect(m.read('Job/Plans/One.md')).toContain('pinned: true');

    await m.host.actions.deleteFolder({ id: plans });
    await m.host.actions.trashNotes({ ids: [two] });
    await m.sync();
    expect(fs.readdirSync(m.root, { recursive: true })).toEqual(['Job', 'Job/One.md']);
    const before = fingerprintFolder(m.root);
    m.restart();
    expect(await m.sync()).toMatchObject(NOTHING);
    expect(fingerprintFolder(m.root)).toEqual(before);
  });

  it('gives awkward and alike titles safe, distinct and stable names', async () => {
    const m = createMirrored();
    const titles = ['CON', 'a/b', '..', '???', 'x'.repeat(300), 'Case', 'case', 'é', 'e\u0301'];
    for (const title of [...titles, ...Array(600).fill('Alike')]) await m.host.add(title);
    await m.sync();
    const names = m.files();
    expect(new Set(names.map((name) => name.normalize().toLowerCase())).size).toBe(609);
    expect(names).toEqual(expect.arrayContaining(['CON_.md', 'a b.md', 'Untitled.md', 'Alike.md']));
    await m.host.actions.trashNotes({ ids: [m.idIn('Alike.md')] });
    m.restart();
    expect(await m.sync()).toMatchObject({ ...NOTHING, removed: 1 });
    expect(m.files()).toEqual(names.filter((name) => name !== 'Alike.md'));
  });

  it('refuses the data folder, what holds it, and a file', async () => {
    const { host } = createMirrored();
    const link = join(tempDir(), 'link');
    fs.symlinkSync(host.dataDir, link);
    for (const path of [host.dataDir, dirname(host.dataDir), join(host.dataDir, 'in'), link])
      await expect(host.mirror.setFolder(path)).rejects.toThrow('its own data');
    fs.writeFileSync(`${link}.txt`, '');
    await expect(host.mirror.syncOnce(`${link}.txt`)).rejects.toThrow('not a folder');
    expect(host.mirror.status().state).toBe('off');
  });
});

describe('files to notes', () => {
  it.each([
    ['UTF-8', (text) => Buffer.from(text)],
    ['a byte-order mark', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
  ])('adds only the id to a new file in %s', async (_name, encode) => {
    const m = createMirrored();
    m.write('Deep/Plain.md', encode('* café\n'));
    m.write('Own.md', encode('---\nid: 7\nupdated: 2020-01-02\n---\n# Thé\n'));
    expect(await m.sync()).toMatchObject({ ...NOTHING, added: 2 });
    const { notes } = await m.host.list({ sort: 'title' });
    expect(notes.map(({ title }) => title)).toEqual(['Plain', 'Thé']);
    expect(fs.readFileSync(m.at('Deep/Plain.md'))).toEqual(
      encode(`---\nid: ${inYaml(notes[0].id)}\n---\n\n* café\n`),
    );
    expect(fs.readFileSync(m.at('Own.md'))).toEqual(
      encode(`---\nid: 7\nupdated: 2020-01-02\nrusset-id: ${inYaml(notes[1].id)}\n---\n# Thé\n`),
    );
    expect(await m.sync()).toMatchObject(NOTHING);
  });

  it('keeps front matter and syntax that it does not model', async () => {
    const m = createMirrored();
    const yaml = 'aliases: [a,  b] # mine\nupdated: 2020-01-02\n';
    const body =
      '> [!note] Mind\n> this\n\n$$a_1 * b_2$$\n\nSee[^1] %%aside%%\n\n[^1]: Foot\n\n<!-- c -->\n';
    m.write('Odd.md', `---\n${yaml}---\n${body}`);
    await m.sync();
    const id = m.idIn('Odd.md');
    await m.host.actions.appendToNote({ id, text: 'More' });
    await m.sync();
    expect(m.read('Odd.md')).toBe(`---\n${yaml}id: ${inYaml(id)}\n---\n${body}\nMore\n`);
  });

  it('keeps one note for an editor that saves again without the id', async () => {
    const m = createMirrored();
    m.write('Draft.md', '');
    await m.sync();
    for (const text of ['one', 'one two']) {
      m.write('Draft.md', text);
      await m.sync();
    }
    expect(await m.host.titles()).toEqual(['Draft']);
    expect(await m.host.read(m.idIn('Draft.md'))).toBe('Draft\none two');
  });

  it('follows copies, renames, moves, pins and deletions', async () => {
    const m = createMirrored();
    const id = await m.add('# One');
    await m.add('Other');
    m.write('Apart.md', 'words');
    await m.sync();
    m.write('A.md', m.read('One.md'));
    m.move('Apart.md', 'Named.md');
    expect(await m.sync()).toMatchObject({ added: 1, written: 0 });
    expect([m.idIn('One.md') === id, m.idIn('A.md') === id]).toEqual([true, false]);
    expect((await m.host.titles()).sort()).toEqual(['Named', 'One', 'One', 'Other']);

    await m.host.actions.appendToNote({ id: m.idIn('Named.md'), text: 'more' });
    m.move('One.md', 'ONE.md');
    await m.sync();
    m.move('Named.md', 'Again.md');
    fs.mkdirSync(m.at('Box'));
    m.move('ONE.md', 'Box/ONE.md');
    m.change('Box/ONE.md', '\n---', '\npinned: true\n---');
    await m.host.actions.appendToNote({ id, text: 'more' });
    await m.sync();
    expect(m.files()).toEqual(['A.md', 'Again.md', 'Box/ONE.md', 'Other.md']);
    expect(m.read('Again.md')).toMatch(/^---\nid: .*\n---\n\nwords\n\nmore$/);
    expect(await m.note(m.idIn('Again.md'))).toMatchObject({ title: 'Again' });
    const [box] = m.host.folders();
    expect(await m.note(id)).toMatchObject({ folderId: box.id, isPinned: true });

    m.move('Box', 'Crate');
    await m.host.actions.writeNote({ id, text: 'Uno' });
    await m.sync();
    expect(m.host.folders()).toMatchObject([{ id: box.id, name: 'Crate' }]);
    const text = m.read('Crate/Uno.md');
    m.remove('Crate');
    expect(await m.sync()).toMatchObject({ trashed: 1 });
    expect([await m.host.titles({ scope: 'trash' }), m.folders()]).toEqual([['Uno'], []]);
    m.write('Back.md', `${text}\nreturned\n`);
    await m.sync();
    expect(await m.note(id)).toMatchObject({ preview: 'returned', folderId: null });
  });

  it('resolves pictures and links inside the folder only, even when they go stale', async () => {
    const m = createMirrored();
    const target = await m.add('Target');
    const outside = tempDir();
    fs.writeFileSync(join(outside, 'secret.png'), 'secret');
    fs.writeFileSync(join(outside, 'Secret.md'), 'secret');
    m.write('img/cat.png', 'cat');
    m.write('../above.png', 'above');
    m.write('.obsidian/Own.md', 'theirs');
    fs.symlinkSync(outside, m.at('link'));
    fs.symlinkSync(join(outside, 'Secret.md'), m.at('Linked.md'));
    m.write('Sub/From.md', '[[Target]] ![[cat.png]] ![](../link/secret.png) ![](../../above.png)');
    await m.sync();
    const id = m.idIn('Sub/From.md');
    const atoms = async () =>
      (await m.docOf(id))
        .child(1)
        .children.flatMap(({ attrs }) => attrs.noteId ?? attrs.name ?? []);
    expect(await atoms()).toEqual([target, 'cat.png']);
    const { hash } = (await m.docOf(id)).child(1).child(2).attrs;
    expect(fs.readFileSync(m.host.attachments.blobs.pathOf(hash), 'utf8')).toBe('cat');
    expect([m.folders(), (await m.host.titles()).sort()]).toEqual([['Sub'], ['From', 'Target']]);

    await m.host.actions.appendToNote({ id, text: 'more' });
    await m.sync();
    const text = m.read('Sub/From.md');
    expect(text).toContain('[[Target]] ![[cat.png]]');
    expect(fs.existsSync(m.at('_attachments'))).toBe(false);
    await m.host.actions.writeNote({ id: target, text: 'Renamed' });
    await m.sync();
    expect(m.read('Sub/From.md')).toBe(text);
    m.change('Sub/From.md', '[[Target]]', 'See [[Target]]');
    await m.sync();
    expect(await atoms()).toEqual([target, 'cat.png']);
    expect(await m.host.read(id)).toContain('See Target');
  });

  it('reports and leaves what it cannot read, and takes in the rest', async () => {
    const m = createMirrored();
    const id = await m.add('Known');
    await m.sync();
    const deep = `${m.read('Known.md')}\n${'>'.repeat(150)} deep\n`;
    m.write('Known.md', deep);
    m.write('Binary.md', Buffer.from([1, 0, 2]));
    m.write(`${'d/'.repeat(33)}Far.md`, 'far');
    m.write('Fine.md', 'Fine');
    await m.host.actions.appendToNote({ id, text: 'typed' });
    const { warnings, added } = await m.sync();
    expect(warnings.map(({ path, isFailure }) => isFailure && path).sort()).toEqual([
      'Binary.md',
      'Known.md',
      'd/'.repeat(33).slice(0, -1),
    ]);
    expect([added, m.read('Known.md')]).toEqual([1, deep]);
    m.change('Known.md', />+/, '>');
    await m.sync();
    expect(m.read('Known.md')).toMatch(/typed[^]*deep|deep[^]*typed/);
  });

  it('takes in an export without doubling its notes', async () => {
    const m = createMirrored();
    const folder = await m.host.addFolder('A/B');
    const ids = [await m.add('Same', folder), await m.add('Older'), await m.add('Newer')];
    await m.host.fileActions.exportNotes({ path: m.root });
    await m.host.actions.appendToNote({ id: ids[1], text: 'app' });
    m.change('Newer.md', /$/, '\nfile\n');
    fs.utimesSync(m.at('Newer.md'), new Date(), new Date(Date.now() + 5000));
    fs.utimesSync(m.at('Older.md'), new Date(), new Date(0));
    expect(await m.sync()).toMatchObject({ ...NOTHING, updated: 1, written: 1 });
    expect(await Promise.all(ids.map(m.host.read))).toEqual(['Same', 'Older\napp', 'Newer\nfile']);
    expect(m.folders()).toEqual(['A/B']);
  });
});

describe('while watching', () => {
  it('reports no write of a round that was under way before the sync', async () => {
    const m = createMirrored();
    const id = await m.add('Note');
    await m.watch();
    await m.host.actions.appendToNote({ id, text: 'typed' });
    // The round still has the rename to flush when the text first shows.
    while (!m.read('Note.md').includes('typed')) await new Promise(setImmediate);
    expect(await m.sync()).toMatchObject(NOTHING);
  });

  it('takes a save by rename as one edit, keeps its spelling, and has no echo', async () => {
    const m = createMirrored();
    const id = await m.add('Note');
    await m.watch();
    const text = `${m.read('Note.md')}\n*   __loud__\n`;
    m.move('Note.md', 'Note.md~');
    m.write('.Note.md.tmp', text);
    await new Promise((resolve) => setTimeout(resolve, 150));
    m.move('.Note.md.tmp', 'Note.md');
    await eventually(() => m.host.read(id)).toBe('Note\nloud');
    expect(await m.sync()).toMatchObject(NOTHING);
    expect(m.read('Note.md')).toBe(text);

    await m.host.actions.appendToNote({ id, text: 'typed' });
    const count = updateCount(m);
    await eventually(() => m.read('Note.md')).toContain('typed');
    expect(await m.sync()).toMatchObject(NOTHING);
    expect(updateCount(m)).toBeLessThanOrEqual(count + 1);
    expect(await m.host.read(id)).toBe('Note\nloud\ntyped');

    m.write('New/Deeper/File.md', 'File');
    await eventually(m.folders).toEqual(['Deeper', 'New']);
    m.move('New', 'Old');
    await eventually(m.folders).toEqual(['Deeper', 'Old']);
    m.remove('Old/Deeper/File.md');
    await eventually(() => m.host.titles({ scope: 'trash' })).toEqual(['File']);
  });

  it('follows git checkout, and leaves the tree clean', async () => {
    const m = createMirrored();
    const git = (...args) =>
      execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@example.com', ...args], {
        cwd: m.root,
        encoding: 'utf8',
        stdio: 'pipe',
      });
    const commit = () => (git('add', '-A'), git('commit', '-m', 'notes'));
    const folder = await m.host.addFolder('First');
    const ids = [await m.add('A\n\nold', folder), await m.add('B'), await m.add('C')];
    await m.watch();
    git('init', '-b', 'before');
    commit();
    git('checkout', '-b', 'after');
    await m.host.actions.writeNote({ id: ids[0], text: 'Aa\nnew' });
    await m.host.actions.renameFolder({ id: folder, name: 'Second' });
    await m.host.actions.trashNotes({ ids: [ids[1]] });
    await m.add('D');
    await m.sync();
    commit();

    const state = async () => [
      ...m.folders(),
      ...(await m.host.titles()).sort(),
      await m.host.read(ids[0]),
    ];
    for (const [branch, expected] of [
      ['before', ['First', 'A', 'B', 'C', 'A\nold']],
      ['after', ['Second', 'Aa', 'C', 'D', 'Aa\nnew']],
    ]) {
      git('checkout', branch);
      await eventually(state).toEqual(expected);
      await m.sync();
      expect([git('status', '--porcelain'), m.host.folders()[0].id]).toEqual(['', folder]);
    }
  });

  it('pauses while the folder is away, and goes on when it is back', async () => {
    const m = createMirrored();
    const id = await m.add('Only');
    await m.watch();
    fs.renameSync(m.root, `${m.root}-away`);
    await eventually(m.host.mirror.status).toMatchObject({
      state: 'paused',
      reason: 'unavailable',
    });
    fs.mkdirSync(m.root);
    await m.host.actions.appendToNote({ id, text: 'meanwhile' });
    expect(await m.sync()).toMatchObject({ state: 'paused', missing: 1 });
    expect([m.files(), await m.host.titles()]).toEqual([[], ['Only']]);
    fs.renameSync(`${m.root}-away`, m.root);
    await eventually(() => m.read('Only.md')).toContain('meanwhile');
  });

  it.each(['restore', 'trash'])('asks when most files go, and does %s', async (answer) => {
    const m = createMirrored();
    const folder = await m.host.addFolder('Most');
    for (const title of 'ABC') await m.add(title, folder);
    const kept = await m.add('Kept');
    await m.watch();
    m.remove('Most');
    const paused = { state: 'paused', reason: 'filesMissing', missing: 3 };
    await eventually(m.host.mirror.status).toMatchObject(paused);
    await m.host.actions.appendToNote({ id: kept, text: 'meanwhile' });
    m.restart();
    await m.host.mirror.start();
    await eventually(m.host.mirror.status).toMatchObject(paused);
    expect(await m.host.titles()).toHaveLength(4);
    expect(m.read('Kept.md')).not.toContain('meanwhile');
    expect(await m.host.mirror.resolvePause(answer)).toMatchObject({ state: 'current' });
    const left = answer === 'trash' ? 1 : 4;
    expect([m.files().length, (await m.host.titles()).length]).toEqual([left, left]);
    expect(m.read('Kept.md')).toContain('meanwhile');
  });
});
