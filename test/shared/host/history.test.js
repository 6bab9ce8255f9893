import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { findVersionsToDrop } from '../../../shared/notes/versions.js';
import { createStoredEntry } from '../../../shared/workspace/content/entry.js';
import { createId } from '../../../shared/workspace/index.js';
import { addDevice, append, shareFolder, startDevice, syncAll } from '../../support/devices.js';
import { createClock, DAY, startHost } from '../../support/host.js';
import { startTestRelay, startWire } from '../../support/relay.js';

const MINUTE = 60_000;
const LONG = 'A sentence that is long enough to be missed. '.repeat(6).trim();

const textOf = (changes, without) =>
  changes.flatMap(({ kind, text }) => (kind === without ? [] : text)).join('');

async function versionsOf(host, id) {
  const versions = [];
  for (const { id: versionId, reason } of await host.actions.listVersions({ id })) {
    const { changes } = await host.actions.readVersion({ id, versionId });
    expect(textOf(changes, 'removed')).toBe(await host.read(id));
    versions.push([reason, textOf(changes, 'added')]);
  }
  return versions;
}

const writeMarkdown = (host, id, text) => host.actions.writeNote({ id, text, format: 'markdown' });

test('a version is kept every ten minutes of editing, dated when the note was like that', async () => {
  const clock = createClock();
  let host = startHost({ now: clock.now });
  const id = await host.add('one');
  await append(host, id, 'two');
  expect(await versionsOf(host, id)).toEqual([]);
  const { updatedAt } = await host.actions.getNote({ id });

  clock.time += 3 * DAY;
  host = host.restart();
  for (const [minutes, word] of [
    [0, 'three'],
    [5, 'four'],
    [6, 'five'],
  ]) {
    clock.time += minutes * MINUTE;
    await append(host, id, word);
  }
  expect(await versionsOf(host, id)).toEqual([
    ['edit', 'one\ntwo\nthree\nfour'],
    ['edit', 'one\ntwo'],
  ]);
  expect((await host.actions.listVersions({ id }))[1].time).toBe(updatedAt);
});

test('one is always kept before a large deletion, a short note’s emptying, or a conversion', async () => {
  const host = startHost();
  const id = await host.add(`A short note about plums\n${LONG}`);
  for (const text of ['A short note about plums', 'A short note about plum', ''])
    await host.actions.writeNote({ id, text });
  await append(host, id, 'rich');
  await host.edit(id, (body) => body.asText());
  expect(await versionsOf(host, id)).toEqual([
    ['conversion', 'rich'],
    ['deletion', 'A short note about plum'],
    ['deletion', `A short note about plums\n${LONG}`],
  ]);
});

test('restoring brings back formatting and mode as a new edit, which can be taken back', async () => {
  const host = startHost();
  const markdown = '# Plan\n\n- [x] **done**\n';
  const id = await host.actions.createNote({ folderId: null, text: markdown, format: 'markdown' });
  await host.edit(id, (body) => body.asText().insert(0, 'Plain '));
  const [{ id: versionId }] = await host.actions.listVersions({ id });
  const read = (each) => host.actions.readNote({ id: each, format: 'markdown' });

  expect(await read(await host.actions.copyVersion({ id, versionId }))).toBe(markdown);
  const replaced = await host.actions.restoreVersion({ id, versionId });
  expect(await read(id)).toBe(markdown);
  await host.actions.restoreVersion({ id, versionId: replaced });
  expect(await host.edit(id, (body) => [body.mode, body.read()])).toEqual([
    'text',
    'Plain Plan\ndone',
  ]);
});

test('a new note that was filled and emptied waits in the trash, and its versions go with it', async () => {
  const [host, id] = [startHost(), createId()];
  await host.actions.startDraft({ id, folderId: null });
  await host.edit(id, (body) => [LONG, ''].forEach(body.write));
  expect([await host.actions.countNotes({}), await versionsOf(host, id)]).toEqual([
    { all: 0, trash: 1 },
    [['deletion', LONG]],
  ]);
  await host.actions.eraseNotes({ ids: [id] });
  expect(await host.actions.listVersions({ id })).toEqual([]);
});

async function startPair(text, options) {
  const relay = await startTestRelay();
  const [a, wire] = [await startDevice(relay), await startWire(relay)];
  const id = await a.add(text);
  return { a, id, wire, b: await addDevice(a, { via: wire, host: startHost(options) }) };
}

test.each([
  ['clears it', 'Title\n', 'Title\n typed'],
  ['puts it in a list', 'Title\n\n- line\n', 'Title\nline typed'],
  ['joins it to the one before', 'Title line\n', 'Title line typed'],
])('typing in a paragraph while another device %s needs no rescue', async (_, change, merged) => {
  const { a, b, id, wire } = await startPair('Title\nline');
  wire.cut();
  await b.actions.writeNote({ id, text: 'Title\nline typed' });
  await writeMarkdown(a, id, change);
  await a.actions.syncNow({});
  wire.mend();
  await syncAll(b, a);
  expect([await a.read(id), await b.read(id)]).toEqual([merged, merged]);
  expect(await versionsOf(b, id)).toEqual([['edit', 'Title\nline']]);
  expect(b.notices.list()).toEqual([]);
});

test('a change that its maker saw in full is no overwrite, and long-offline edits get a version', async () => {
  const clock = createClock(Date.now());
  const { a, b, id, wire } = await startPair('Title\nline', { now: clock.now });
  await writeMarkdown(a, id, 'Title\n\n- line\n');
  await syncAll(a, b);
  wire.cut();
  await append(b, id, 'offline');
  await a.actions.writeNote({ id, text: 'Title!\nline' });
  await a.actions.syncNow({});
  clock.time += 2 * MINUTE;
  wire.mend();
  await syncAll(b, a);
  expect(await versionsOf(b, id)).toEqual([
    ['merge', 'Title\nline\noffline'],
    ['edit', 'Title\nline'],
  ]);
});

test('a change from elsewhere that hides the text without deleting it gets a version', async () => {
  const host = startHost();
  const key = { space: 'personal', doc: await host.add('Short') };
  const { db, log } = host.storage;
  const theirs = log.stored(key);
  const before = Y.encodeStateVector(theirs);
  theirs.getArray('timeline').push([createStoredEntry('blank', 'text')]);
  db.transaction(() => log.receive(key, [Y.encodeStateAsUpdate(theirs, before)]));
  expect(await host.read(key.doc)).toBe('');
  expect(await versionsOf(host, key.doc)).toEqual([['conversion', 'Short']]);
});

test('versions follow a note into a shared folder, and leave with a guest', async () => {
  const a = await startDevice(await startTestRelay());
  const folder = await a.addFolder('Trip');
  const id = await a.add(`Route\n${LONG}`, folder);
  await a.actions.writeNote({ id, text: 'Route' });
  const { id: shareId, link } = await shareFolder(a, folder);
  const guest = startHost();
  await guest.actions.joinInvite({ link });
  await guest.actions.syncNow({});
  expect([(await versionsOf(a, id)).length, await versionsOf(guest, id)]).toEqual([1, []]);
  await append(guest, id, 'edit');
  expect(await versionsOf(guest, id)).toEqual([['edit', 'Route']]);
  await guest.actions.leaveShare({ id: shareId });
  expect(await guest.actions.listVersions({ id })).toEqual([]);
});

test('versions thin with age, but not those that hold overwritten words', () => {
  const now = 1000 * DAY;
  const versions = Array.from({ length: 365 * 24 * 2 }, (_, id) => ({
    id,
    time: now - id * 30 * MINUTE,
    reason: 'edit',
  }));
  Object.assign(versions[500], { reason: 'deletion' });
  Object.assign(versions[9001], { reason: 'overwrite' });
  const dropped = new Set(findVersionsToDrop(versions, now));
  const kept = (from, to) =>
    versions.filter(
      ({ id, time }) => !dropped.has(id) && now - time >= from * DAY && now - time < to * DAY,
    ).length;
  expect([kept(0, 1), kept(2, 3), kept(20, 30), kept(100, 170)]).toEqual([48, 24, 10, 10]);
  expect([dropped.has(500), dropped.has(9001)]).toEqual([false, false]);
});

test('a version that is restored or copied brings its properties', async () => {
  const host = startHost();
  const id = await host.add('Film');
  await writeMarkdown(host, id, '---\nyear: 1982\n---\n\nFilm\n');
  await host.actions.convertNote({ id, mode: 'text' });
  const [{ id: versionId }] = await host.actions.listVersions({ id });
  await writeMarkdown(host, id, '---\nyear: 2017\n---\n\nFilm\n');
  const copyId = await host.actions.copyVersion({ id, versionId });
  await host.actions.restoreVersion({ id, versionId });
  for (const each of [id, copyId])
    expect(await host.actions.readNote({ id: each, format: 'markdown' })).toContain('year: 1982');
});

test('a version’s changes include its properties, and properties alone are worth a version', async () => {
  const clock = createClock();
  const host = startHost({ now: clock.now });
  const id = await host.actions.createNote({ text: '---\nyear: 1982\n---\n', format: 'markdown' });
  clock.time += DAY;
  await writeMarkdown(host, id, '---\nyear: 2017\n---\n\nFilm\n');
  const [{ id: versionId }] = await host.actions.listVersions({ id });
  const { changes } = await host.actions.readVersion({ id, versionId });
  expect([textOf(changes, 'added').trim(), textOf(changes, 'removed')]).toEqual([
    'year: 1982',
    'year: 2017\n\nFilm',
  ]);
});
