// Both promises, checked against the last release's own code from the repository's history: what it
// stored opens whole, and what was written against it goes on working.
import { randomBytes } from 'node:crypto';
import { describe, expect, onTestFinished, test } from 'vitest';
import { allActions } from '../../electron/cli/calls.js';
import { OFFERED } from '../../electron/cli/mcp-tools.js';
import * as library from '../../shared/workspace/public-api.js';
import { attach, hasFile } from '../support/attachments.js';
import { addDevice, append, join, shareFolder, syncAll } from '../support/devices.js';
import { startHost } from '../support/host.js';
import { startTestRelay } from '../support/relay.js';
import { importReleased, startReleasedHost } from '../support/release.js';
import { describeFolder } from '../support/stored.js';
import { tempDir } from '../support/temp.js';

const MARKDOWN = `# Orchard #trees

- [x] **prune** the pears
- [ ] graft \`Ashmead\`

| Tree | Rows |
| ---- | ---- |
| 林檎 | 4    |
`;

async function startReleasedRelay() {
  const { startRelay } = await importReleased('relay/server.ts');
  const dataDir = tempDir();
  const relay = await startRelay({ dataDir, port: 0 });
  onTestFinished(relay.close);
  return { ...relay, dataDir, token: relay.accessToken };
}

/** Gives a host one of most things, and returns some of their ids. */
async function fill(host, { url, token }) {
  await host.actions.setRelay({ url, token });
  const folderId = await host.addFolder('Garden');
  const id = await host.actions.createNote({ text: MARKDOWN, format: 'markdown', folderId });
  const bytes = randomBytes(300_000);
  const hash = await attach(host, id, bytes);
  await host.actions.pinNotes({ ids: [id], isPinned: true });
  // Long enough to travel in parts.
  const longId = await host.add(`Long\n${randomBytes(200_000).toString('hex')}`);
  await host.actions.convertNote({ id: longId, mode: 'text' });
  await host.actions.trashNotes({ ids: [await host.add('Old list')] });
  const share = await shareFolder(host, folderId);
  return { id, longId, hash, bytes, link: share.link };
}

const markdownOf = (host, id) => host.actions.readNote({ id, format: 'markdown' });

describe('what the release stored', () => {
  test('a data folder opens whole, and sends what was still unsent', async () => {
    const released = await startReleasedHost();
    const { id, link } = await fill(released, await startTestRelay());
    const expected = await describeFolder(released);
    released.close();
    const offline = await startReleasedHost({ dataDir: released.dataDir });
    await append(offline, id, 'typed offline');
    offline.close();
    const today = startHost({ dataDir: released.dataDir });

    const found = await describeFolder(today);
    const others = ({ notes }) => notes.filter((note) => note.id !== id);
    expect(found.folders).toEqual(expected.folders);
    expect(others(found)).toEqual(others(expected));
    const before = expected.notes.find((note) => note.id === id);
    expect(found.notes.find((note) => note.id === id)).toMatchObject({
      markdown: `${before.markdown}\ntyped offline\n`,
      files: before.files,
      isPinned: true,
    });
    await today.actions.syncNow({});
    expect(await markdownOf(await join(link), id)).toContain('typed offline');
  });

  test('a relay’s database opens whole', async () => {
    const relay = await startReleasedRelay();
    const released = await startReleasedHost();
    const { id, hash, bytes, link } = await fill(released, relay);
    const markdown = await markdownOf(released, id);
    released.close();
    await relay.close();

    await startTestRelay({ dataDir: relay.dataDir, port: relay.port });
    const guest = await join(link);
    expect(await markdownOf(guest, id)).toBe(markdown);
    expect(hasFile(guest, hash, bytes)).toBe(true);
  });
});

const HOSTS = { 'the release': startReleasedHost, today: startHost };
const RELAYS = { 'the release': startReleasedRelay, today: startTestRelay };

describe.each(Object.keys(RELAYS))('through the relay of %s', (relayName) => {
  test.each([
    ['the release', 'today'],
    ['today', 'the release'],
  ])('an owner on %s syncs with a device and a guest on %s', async (ownerName, otherName) => {
    const owner = await HOSTS[ownerName]();
    const { id, longId, hash, bytes, link } = await fill(owner, await RELAYS[relayName]());
    const device = await addDevice(owner, { host: await HOSTS[otherName]() });
    const guest = await join(link, await HOSTS[otherName]());

    expect((await device.read(longId)) === (await owner.read(longId))).toBe(true);
    expect(await device.titles({ scope: 'trash' })).toEqual(['Old list']);
    expect(await guest.titles()).toEqual(['Orchard #trees']);

    const hosts = [owner, device, guest];
    for (const [number, host] of hosts.entries()) await append(host, id, `writer ${number}`);
    await syncAll(...hosts);
    for (const host of hosts) {
      const markdown = await markdownOf(host, id);
      expect(markdown).toContain('- [x] **prune** the pears');
      expect(markdown.match(/writer \d/g).sort()).toEqual(['writer 0', 'writer 1', 'writer 2']);
      expect(hasFile(host, hash, bytes)).toBe(true);
    }
  });
});

describe('what was written against the release', () => {
  test('every exported function, action and MCP tool is still there', async () => {
    const exported = await importReleased('shared/workspace/library.ts');
    const calls = await importReleased('electron/cli/calls.ts');
    const tools = await importReleased('electron/cli/mcp-tools.ts');
    expect(Object.keys(library)).toEqual(expect.arrayContaining(Object.keys(exported)));
    expect(Object.keys(allActions)).toEqual(expect.arrayContaining(Object.keys(calls.allActions)));
    expect(OFFERED).toEqual(expect.arrayContaining(tools.OFFERED));
  });

  test('every SQL view gives the same rows', async () => {
    const released = await startReleasedHost();
    await fill(released, await startTestRelay());
    await released.whenIndexed();
    const views = released.storage.db.column("SELECT name FROM sqlite_schema WHERE type = 'view'");
    // A view has no order of its own.
    const readViews = ({ storage }) =>
      views.map((view) => storage.db.all(`SELECT * FROM ${view} ORDER BY 1, 2`));
    const expected = readViews(released);
    released.close();

    const today = startHost({ dataDir: released.dataDir });
    await today.whenIndexed();
    expect(views).toContain('notes');
    expect(readViews(today)).toMatchObject(expected);
  });
});
