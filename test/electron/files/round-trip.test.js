import fc from 'fast-check';
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { readContent, writeContent } from '../../../electron/files/note-file/content.js';
import { prependTitle } from '../../../electron/files/note-file/titles.js';
import { schema } from '../../../shared/richtext/schema.js';
import { hasFile } from '../../support/attachments.js';
import { documents, some, text } from '../../support/documents.js';
import { createClock, DAY, startHost } from '../../support/host.js';
import { tempDir } from '../../support/temp.js';

const NOTE_IDS = ['a1b2c3d4e5f6g7h8', '1234567890123456', '123456789012e345', 'cccccccccccccccc'];
const FILES = new Map(
  ['one', 'two'].map((bytes) => [
    createHash('sha256').update(bytes).digest('hex'),
    Buffer.from(bytes),
  ]),
);

const ODD_NAMES = [
  ...['Plans', 'plans', 'a/b', 'a\\b', '..', '.hidden', 'CON', 'a: b?', 'end.', '_attachments'],
  ...['50% #1 (a)', 'é', '日本語 😀', 'a.md', '"quoted"', 'x'.repeat(100), 'true'],
];
const name = fc.constantFrom(...ODD_NAMES);
const yaml = fc.constantFrom(
  ...['', '', '', 'tags:\n  - one\n', 'id: mine\ncreated: long ago\n', '# comment\na: [1,\n'],
  ...['title: Another\n', 'pinned: maybe\nmode: dark\n', 'text: |\n  a\n\n  ---\n'],
);

const docs = documents({
  hash: fc.constantFrom(...FILES.keys()),
  name: fc.constantFrom('a.png', 'a b (1).png', '50% #é.png'),
  noteId: fc.constantFrom('d'.repeat(16), ...NOTE_IDS),
});
const titled = (title, doc) =>
  schema.node('doc', null, [schema.node('paragraph', null, schema.text(title)), ...doc.children]);
const lines = fc
  .array(fc.oneof(text, fc.constantFrom('\n', '\n\n', '---\n', '```\n')), { maxLength: 5 })
  .map((parts) => parts.join(''));
const content = fc.oneof(
  fc.record({ mode: fc.constant('richtext'), doc: docs }),
  fc.record({
    mode: fc.constant('richtext'),
    doc: fc.tuple(name, docs).map((parts) => titled(...parts)),
  }),
  fc.record({
    mode: fc.constant('richtext'),
    doc: fc.tuple(docs, fc.oneof(name, text)).map((parts) => prependTitle(...parts)),
    isTitleApart: fc.constant(true),
  }),
  fc.record({ mode: fc.constant('text'), text: lines }),
  fc.record({
    mode: fc.constant('sheet'),
    records: fc
      .integer({ min: 1, max: 3 })
      .chain((width) => some(fc.array(lines, { minLength: width, maxLength: width }), 3)),
  }),
);
const note = fc.record({
  content,
  yaml,
  isPinned: fc.boolean(),
  folder: fc.nat(4),
  days: fc.nat(400),
});
const library = fc.record({
  folders: fc.array(fc.record({ name, parent: fc.nat(4) }), {
    maxLength: 4,
  }),
  notes: fc.tuple(...NOTE_IDS.map(() => note)),
});

async function fill(host, clock, { folders, notes }) {
  const folderIds = [];
  for (const { name, parent } of folders)
    folderIds.push(await host.addFolder(name, folderIds[parent]));

  for (const bytes of FILES.values()) await host.attachments.add('file', [bytes]);
  for (const [at, { content, yaml, isPinned, folder, days }] of notes.entries()) {
    const id = NOTE_IDS[at];
    await host.actions.startDraft({ id, folderId: folderIds[folder] ?? null });
    await host.edit(id, (body) => body.write('Draft'));
    await host.list();
    clock.time += days * DAY;
    await host.edit(id, (body) => writeContent(body, { ...content, yaml }));
    await host.actions.pinNotes({ ids: [id], isPinned });
  }
}

async function snapshot(host) {
  const notes = {};
  for (const { id, title, folderId, createdAt, updatedAt, isPinned } of (await host.list()).notes) {
    const { doc, ...rest } = await host.edit(id, readContent);
    // Where a title is written is not part of the note.
    delete rest.isTitleApart;
    notes[id] = { title, folderId, createdAt, updatedAt, isPinned, doc: doc?.toJSON(), ...rest };
  }
  return { notes, folders: await host.actions.listFolders({}) };
}

test('export, then import on an empty machine, gives back the same notes', async () => {
  await fc.assert(
    fc.asyncProperty(library, async (original) => {
      const clock = createClock();
      const [from, to, path] = [startHost({ now: clock.now }), startHost(), tempDir()];
      await fill(from, clock, original);
      const before = await snapshot(from);
      expect(Object.keys(before.notes)).toHaveLength(NOTE_IDS.length);

      expect((await from.fileActions.exportNotes({ path })).skipped).toEqual([]);
      expect(await to.fileActions.importFiles({ paths: [path] })).toMatchObject({
        skipped: [],
      });

      expect(await snapshot(to)).toEqual(before);
      for (const [hash, bytes] of FILES)
        expect(hasFile(to, hash, bytes)).toBe(JSON.stringify(before).includes(hash));
      from.close();
      to.close();
    }),
    { numRuns: 30, endOnFailure: true },
  );
});
