import { expect, test } from 'vitest';
import { isKeepNote, readKeep } from '../../../electron/files/import/formats/keep.js';
import { readWith, samplesIn, sourceOf } from '../../support/sources.js';

const fileOf = (note, options) =>
  sourceOf('a.json', JSON.stringify({ userEditedTimestampUsec: 2e15, ...note }), options);

test('a note keeps its title, lines, ticks, links, labels, dates and state', async () => {
  const note = {
    ...{ title: 'Two\nlines', textContent: '<b>one</b>\r\ntwo', createdTimestampUsec: 1e15 },
    ...{ isPinned: true, isTrashed: true, isArchived: true, labels: [{ name: 'to do' }, null] },
    listContent: [{ text: 'milk', isChecked: true }, { text: 'eggs' }],
    annotations: [{ url: 'https://example.com/', title: 'Example' }, { url: 'javascript:x' }],
  };
  const { notes } = await readWith(readKeep, fileOf(note, { folders: ['Keep'] }));
  expect(notes).toMatchObject([
    {
      folders: ['Keep', 'Archive'],
      isPinned: true,
      isTrashed: true,
      createdAt: 1e12,
      updatedAt: 2e12,
    },
  ]);
  expect(notes[0].doc.child(1).textContent).toBe('<b>one</b>');
  expect(notes[0].markdown).toMatch(/^# Two lines\n/);
  expect(notes[0].markdown).toContain(
    'two\n\n- [x] milk\n- [ ] eggs\n\n[Example](https://example.com/)\n\njavascript:x\n\n#to-do',
  );
});

test('formatting is taken only from HTML that has all of the text', async () => {
  const files = ['a b', 'a b c'].map((textContent) =>
    fileOf({ textContent, textContentHtml: '<p>a <span style="font-weight:700">b</span></p>' }),
  );
  const { notes } = await readWith(readKeep, files);
  expect(notes.map(({ markdown }) => markdown)).toEqual(['a **b**', 'a b c']);
});

test('attachments are found under Takeout’s other extension, and missing ones are named', async () => {
  const attachments = ['a.jpeg', 'b.3gp', 'c.png'].map((filePath) => ({ filePath }));
  const beside = { 'a.jpg': 'A', 'b.3gp': 'B' };
  const { notes, warnings } = await readWith(readKeep, fileOf({ attachments }, { beside }));
  expect(notes[0].markdown).toBe('![](a.jpg)\n\n[b.3gp](b.3gp)\n\nc.png');
  expect(notes[0].files.map(({ bytes }) => String(bytes))).toEqual(['A', 'B']);
  expect(warnings).toEqual(['a.json: The attachment c.png is missing.']);
});

test('equal notes get their own ids, and the same ones in each import', async () => {
  const idsOf = async (...all) =>
    (
      await readWith(
        readKeep,
        all.map((note) => fileOf(note)),
      )
    ).notes.map(({ id }) => id);
  const ids = await idsOf({}, {}, { title: 'Edited' });
  expect(new Set(ids).size).toBe(3);
  expect(await idsOf({ title: 'Edited', isPinned: true }, {})).toEqual([ids[2], ids[0]]);
});

test('other JSON is not a note, and a damaged note says so', async () => {
  for (const text of ['{"title":"x"}', '[{"userEditedTimestampUsec":1}]', ''])
    expect(isKeepNote(text)).toBe(false);
  const cut = '{"isTrashed":false,"textContent":"Hal';
  expect(isKeepNote(cut)).toBe(true);
  await expect(readWith(readKeep, sourceOf('a.json', cut))).rejects.toThrow('not valid JSON');
  await expect(readWith(readKeep, sourceOf('a.json', 'null'))).rejects.toThrow('not a Google Keep');
});

test('a real Takeout arrives whole', async (context) => {
  const files = samplesIn('keep', '.json', context);
  const { notes, skipped } = await readWith(readKeep, files);
  expect([notes.length, skipped]).toEqual([files.length, []]);
  expect(notes.find(({ isPinned }) => isPinned).markdown).toMatch(/^# Pinned text note/);
});
