import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { causeOf } from '../../../electron/files/import/discovery/disk.js';
import { appleNotesFolder } from '../../../electron/files/import/formats/apple-notes/location.js';
import { openSqlite } from '../../../node/sqlite.js';
import {
  attached,
  bodyOf,
  createNoteStore,
  galleryOf,
  INLINE,
  tableOf,
} from '../../support/apple-notes.js';
import { createCli } from '../../support/cli.js';
import {
  importFolder,
  importPaths,
  importZip,
  png,
  readFiles,
  writeFiles,
} from '../../support/files.js';
import { tempDir } from '../../support/temp.js';

const FOLDER = 'group.com.apple.notes';
const TABLE = 'com.apple.notes.table';
const messagesOf = ({ warnings }) => warnings.map((warning) => warning.replace(/^.*?”: /, ''));
const reasonsOf = ({ skipped }) => skipped.map(({ path, reason }) => [basename(path), reason]);

/** A database in its folder, with these files in its account's directory. */
function createNotesFolder(files = {}) {
  const folder = join(tempDir(), FOLDER);
  writeFiles({ 'Media/': '', ...files }, join(folder, 'Accounts/ACCOUNT'));
  return { folder, ...createNoteStore({ path: join(folder, 'NoteStore.sqlite') }) };
}

/** Imports one note. `markdown` is what follows its title. */
async function importNote(runs, fill = () => {}, files = {}) {
  const store = createNotesFolder(files);
  fill(store, store.addNote('Note', runs));
  const result = await importPaths([store.folder]);
  const markdown = result.notes['Notes/Note']?.replace(/^# Note\n*/, '');
  const contentOf = (name) =>
    Object.entries(result.files).find(([path]) => basename(path) === name)?.[1];
  return { ...result, markdown, contentOf, warnings: messagesOf(result.report) };
}

describe('the database', () => {
  test.for([0, 1, 4])(
    'keeps folders, dates, pins and the trash, renumbered by %i',
    async (shift) => {
      const store = createNoteStore({ shift });
      const work = store.addFolder('Work');
      const folder = store.addFolder('Plans', { parent: work });
      store.addFolder('Empty');
      store.addFolder('Erased', { markedForDeletion: 1 });
      store.addFolder('Tagged', { smartFolderQueryJson: '{}' });
      store.addNote('Plan', [], {
        folder,
        isPinned: 1,
        creationDate: 1.5,
        modificationDate: 86_400,
      });
      store.addNote('Loose');
      store.addNote('Binned', [], { folder: store.trash });
      store.addNote('Erased', [], { markedForDeletion: 1 });
      store.add('Note', { identifier: 'STILL-TO-BE-FETCHED' });

      const { host, notes, folders, summary, report } = await importPaths([store.path]);
      expect(Object.keys(notes).sort()).toEqual(['Notes/Loose', 'Work/Plans/Plan']);
      expect(folders.sort()).toEqual(['Empty', 'Notes', 'Work', 'Work/Plans']);
      expect(await summary('Plan')).toMatchObject({
        isPinned: true,
        createdAt: Date.parse('2001-01-01T00:00:01.500Z'),
        updatedAt: Date.parse('2001-01-02T00:00:00Z'),
      });
      expect(await host.titles({ scope: 'trash' })).toEqual(['Binned']);
      expect(report).toMatchObject({ imported: 3, skipped: [] });
      expect(report.warnings).toEqual([expect.stringContaining('smart folder “Tagged”')]);
    },
  );

  test('makes folders of accounts only if several are in use', async () => {
    const store = createNoteStore();
    const owner = store.add('Account', { name: 'On My Mac' });
    const folder = store.addFolder('Notes', { owner, identifier: 'DefaultFolder-LocalAccount' });
    store.addNote('Cloud');
    expect((await importPaths([store.path])).folders).toEqual(['Notes']);
    store.addNote('Local', [], { folder });
    const { notes } = await importPaths([store.path]);
    expect(Object.keys(notes).sort()).toEqual(['On My Mac/Notes/Local', 'iCloud/Notes/Cloud']);
  });

  test('keeps a note whose folder is gone, or is inside itself', async () => {
    const store = createNoteStore();
    const folder = store.addFolder('Loop', { parent: store.trash + 1 });
    store.addNote('Looped', [], { folder });
    store.addNote('Orphan', [], { folder: 999 });
    const { notes } = await importPaths([store.path]);
    expect(Object.keys(notes).sort()).toEqual(['Loop/Looped', 'Orphan']);
  });

  test.for([
    ['NoteStore.sqlite', 'file'],
    ['NoteStore.sqlite', 'folder'],
    ['backup', 'file'],
  ])('reads the WAL of %s, chosen as a %s, and changes nothing', async ([name, chosen]) => {
    const store = createNoteStore({ path: join(tempDir(), name) });
    store.addNote('Old');
    store.db.useWal();
    store.addNote('Recent');
    const [directory, temporary] = [dirname(store.path), tempDir()];
    const before = readFiles(directory);
    expect(before[name].includes('Recent')).toBe(false);
    for (const variable of ['TMPDIR', 'TEMP']) vi.stubEnv(variable, temporary);
    onTestFinished(() => vi.unstubAllEnvs());

    const { host, report } = await importPaths([chosen === 'file' ? store.path : directory]);
    expect((await host.titles()).sort()).toEqual(['Old', 'Recent']);
    expect(report).toMatchObject({ skipped: [], warnings: [] });
    expect(readFiles(directory)).toEqual(before);
    expect(readdirSync(temporary).filter((each) => each.includes('apple'))).toEqual([]);
  });

  test('reads the folder from a zip, and none of its other files as notes', async () => {
    const store = createNotesFolder({
      'Media/M/list.txt': 'milk',
      'Previews/X-1-9x9-0.png': png(),
    });
    store.db.useWal();
    store.addNote('Shop', [attached('A')]);
    store.add('Attachment', {
      identifier: 'A',
      media: store.add('Media', { identifier: 'M' }),
      title: 'list.txt',
    });
    writeFiles({ 'Thumbnails/a.json': '{}', 'NotesIndexerState-HTML': 'state' }, store.folder);
    const files = Object.entries(readFiles(store.folder));
    for (const prefix of [`Backup/${FOLDER}/`, 'Renamed/', '']) {
      const zipped = Object.fromEntries(files.map(([name, bytes]) => [prefix + name, bytes]));
      const { notes, report } = await importZip(zipped);
      expect(notes).toEqual({ 'Notes/Shop': '# Shop\n\n[list.txt](@list.txt)' });
      expect(report).toMatchObject({ skipped: [], warnings: [] });
    }
  });

  test.runIf(process.platform !== 'win32')(
    'passes over the link that macOS puts there',
    async () => {
      const { folder, addNote } = createNotesFolder();
      addNote('Note');
      const scripts = join(folder, 'Library/Application Scripts');
      mkdirSync(scripts, { recursive: true });
      symlinkSync(tempDir(), join(scripts, FOLDER));
      const { report } = await importPaths([folder]);
      expect(report).toMatchObject({ imported: 1, skipped: [], warnings: [] });
    },
  );

  test('adds nothing twice, and adds a changed note beside the old one', async () => {
    const store = createNoteStore();
    store.addNote('Same');
    const key = store.addNote('Changed', ['before']);
    const { host } = await importPaths([store.path]);
    expect((await importPaths([store.path], host)).report.imported).toBe(0);
    store.db.run(
      'UPDATE ZICNOTEDATA SET ZNOTE = ?1, ZDATA = ?2 WHERE ZNOTE = ?1',
      key,
      bodyOf('After'),
    );
    expect((await importPaths([store.path], host)).report.imported).toBe(1);
    expect((await importPaths([store.path], host)).report.imported).toBe(0);
    expect((await host.titles()).sort()).toEqual(['After', 'Changed', 'Same']);
  });

  test('names each note that it cannot read, and reads the rest', async () => {
    const store = createNoteStore();
    store.addNote('Secret', Buffer.from('ciphertext'), { isPasswordProtected: 1 });
    store.addNote('Cloud', null);
    store.addNote('Cut', bodyOf('Some text').subarray(0, 20));
    store.addNote('Garbled', gzipSync(Buffer.from([0x12, 0x7f, 1])));
    store.addNote('Bomb', gzipSync(Buffer.alloc(21 * 2 ** 20)));
    store.addNote('Lines', ['\n'.repeat(600_000)]);
    store.addNote('Echo', Array(200).fill(attached('T')));
    const mergeableData = tableOf([['word '.repeat(20_000)]]);
    store.add('Attachment', { identifier: 'T', typeUti: TABLE, mergeableData });
    store.addNote('Good');
    const { report, notes } = await importPaths([store.path]);
    expect(Object.keys(notes)).toEqual(['Notes/Good']);
    expect(reasonsOf(report)).toEqual([
      ['NoteStore.sqlite, “Secret”', 'It is locked. Remove its lock in Notes, and import again.'],
      ['NoteStore.sqlite, “Cloud”', expect.stringContaining('Its text is not in the database.')],
      ['NoteStore.sqlite, “Cut”', 'Its data is damaged.'],
      ['NoteStore.sqlite, “Garbled”', 'Its data is damaged.'],
      ['NoteStore.sqlite, “Bomb”', 'It unpacks to more than 20 MB, the limit for a note.'],
      ['NoteStore.sqlite, “Lines”', expect.stringContaining('longer than 10 million')],
      ['NoteStore.sqlite, “Echo”', expect.stringContaining('longer than 10 million')],
    ]);
  });

  test('names a damaged database, and one of another program', async () => {
    const store = createNoteStore();
    const bytes = readFiles(dirname(store.path))['NoteStore.sqlite'];
    const other = join(tempDir(), 'other.sqlite');
    const db = openSqlite(other);
    db.exec('CREATE TABLE notes (text)');
    db.close();
    const otherBytes = readFiles(dirname(other))['other.sqlite'];
    const { report } = await importFolder({
      'a/NoteStore.sqlite': bytes.subarray(0, 5000),
      'b/NoteStore.sqlite': otherBytes,
      'c/other.sqlite': otherBytes,
    });
    expect(report.skipped.map(({ reason }) => reason)).toEqual([
      expect.stringContaining('The database is damaged.'),
      expect.stringContaining('It is not the database of Apple Notes'),
    ]);
    expect(report.warnings).toEqual([expect.stringContaining('other.sqlite: It was left out')]);
  });
});

describe('a note’s text', () => {
  test('keeps paragraph styles and indents', async () => {
    const { markdown } = await importNote([
      ['Heading\n', { style: 'heading', traits: 1 }],
      ['Subheading\n', { style: 'subheading' }],
      ['if (a) {\n', { style: 'monospaced' }],
      ['b();\n', { style: 'monospaced', indent: 1 }],
      ['Quoted\n', { quote: 1 }],
      ['item\n', { quote: 1, style: 'bullet' }],
      ['Indented\n', { indent: 2 }],
      'One\u2028line',
    ]);
    expect(markdown).toMatchInlineSnapshot(`
      "## Heading

      ### Subheading

      \`\`\`
      if (a) {
      	b();
      \`\`\`

      > Quoted
      >
      > - item

      &#9;	Indented

      One  
      line"
    `);
  });

  test('keeps character styles, over runs that are split anywhere', async () => {
    const { markdown } = await importNote([
      ['bo', { traits: 1 }],
      ['ld\ud83d', { traits: 1 }],
      '\ude80 ',
      ['italic', { traits: 2 }],
      ' ',
      ['under', { underline: 1 }],
      ' ',
      ['struck', { strike: 1 }],
      ' 10',
      ['1', { baseline: 1 }],
      ['2', { baseline: 1 }],
      ' H',
      ['2', { baseline: -1 }],
      'O ',
      ['mint', { highlight: 4 }],
      ['orange', { highlight: 3 }],
      ' ',
      ['plain', { highlight: 3 }],
    ]);
    expect(markdown).toMatchInlineSnapshot(
      `"**bold🚀** *italic* <u>under</u> ~~struck~~ 10<sup>12</sup> H<sub>2</sub>O ==🟢mint🟡orange== ==plain=="`,
    );
  });

  test('nests lists and checklists by their indents', async () => {
    const { markdown } = await importNote([
      ['three\n', { style: 'number', start: 3 }],
      ['done\n', { style: 'checklist', indent: 1, checked: 1 }],
      ['deep\n', { style: 'dash', indent: 4 }],
      ['open\n', { style: 'checklist', indent: 1 }],
      ['four\n', { style: 'number' }],
      ['more of four\n', { indent: 1 }],
      ['five\n', { style: 'number' }],
      'Text\n',
      ['one\n', { style: 'number' }],
    ]);
    expect(markdown).toMatchInlineSnapshot(`
      "3. three
         - [x] done
           - deep
         - [ ] open
      4. four

         more of four
      5. five

      Text

      1. one"
    `);
  });

  test('stays within the limit on nesting', async () => {
    const items = Array.from({ length: 200 }, (_, at) => [
      `item${at}\n`,
      { style: 'bullet', indent: at, quote: 200 },
    ]);
    const { markdown } = await importNote(items);
    expect(markdown.match(/item\d+/g)).toHaveLength(200);
    expect(Math.max(...markdown.split('\n').map((line) => line.length))).toBeLessThan(60);
  });

  test('keeps addresses of every scheme', async () => {
    const { markdown } = await importNote([
      ['a ', { link: 'https://example.com/a b' }],
      ['site', { link: 'https://example.com/a b', traits: 1 }],
      '\n',
      ['ca', { link: 'tel:123' }],
      ['ll\n', { link: 'tel:123', traits: 0 }],
      ['123\n', { link: 'tel:123' }],
      ['Friday\n', { link: 'x-apple-data-detectors://0' }],
      ['docs\n', { link: 'https://example.com', style: 'monospaced' }],
    ]);
    expect(markdown).toMatchInlineSnapshot(`
      "[a **site**](https://example.com/a%20b)

      [call](tel:123)

      [123](tel:123)

      Friday

      [\`docs\`](https://example.com)"
    `);
  });

  test('keeps tags, mentions, sums, rules, cards and links to notes', async () => {
    const inline = {
      tag: ['hashtag', '#Travel'],
      year: ['hashtag', '#2023'],
      mention: ['mention', '@reader'],
      sum: ['calculateresult', '4'],
      link: ['link', 'Old title', 'applenotes:note/later?ownerIdentifier=x'],
      dead: ['link', 'Secret', 'applenotes:note/secret'],
    };
    const runs = [
      ...Object.keys(inline).flatMap((id) => [attached(id), ' ']),
      ['see there', { link: 'notes://showNote?identifier=LATER' }],
      '\n',
      attached('rule', {}, `${INLINE}.dividerline`),
      attached('card'),
    ];
    const { markdown, warnings, host } = await importNote(runs, ({ add, addNote }) => {
      for (const [identifier, [type, altText, token = null]] of Object.entries(inline)) {
        const typeUti = `${INLINE}.${type}`;
        add('InlineAttachment', { identifier, typeUti, altText, tokenContentIdentifier: token });
      }
      add('Attachment', { identifier: 'card', urlString: 'https://example.com', title: 'Card' });
      addNote('Later');
      addNote('Secret', null, { isPasswordProtected: 1 });
    });
    expect(markdown).toMatchInlineSnapshot(`
      "#Travel \`#2023\` @reader 4 [Later](Later.md) Secret [see there](Later.md#)

      ---

      [Card](https://example.com)"
    `);
    expect(await host.titles({ search: '#travel' })).toEqual(['Note']);
    expect(warnings).toEqual([
      expect.stringContaining('The tag “#2023” was kept as text.'),
      'The link “Secret” leads to a note that was not imported, and is now text.',
    ]);
  });

  test('keeps exponents and strikes in monospaced lines', async () => {
    const style = 'monospaced';
    const { markdown } = await importNote([
      ['2', { style }],
      ['32', { style, baseline: 1 }],
      ['\n', { style }],
      ['old', { style, strike: 1 }],
    ]);
    expect(markdown).toBe('```\n2^32\n```\n\n~~`old`~~');
  });

  test('keeps a tag apart from the text that touches it', async () => {
    const typeUti = `${INLINE}.hashtag`;
    const runs = ['a', attached('one', {}, typeUti), attached('two', {}, typeUti), 'b'];
    const { markdown } = await importNote(runs, ({ add }) => {
      for (const name of ['one', 'two']) {
        add('InlineAttachment', { identifier: name, typeUti, altText: `#${name}` });
      }
    });
    expect(markdown).toBe('a #one #two b');
  });

  test('keeps a table’s order, empty cells and styles', async () => {
    const mergeableData = tableOf([
      ['a', undefined, [['c', { traits: 1 }]]],
      [undefined, 'two\nlines', [attached('tag')]],
    ]);
    const { markdown } = await importNote(['before', attached('T'), 'after'], ({ add }) => {
      add('Attachment', { identifier: 'T', typeUti: TABLE, mergeableData });
      add('InlineAttachment', { identifier: 'tag', typeUti: `${INLINE}.hashtag`, altText: '#t' });
    });
    expect(markdown).toMatchInlineSnapshot(`
      "before

      | a |  | **c** |
      | --- | --- | --- |
      |  | two<br>lines | #t |

      after"
    `);
  });

  test('keeps the words of a damaged table, and of one that holds itself', async () => {
    const { markdown, warnings } = await importNote([attached('A'), attached('B')], ({ add }) => {
      const table = (identifier, mergeableData, summary) =>
        add('Attachment', { identifier, typeUti: TABLE, mergeableData, summary });
      table('A', Buffer.from('junk'), 'one\ntwo\n');
      table('B', tableOf([[[attached('B')]]]), 'three');
    });
    expect(markdown).toMatch(/^one\n\ntwo\n\n\| three +\|/);
    expect(warnings).toEqual([
      'A table was kept as lines of text. Its data is damaged.',
      'A table was kept as lines of text. It is inside another table.',
    ]);
  });
});

describe('attachments', () => {
  const addFile = ({ add }, identifier, filename, more, generation = null) => {
    const media = add('Media', { identifier: `M-${identifier}`, filename, generation });
    return add('Attachment', { identifier, media, ...more });
  };

  test('arrive in their places, in their current generation', async () => {
    const { markdown, contentOf, warnings } = await importNote(
      [attached('A'), '\n', attached('B', { style: 'bullet' })],
      (store, note) => {
        addFile(store, 'A', 'photo.png', { note }, '2_NEW');
        addFile(store, 'B', 'plan.pdf', { note, userTitle: 'Renamed' });
        addFile(store, 'C', 'unmentioned.zip', { note });
        addFile(store, 'D', 'erased.png', { note, markedForDeletion: 1 });
      },
      {
        'Media/M-A/1_OLD/photo.png': png('old and larger'),
        'Media/M-A/2_NEW/photo.png': png('new'),
        'Media/M-B/plan.pdf': '%PDF-',
        'Media/M-C/unmentioned.zip': 'PK\x03\x04',
        'Media/M-D/erased.png': png(),
      },
    );
    expect(markdown).toMatchInlineSnapshot(`
      "![](@photo.png)

      - [Renamed.pdf](@Renamed.pdf)

      [unmentioned.zip](@unmentioned.zip)"
    `);
    expect(contentOf('photo.png')).toEqual(png('new'));
    expect(warnings).toEqual([]);
  });

  test('a package arrives with all its files', async () => {
    const { contentOf } = await importNote(
      [attached('A')],
      (store, note) => addFile(store, 'A', 'Doc.rtfd', { note }),
      { 'Media/M-A/1_G/Doc.rtfd/TXT.rtf': 'words', 'Media/M-A/1_G/Doc.rtfd/p.png': png() },
    );
    expect(String(contentOf('Doc.rtfd - TXT.rtf'))).toBe('words');
    expect(contentOf('Doc.rtfd - p.png')).toEqual(png());
  });

  test('drawings and scans arrive as their pictures, and recordings with their words', async () => {
    const { markdown, contentOf, warnings } = await importNote(
      ['OLD', 'NEW', 'PDF', 'SCAN', 'AUDIO'].flatMap((id) => [attached(id), '\n']),
      (store, note) => {
        const add = (identifier, typeUti, more) =>
          store.add('Attachment', { identifier, typeUti, note, ...more });
        add('OLD', 'com.apple.drawing.2');
        add('NEW', 'com.apple.paper', { fallbackImageGeneration: '2_B', title: 'Map' });
        add('PDF', 'com.apple.paper.doc.scan', { title: 'Receipt' });
        const scan = add('SCAN', 'com.apple.notes.gallery', {
          mergeableData: galleryOf(['P2', 'P1']),
        });
        const page = { note, parentAttachment: scan, sizeWidth: 800, sizeHeight: 600 };
        addFile(store, 'P1', 'raw.png', page);
        addFile(store, 'P2', 'raw.png', page);
        const audio = add('AUDIO', 'com.apple.m4a-audio', { additionalIndexableText: 'Hello.' });
        addFile(store, 'TAKE', 'take.m4a', { note, parentAttachment: audio });
      },
      {
        'FallbackImages/OLD.jpg': Buffer.from([0xff, 0xd8, 0xff]),
        'FallbackImages/NEW/1_A/FallbackImage.png': png('earlier'),
        'FallbackImages/NEW/2_B/FallbackImage.png': png('map'),
        'FallbackPDFs/PDF/1_A/FallbackPDF.pdf': '%PDF-',
        'Media/M-P1/raw.png': png('photo 1'),
        'Previews/P1-1-80x60-0.png': png('thumbnail'),
        'Media/M-P2/raw.png': png('photo 2'),
        'Previews/P2-1-800x600-0/1_A/Preview.png': png('cropped'),
        'Media/M-TAKE/take.m4a': 'sound',
      },
    );
    expect(markdown).toMatchInlineSnapshot(`
      "![](@Drawing.jpg)

      ![](@Map.png)

      [Receipt.pdf](@Receipt.pdf)

      ![](@Scan%201.png)

      ![](@Scan%202.png)

      [take.m4a](@take.m4a)

      > Hello."
    `);
    expect(['Map.png', 'Scan 1.png', 'Scan 2.png'].map(contentOf)).toEqual(
      ['map', 'cropped', 'photo 1'].map((mark) => png(mark)),
    );
    expect(warnings).toEqual([]);
  });

  test('a HEIC photo comes with its largest preview, which can be shown', async () => {
    const { markdown, contentOf } = await importNote(
      [attached('A')],
      (store) => addFile(store, 'A', 'photo.heic'),
      {
        'Media/M-A/photo.heic': 'heic',
        'Previews/A-1-9x9-0.png': png('s'),
        'Previews/A-1-90x90-0.png': png('large'),
      },
    );
    expect(markdown).toBe('![](@photo.png)\n\n[photo.heic](@photo.heic)');
    expect(contentOf('photo.png')).toEqual(png('large'));
  });

  test('a missing one leaves its name, and a warning', async () => {
    const { markdown, warnings } = await importNote(
      ['See', attached('A'), attached('B')],
      (store) => addFile(store, 'A', 'photo.heic'),
    );
    expect(markdown).toMatchInlineSnapshot(`
      "See

      photo.heic

      [public.data]"
    `);
    expect(warnings).toEqual([
      expect.stringMatching(/^The attachment photo.heic is missing. If it is only in iCloud/),
      expect.stringMatching(/^An attachment of the type public.data is not in the database./),
    ]);
  });

  test('are not read beside a database that was chosen alone, and come later with its folder', async () => {
    const store = createNotesFolder({ 'Media/M-A/photo.png': png() });
    addFile(store, 'A', 'photo.png', { note: store.addNote('Note', [attached('A')]) });
    const { host, notes, report } = await importPaths([store.path]);
    expect(notes).toEqual({ 'Notes/Note': '# Note\n\nphoto.png' });
    expect(messagesOf(report)).toEqual([expect.stringContaining(`import the whole ${FOLDER}`)]);
    for (const path of [store.folder, store.folder, store.path]) {
      const again = await importPaths([path], host);
      expect(again.notes).toEqual({ 'Notes/Note': '# Note\n\n![](@photo.png)' });
    }
  });
});

describe('finding the notes on a Mac', () => {
  test('gives their folder, and none on another system', () => {
    expect(appleNotesFolder({ platform: 'darwin', home: '/Users/a' })).toBe(
      join('/Users/a/Library/Group Containers', FOLDER),
    );
    expect(appleNotesFolder({ platform: 'linux' })).toBeUndefined();
  });

  test('explains the permission when macOS refuses', () => {
    const path = `/Users/a/Library/Group Containers/${FOLDER}`;
    expect(causeOf({ code: 'EPERM', path })).toContain('Privacy & Security → Full Disk Access');
    expect(causeOf({ code: 'EPERM', path: '/Users/a' })).toBe('There is no permission to read it.');
  });

  test.skipIf(process.platform === 'darwin')('the command says that it takes a Mac', async () => {
    const russet = createCli(tempDir());
    expect(await russet.attempt(['import', '--apple-notes'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--apple-notes works only on a Mac'),
    });
    expect((await russet.attempt(['import'])).stderr).toContain('missing required argument');
  });
});
