import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  importFolder,
  importPaths,
  importZip,
  png,
  writeFiles,
  zipOf,
  saying,
  skips,
} from '../../support/files.js';

const CENTRAL = Buffer.from('PK\x01\x02');

/** The archive with a change to each entry in its list. */
function patched(zip, change) {
  for (let at = zip.indexOf(CENTRAL); at >= 0; at = zip.indexOf(CENTRAL, at + 1))
    change(zip.subarray(at));
  return zip;
}

describe('files and folders', () => {
  test('subfolders become folders, clutter is ignored, and other files are named', async () => {
    const { notes, folders, report } = await importFolder({
      'Work/Plan.MD': 'Plan\n\n![](../img/a.png)',
      'Empty/': '',
      'img/a.png': png(),
      'img/stray.png': png('2'),
      'script.py': '# not a note',
      '.hidden.md': 'Hidden',
      ...{ '._x.md': 'x', '.DS_Store': 'x', '__MACOSX/a.md': 'x', '.git/HEAD': 'x' },
      ...{ '.obsidian/a.md': 'x', '.trash/a.md': 'x', 'Thumbs.db': 'x' },
    });
    expect(notes).toEqual({ Hidden: 'Hidden', 'Work/Plan': 'Plan\n\n![](@a.png)' });
    expect(folders.toSorted()).toEqual(['Empty', 'Work']);
    expect(report.skipped).toEqual([]);
    expect(report.warnings).toEqual([expect.stringMatching(/script\.py.*stray\.png/)]);
  });

  test('content decides where the extension is missing or wrong', async () => {
    const { notes, report } = await importFolder({
      bare: '# Bare\n\n**bold**',
      'page.txt': '<!DOCTYPE html><html><h1>Page</h1><i>x</i>',
      'backup.bin': await zipOf({ 'Zipped.md': 'Zipped' }),
      'budget.xlsx': await zipOf({ 'Inside.md': 'Inside' }),
      'broken.md': png('\0\0\0\x01\x02\0\0\x03'),
    });
    expect(notes).toEqual({ Bare: '# Bare\n\n**bold**', Page: '# Page\n\n*x*', Zipped: 'Zipped' });
    expect(Object.keys(skips(report))).toEqual(['broken.md']);
  });

  test.skipIf(process.platform === 'win32')('nothing outside what was chosen is read', async () => {
    const root = writeFiles({ 'out.png': png(), 'out.md': 'Out', 'in/real.png': png('in') });
    const references = `![](../out.png) ![](${root}/out.png) ![[../out.png]] ![](link.png)`;
    writeFiles({ 'in/A.md': `A\n\n${references} ![](alias.png)` }, root);
    const links = { 'link.png': '../out.png', up: '..', loop: '.', 'alias.png': 'real.png' };
    for (const [name, to] of Object.entries(links)) symlinkSync(to, join(root, 'in', name));
    execFileSync('mkfifo', [join(root, 'in/pipe.md')]);
    const { files, report } = await importPaths([join(root, 'in')]);
    expect(
      Object.keys(files)
        .map((name) => basename(name))
        .sort(),
    ).toEqual(['A.md', 'real.png']);
    expect(skips(report)).toEqual({
      'link.png': saying('outside'),
      up: saying('outside'),
      'pipe.md': saying('pipe'),
    });
  });

  test('a file chosen alone has only itself, and its folder brings the picture later', async () => {
    const root = writeFiles({ 'A.md': 'A\n\n![](a.png) [[B]]', 'B.md': 'B', 'a.png': png() });
    const alone = await importPaths([join(root, 'A.md')]);
    expect(alone.report.warnings).toContainEqual(saying('Choose its folder'));
    expect((await importPaths([root], alone.host)).report.imported).toBe(2);

    const names = ['A.md', 'B.md', 'a.png', 'A.md', 'gone.md'];
    const { notes, report } = await importPaths(names.map((name) => join(root, name)));
    expect(notes).toEqual({ A: 'A\n\n![](@a.png) [B](B.md)', B: 'B' });
    expect(skips(report)).toEqual({ 'gone.md': saying('no such file') });
  });

  test('alike notes all arrive, once, however they were saved', async () => {
    const text = '# Café\n\nnaïve\n';
    const { host, report } = await importFolder({ 'a/N.md': text, 'b/N.md': text, '!.md': '' });
    expect(report.imported).toBe(3);
    const again = await importFolder(
      {
        'a/N.md': Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
        'b/N.MD': `\ufeff${text.replaceAll('\n', '\r')}`,
      },
      host,
    );
    expect(again.report).toMatchObject({ imported: 0, duplicates: 2 });
  });

  test('a note past the limit is refused, and the rest arrive', async () => {
    const { report } = await importFolder({ 'Big.md': 'x'.repeat(21 * 2 ** 20), 'A.md': 'A' });
    expect([report.imported, skips(report)]).toEqual([1, { 'Big.md': saying('20 MB') }]);
  });
});

describe('archives', () => {
  test('the wrapping folder is dropped, and a zip that a note refers to stays whole', async () => {
    const [kept, large] = [await zipOf({ 'No.md': 'No' }), randomBytes(700_000)];
    const { notes, files, report } = await importZip({
      'Top/Sub/A.md': 'A\n\n[code](code.zip) [large](large.dat)',
      'Top/Sub/code.zip': kept,
      'Top/Sub/large.dat': large,
      'Top/More/more.zip': await zipOf({ 'B.md': 'B' }),
      '__MACOSX/Top/._A.md': 'x',
    });
    expect(Object.keys(notes).sort()).toEqual(['More/B', 'Sub/A']);
    for (const bytes of [kept, large])
      expect(Object.values(files).some((each) => each.equals(bytes))).toBe(true);
    expect(report).toMatchObject({ skipped: [], warnings: [] });
  });

  test('names may be unmarked UTF-8, CP437, decomposed, or have backslashes and dots', async () => {
    const zip = await zipOf({
      'Cafe\u0301.md': 'x',
      'Gr1n.md': '[[Café]]',
      'Dir2N.md': '',
      '33/U.md': '',
    });
    patched(zip, (entry) => {
      entry.writeUInt16LE(0, 8);
      const name = entry.subarray(46, 46 + entry.readUInt16LE(28));
      name.set(name.map((byte) => ({ 49: 0x81, 50: 0x5c, 51: 0x2e })[byte] ?? byte));
    });
    const { notes } = await importFolder({ 'a.zip': zip });
    expect(notes).toEqual({ Café: 'x', Grün: '[Café](Café.md)', 'Dir/N': '', U: '' });
  });

  test('each one past a limit, damaged or locked is named with its cause', async () => {
    const nest = async (depth) =>
      depth ? zipOf({ [`level${depth}.zip`]: await nest(depth - 1) }) : zipOf({ 'A.md': 'A' });
    const sized = async (size, count = 1) =>
      patched(
        await zipOf(
          Object.fromEntries(Array.from({ length: count }, (_, at) => [`${at}.md`, 'text'])),
        ),
        (entry) => entry.writeUInt32LE(size, 24),
      );
    const { report } = await importFolder({
      'deep.zip': await nest(3),
      'ratio.zip': await sized(2 ** 30),
      'lying.zip': await sized(1),
      'cut.zip': (await nest(0)).subarray(0, 40),
      'locked.zip': patched(await zipOf({ 'locked.md': 'x' }), (entry) => (entry[8] |= 1)),
      'sum.zip': patched(await zipOf({ 'sum.md': 'x' }), (entry) => (entry[16] ^= 1)),
      'fine.zip': await nest(2),
    });
    expect(report.imported).toBe(1);
    expect(skips(report)).toEqual({
      'level1.zip': saying('more than 3 deep'),
      'ratio.zip': saying('200 times'),
      '0.md': saying('damaged'),
      'cut.zip': saying('not a whole zip'),
      'locked.md': saying('password'),
      'sum.md': saying('damaged'),
    });
  });

  test('a Takeout gives only Keep’s notes, in no folder', async () => {
    const note = { title: 'Milk', textContent: 'Buy', isTrashed: false, isPinned: false };
    const { notes, report } = await importZip({
      'Takeout/archive_browser.html': '<p>index',
      'Takeout/Keep/Labels.txt': 'Home',
      'Takeout/Keep/Milk.html': '<p>Buy',
      'Takeout/Keep/a.png': png(),
      'Takeout/Keep/Milk.json': JSON.stringify({
        ...{ ...note, userEditedTimestampUsec: 1.7e15, createdTimestampUsec: 1.7e15 },
        attachments: [{ filePath: 'a.png', mimetype: 'image/png' }],
      }),
    });
    expect(notes).toEqual({ Milk: saying('@a.png') });
    expect(report).toMatchObject({ skipped: [], warnings: [] });
  });
});
