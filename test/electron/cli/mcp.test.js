import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { allActions, callsOn } from '../../../electron/cli/calls.js';
import { connectLocalSocket, serveLocalSocket } from '../../../electron/cli/local-socket.js';
import { LEFT_OUT, OFFERED } from '../../../electron/cli/mcp-tools.js';
import { whenFree } from '../../../electron/cli/owner.js';
import { createCli } from '../../support/cli.js';
import { startHost } from '../../support/host.js';
import { connectMcp } from '../../support/mcp.js';
import { tempDir } from '../../support/temp.js';

/** Owns the data folder and answers on its socket, as the app does. */
async function startApp(dataDir, serve = callsOn) {
  const host = await whenFree(async () => startHost({ dataDir }));
  const stop = await serveLocalSocket(dataDir, serve(host));
  onTestFinished(stop);
  return { ...host, quit: () => (stop(), host.close()) };
}

test('every action is either offered and documented, or left out', () => {
  expect([...OFFERED, ...LEFT_OUT].sort()).toEqual(Object.keys(allActions).sort());
  const docs = readFileSync('docs/cli.md', 'utf8');
  expect(OFFERED.filter((name) => !docs.includes(`\`${name}\``))).toEqual([]);
});

test('with the app closed, each common task is one call', async () => {
  const mcp = await connectMcp(tempDir());
  const tools = Object.fromEntries(mcp.tools.map((tool) => [tool.name, tool]));
  expect(Object.keys(tools)).toEqual(OFFERED);
  expect(tools.createNote).toMatchObject({
    description: allActions.createNote.description,
    inputSchema: { required: ['text'], properties: { format: { default: 'markdown' } } },
    annotations: { readOnlyHint: false, destructiveHint: false, openWorldHint: false },
  });
  expect(tools.writeNote.annotations.destructiveHint).toBe(true);

  const folderId = await mcp.text('createFolder', { name: 'Home' });
  const id = await mcp.text('createNote', { text: '# Shopping\n\n- [ ] **milk**', folderId });
  await mcp.text('appendToNote', { id, text: '- [x] crème' });
  const markdown = '# Shopping\n\n- [ ] **milk**\n- [x] crème\n';
  const [read, plain, found, listed, saved] = await Promise.all([
    mcp.text('readNote', { id }),
    mcp.text('readNote', { id, format: 'text' }),
    mcp.json('searchNotes', { query: 'CREME' }),
    mcp.json('listNotes'),
    mcp.text('saveSmartFolder', { name: 'To do', hasOpenItems: true }),
  ]);
  expect([read, plain]).toEqual([markdown, 'Shopping\nmilk\ncrème']);
  expect(found).toMatchObject({ total: 1, notes: [{ id, snippet: 'crème' }] });
  expect(listed.notes).toMatchObject([{ id, title: 'Shopping', folderId }]);
  expect((await mcp.json('listNotes', { query: { scope: `?${saved}` } })).total).toBe(1);
  const versionId = await mcp.json('convertNote', { id, mode: 'text' });
  expect(await mcp.text('readNote', { id, versionId })).toBe(markdown);

  for (const [name, input, cause] of [
    ['readNote', { id: 'a'.repeat(16) }, 'There is no note with the id'],
    ['createNote', { text: 5 }, 'text must be a string'],
    ['createNote', { text: 'x'.repeat(11e6) }, 'text must be at most'],
    ['createNote', { text: 'x', folder: 'Home' }, 'has no input "folder"'],
    ['listNotes', { query: { folderId } }, 'has no input "folderId"'],
    ['saveSmartFolder', { name: 'x'.repeat(300) }, 'name must be at most'],
    ['inviteDevice', {}, 'There is no tool named inviteDevice'],
  ])
    expect(await mcp.error(name, input)).toContain(cause);
});

test('--read-only offers and allows only queries, and makes no data folder', async () => {
  const [dataDir, path] = [join(tempDir(), 'notes'), tempDir()];
  const mcp = await connectMcp(dataDir, '--read-only');
  expect(mcp.tools.map(({ name }) => name)).toEqual(
    OFFERED.filter((name) => allActions[name].kind === 'query'),
  );
  expect(await mcp.error('listNotes')).toContain('There are no notes in');
  expect(existsSync(dataDir)).toBe(false);

  const id = await createCli(dataDir)(['new'], 'Kept');
  const before = readFileSync(join(dataDir, 'russet.db'));
  expect(await mcp.error('writeNote', { id, text: 'Lost' })).toContain('--read-only');
  expect(await mcp.error('exportNotes', { path })).toContain('--read-only');
  expect(await mcp.text('readNote', { id })).toBe('Kept\n');
  expect(readdirSync(path)).toEqual([]);
  expect(readFileSync(join(dataDir, 'russet.db')).equals(before)).toBe(true);
});

test('calls made side by side, as the app starts and quits, are each carried out once', async () => {
  const dataDir = tempDir();
  const mcp = await connectMcp(dataDir);
  const id = await mcp.text('createNote', { text: 'Log' });
  const lines = [];
  const append = (text) => (lines.push(text), mcp.text('appendToNote', { id, text }));
  const burst = (name) => Promise.all([1, 2, 3, 4].map((n) => append(`${name} ${n}`)));

  await burst('closed');
  const [app] = await Promise.all([startApp(dataDir), burst('starting')]);
  await burst('running');
  expect(await app.read(id)).toContain('running 4');
  const quitting = burst('quitting');
  app.quit();
  await quitting;
  const written = await createCli(dataDir)(['cat', id, '--text']);
  expect(written.split('\n').sort()).toEqual(['Log', ...lines].sort());
});

test('if the app quits during a call, a query is repeated and a change is not', async () => {
  const dataDir = tempDir();
  const mcp = await connectMcp(dataDir);
  async function quitAfterNextCall() {
    const app = await startApp(dataDir, (host) => async (name, input) => {
      await callsOn(host)(name, input);
      app.quit();
    });
  }
  await quitAfterNextCall();
  const idle = await connectLocalSocket(dataDir);
  expect(await mcp.error('createNote', { text: 'Once' })).toContain('may or may not');
  await expect(idle.call('countNotes', {})).rejects.toMatchObject({ mayHaveRun: false });
  await quitAfterNextCall();
  expect(await mcp.json('countNotes')).toMatchObject({ all: 1 });
});

test('it answers what it was asked, then ends with its input', async () => {
  const params = { name: 'countNotes' };
  const request = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'tools/call', params });
  const { code, stdout, stderr } = await createCli().attempt(['mcp'], `nonsense\n${request}\n`);
  expect([code, JSON.parse(stdout).result.content[0].text]).toEqual([0, '{"all":0,"trash":0}']);
  expect(stderr).toContain('JSON');
});
