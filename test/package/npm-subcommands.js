import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { see } from '../support/app.js';
import { tempDir } from '../support/temp.js';
import { createCommand, printed } from './npm-install.js';
import { openWindow, placeElectron } from './npm-window.js';

/** Uses each subcommand that `--help` lists, in an order where each builds on the last. */
export async function useEverySubcommand(bin) {
  const russet = createCommand(bin, { RUSSET_ELECTRON: placeElectron(tempDir(), 'chosen') });
  const guest = createCommand(bin);
  const json = async (args, input) => JSON.parse(await russet([...args, '--json'], input));
  const read = (path) => readFileSync(join(russet.cwd, path), 'utf8');
  let id, relayUrl, link;

  const uses = {
    new: async () => expect((id = await russet(['new'], '# Pears'))).toMatch(/^\w{16}$/),
    write: async () => expect((await json(['write', id], '# Apples')).title).toBe('Apples'),
    append: async () => expect((await json(['append', id], '#crisp')).tags).toEqual(['crisp']),
    cat: async () => expect(await russet(['cat', id, '--text'])).toBe('Apples\n#crisp'),
    mkdir: async () => expect((await json(['mkdir', 'Fruit'])).id).toMatch(/^\w{16}$/),
    mv: async () => expect((await json(['mv', id, 'Fruit'])).folder).toBe('Fruit'),
    pin: async () => expect((await json(['pin', id])).isPinned).toBe(true),
    unpin: async () => expect((await json(['unpin', id])).isPinned).toBe(false),
    async rm() {
      await russet(['rm', id]);
      expect(await json(['ls', '--trash'])).toMatchObject([{ id }]);
    },
    restore: async () => expect((await json(['restore', id])).id).toBe(id),
    ls: async () => expect(await json(['ls', 'Fruit'])).toMatchObject([{ id }]),
    search: async () => expect(await json(['search', 'risp'])).toMatchObject([{ id }]),
    async lock() {
      writeFileSync(join(russet.cwd, 'old'), 'correct horse');
      expect((await json(['lock', id, '--password-file', 'old'])).isLocked).toBe(true);
    },
    async password() {
      writeFileSync(join(russet.cwd, 'new'), 'battery staple');
      await russet(['password', '--password-file', 'old', '--new-password-file', 'new']);
    },
    async unlock() {
      await russet(['unlock', id, '--password-file', 'new']);
      expect(await russet(['cat', id])).toContain('crisp');
    },
    async import() {
      writeFileSync(join(russet.cwd, 'Plums.md'), '# Plums\n\nripe');
      expect(await json(['import', 'Plums.md'])).toMatchObject({ imported: 1 });
    },
    async export() {
      await russet(['export', 'exported']);
      expect(read('exported/Plums.md')).toContain('ripe');
    },
    async mirror() {
      await russet(['mirror', 'mirrored', '--once']);
      expect(read('mirrored/Fruit/Apples.md')).toContain('crisp');
    },
    doctor: async () => expect(await russet(['doctor'])).toContain('The database is sound.'),
    async mcp() {
      const server = russet.start(['mcp']);
      const params = { name: 'readNote', arguments: { id } };
      const request = { jsonrpc: '2.0', id: 1, method: 'tools/call', params };
      server.child.stdin.write(`${JSON.stringify(request)}\n`);
      await printed(server, /Apples.*crisp/);
      server.child.stdin.end();
      expect((await server.done).code).toBe(0);
    },
    async relay() {
      const relay = createCommand(bin).start([
        'relay',
        '--port',
        '0',
        '--token',
        'a-test-token-123',
      ]);
      relayUrl = await printed(relay, /Listening on (\S+)\n/);
      const page = await fetch(relayUrl.replace('ws', 'http'), {
        headers: { accept: 'text/html' },
      });
      expect(await page.text()).toContain('<title>Russet</title>');
    },
    sync: () => russet(['sync', '--relay', relayUrl, '--token', 'a-test-token-123']),
    invite: async () => expect((link = await russet(['invite', 'Fruit']))).toMatch(/^russet:/),
    'recovery-key': async () => expect(await russet(['recovery-key'])).toMatch(/^(\w{5}-){12}/),
    async join() {
      await guest(['join', link, '--yes']);
      expect(await guest(['cat', 'Apples'])).toContain('crisp');
    },
    async open() {
      const app = await openWindow(russet, ['open', `russet://note/${id}`]);
      await see(app.editor).toContainText('crisp');
      await app.page.getByRole('button', { name: 'New Note', exact: true }).click();
      await app.page.keyboard.type('Quinces');
      await expect.poll(() => russet(['ls'])).toContain('Quinces');
      // A second start hands its link to the first.
      await russet([`russet://note/${id}`]);
      await see(app.editor).toContainText('crisp');
      expect(await app.stop()).toContain('Running the chosen one');
    },
    help: async () => expect(await russet(['help', 'open'])).toContain('russet://'),
  };

  const [, commands] = /^Commands:\n(.*?)\n\n/ms.exec(await russet(['--help']));
  expect(Object.keys(uses).sort()).toEqual(commands.match(/(?<=^ {2})[\w-]+/gm).sort());
  for (const use of Object.values(uses)) await use();
}
