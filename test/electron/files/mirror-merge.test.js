import fc from 'fast-check';
import * as fs from 'node:fs';
import { inflateRawSync } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import * as Y from 'yjs';
import { applyAll, emptyDoc } from '../../../shared/workspace/yjs/updates.js';
import { parseMarkdown } from '../../../shared/richtext/markdown/index.js';
import { createContentHandle } from '../../../shared/workspace/index.js';
import { addDevice, eventually, shareFolder, startDevice, syncAll } from '../../support/devices.js';
import { startHost } from '../../support/host.js';
import { createMirrored, typeBefore } from '../../support/mirror.js';
import { startTestRelay } from '../../support/relay.js';
import { tempDir } from '../../support/temp.js';

// The real calls, with a way to act between two steps of a write.
const steps = vi.hoisted(() => ({ onStep: undefined }));
vi.mock('node:fs', async (importOriginal) => {
  const real = await importOriginal();
  const observed =
    (name) =>
    (path, ...rest) => {
      const isOwn = String(path).includes('.russet-');
      if (isOwn) steps.onStep?.(`before ${name}`);
      real[name](path, ...rest);
      if (isOwn) steps.onStep?.(`after ${name}`);
    };
  return { ...real, renameSync: observed('renameSync'), writeFileSync: observed('writeFileSync') };
});

function onceAt(step, act) {
  steps.onStep = (name) => {
    if (name !== step) return;
    steps.onStep = undefined;
    act();
  };
}

async function mirrorOf(markdown) {
  const m = createMirrored();
  const id = await m.add(markdown);
  await m.sync();
  return { m, id };
}

function versionsOf({ storage }, id) {
  return storage.db
    .column('SELECT state FROM versions WHERE doc = ?', id)
    .map((state) =>
      createContentHandle(applyAll(emptyDoc(id), [new Uint8Array(inflateRawSync(state))])).read(),
    );
}

describe('an outside edit', () => {
  it('merges with typing in the same paragraph', async () => {
    const { m, id } = await mirrorOf('Note\n\none two three four');
    await typeBefore(m.host, id, 'three', 'app ');
    m.change('Note.md', 'one two three four', 'New\n\nzero one **two** three four five');
    await m.sync();
    expect(m.read('Note.md')).toContain('New\n\nzero one **two** app three four five\n');
  });

  it('keeps words typed in a block that the other side removed', async () => {
    const { m, id } = await mirrorOf('Note\n\nfirst\n\nmiddle\n\nsecond');
    await typeBefore(m.host, id, 'first', 'app');
    await m.reshape(id, (blocks) => blocks.pop());
    m.change('Note.md', /first[^]*/, 'middle\n\nsecond file\n');
    await m.sync();
    expect(await m.host.read(id)).toBe('Note\napp\nmiddle\n file');
  });

  it('keeps column widths, and blocks in cells that it did not touch', async () => {
    const { m, id } = await mirrorOf('Note\n\n| a | b |\n| - | - |\n| c | d |');
    const list = parseMarkdown('- x\n- y').child(0).toJSON();
    await m.reshape(id, ([, { content: rows }]) => {
      for (const row of rows) row.content[0].attrs.colwidth = [120];
      rows[1].content[1].content.push(list);
    });
    await m.sync();
    m.change('Note.md', '| c |', '| c edited |');
    m.change('Note.md', 'Note\n', 'Note\n\nAbove\n');
    expect(await m.sync()).toMatchObject({ updated: 1, written: 0 });
    const [first, second] = (await m.docOf(id)).child(2).child(1).children;
    expect([first.textContent, first.attrs.colwidth]).toEqual(['c edited', [120]]);
    expect(second.child(1).toJSON()).toEqual(list);
    m.change('Note.md', '- y', '- z');
    await m.sync();
    expect((await m.docOf(id)).child(2).child(1).child(1).textContent).toBe('d\n- x\n- z');
  });

  it('merges into plain text and sheets', async () => {
    const m = createMirrored();
    const [text, sheet] = [await m.host.add('Text\n*a* b'), await m.host.add('x,y\n1,2')];
    await m.host.edit(text, (body) => body.asText());
    await m.host.edit(sheet, (body) => body.asSheet());
    await m.sync();
    await m.host.edit(text, (body) => body.write('Text\n*a* app b'));
    await m.host.edit(sheet, (body) => body.write('x,y\napp,2'));
    m.change('Text.md', '*a* b', 'file *a* b');
    m.change(m.files()[1], '1,2', '1,file');
    await m.sync();
    expect(await m.host.read(text)).toBe('Text\nfile *a* app b');
    expect(await m.host.read(sheet)).toBe('x,y\napp,file');
  });

  it('is left in its file when the note is from a newer version', async () => {
    const { m, id } = await mirrorOf('Note');
    await m.host.edit(id, (body) => {
      const block = new Y.XmlElement('hologram');
      block.insert(0, [new Y.XmlText('Future')]);
      body.asRichText().push([block]);
    });
    await m.sync();
    m.change('Note.md', 'Note\n', 'Note edited\n');
    const { warnings } = await m.sync();
    expect(warnings).toMatchObject([
      { path: 'Note.md', message: expect.stringContaining('newer version'), isFailure: true },
    ]);
    expect(m.read('Note.md')).toContain('edited');
    expect(await m.host.edit(id, (body) => body.asRichText().toString())).toContain('hologram');
  });

  it('from a stale editor leaves a warning, and a version with the words in between', async () => {
    const { m, id } = await mirrorOf('Note');
    const stale = m.read('Note.md');
    await m.host.actions.appendToNote({ id, text: 'between' });
    await m.sync();
    m.write('Note.md', `${stale}\nlate\n`);
    expect((await m.sync()).warnings[0].message).toContain('Version History');
    expect(versionsOf(m.host, id)).toContain('Note\nbetween');
  });

  it('that lands during a write is not replaced', async () => {
    const { m, id } = await mirrorOf('Note\n\nend');
    await typeBefore(m.host, id, 'end', 'app ');
    onceAt('after writeFileSync', () => m.change('Note.md', 'end', 'end file'));
    await m.sync();
    expect(m.read('Note.md')).toContain('app end file');
  });
});

describe.each(['after writeFileSync', 'before renameSync', 'after renameSync'])(
  'a crash %s',
  (step) => {
    /** Syncs, and returns the notes and the folder as a kill at that step would have left them. */
    async function crash(m) {
      const [dataDir, copy] = [tempDir(), tempDir()];
      onceAt(step, () => {
        for (const name of ['russet.db', 'russet.db-wal'])
          fs.copyFileSync(`${m.host.dataDir}/${name}`, `${dataDir}/${name}`);
        fs.cpSync(m.root, copy, { recursive: true });
      });
      await m.sync();
      m.host.close();
      fs.rmSync(m.root, { recursive: true });
      fs.cpSync(copy, m.root, { recursive: true });
      return createMirrored(startHost({ dataDir }), m.root);
    }

    it('neither loses nor doubles an edit, even if the file is edited again', async () => {
      const { m, id } = await mirrorOf('Note\n\nmiddle end');
      await typeBefore(m.host, id, 'middle', 'app ');
      m.change('Note.md', 'end', 'file end');
      const after = await crash(m);
      after.change('Note.md', 'end', 'end later');
      await after.sync();
      expect(await after.host.read(id)).toBe('Note\napp middle file end later');
      expect(fs.readdirSync(m.root)).toEqual(['Note.md']);
    });

    it('makes one note of a new file', async () => {
      const m = createMirrored();
      m.write('New.md', 'words');
      const after = await crash(m);
      await after.sync();
      expect(await after.host.titles()).toEqual(['New']);
      expect(await after.host.read(after.idIn('New.md'))).toBe('New\nwords');
    });
  },
);

describe('with a relay', () => {
  it('merges an edit from another device, in a note that has since been shared', async () => {
    const m = createMirrored(await startDevice(await startTestRelay()));
    const folder = await m.host.addFolder('Team');
    const id = await m.add('Note\n\none two', folder);
    await m.add('Private');
    const other = await addDevice(m.host);
    await m.sync();
    const share = await shareFolder(m.host, folder);
    await syncAll(m.host, other);
    await typeBefore(other, id, 'two', 'remote ');
    m.change('Team/Note.md', 'one two', 'file one two');
    await m.watch();
    await syncAll(m.host, other);
    await eventually(() => m.read('Team/Note.md')).toContain('file one remote two');
    expect(await other.read(id)).toBe('Note\nfile one remote two');

    await m.host.mirror.setFolder(null);
    m.move('Private.md', 'Team/Private.md');
    m.move('Team/Note.md', 'Note.md');
    const { warnings } = await m.sync();
    expect(warnings.map(({ message }) => /shared/.test(message))).toEqual([true, true]);
    expect(m.files()).toEqual(['Private.md', 'Team/Note.md']);
    m.remove('Team');
    await m.sync();
    expect(m.host.folders()).toMatchObject([{ id: share.id, name: 'Team' }]);
  });
});

describe('any edits', () => {
  const START = 'Note\n\nalpha beta gamma\n\n- delta epsilon\n- zeta\n\n> iota kappa';
  const SHAPES = [
    ' $ ',
    ' **$** ',
    '\n\n$ ',
    '\n\n- $ ',
    '\n\n## $ ',
    '\n\n> $ ',
    ' $\\\n',
    ' `$` ',
  ];
  const step = fc.record({
    side: fc.constantFrom('app', 'app', 'file', 'file', 'join', 'wrap', 'sync'),
    place: fc.nat(1000),
    shape: fc.constantFrom(...SHAPES),
  });

  it('keep every word typed on either side, and end with the file and note alike', async () => {
    const m = createMirrored();
    const property = fc.asyncProperty(
      fc.array(step, { minLength: 4, maxLength: 16 }),
      async (all) => {
        const id = await m.add(START);
        await m.sync();
        const words = START.match(/\w+/g);
        for (const [at, { side, place, shape }] of all.entries()) {
          const word = `w${at}x`;
          const [head, body] = m.read('Note.md').split(/(?<=\nNote\n\n)/);
          const pick = (found) => found[place % found.length];
          const splice = (pattern, text) => {
            const spot = pick([...body.matchAll(pattern)]);
            if (spot)
              m.write(
                'Note.md',
                head + body.slice(0, spot.index) + text + body.slice(spot.index + spot[0].length),
              );
            return spot;
          };
          if (side === 'sync') await m.sync();
          else if (side === 'join') splice(/(?<=\w)\n\n(?:[-#>]+ )?(?=\w)/g, ' ');
          else if (side === 'wrap') splice(/(?<=\n\n)(?=\w)/g, '- ');
          else if (side === 'file') {
            if (splice(/(?<=\w) (?=\w)|(?<=\w)$/gm, shape.replace('$', word))) words.push(word);
          } else {
            const before = pick((await m.host.read(id)).match(/\w{3,}/g).slice(1));
            await typeBefore(m.host, id, before, ` ${word} `);
            words.push(word);
          }
        }
        await m.sync();
        const text = await m.host.read(id);
        expect(words.filter((word) => text.split(word).length === 1)).toEqual([]);
        const inFile = parseMarkdown(m.read('Note.md').replace(/^[^]*?\n---\n/, ''));
        expect(inFile.toJSON()).toEqual((await m.docOf(id)).toJSON());
        expect(text.match(/\w+/g).sort()).toEqual(words.sort());
      },
    );
    await fc.assert(
      property.afterEach(async () => {
        await m.host.actions.trashNotes({ ids: (await m.host.list()).notes.map(({ id }) => id) });
        await m.sync();
      }),
      { numRuns: 30 },
    );
  });
});
