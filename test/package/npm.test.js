import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { root } from '../../scripts/setup/process.js';
import { fingerprintFolder, tempDir } from '../support/temp.js';
import {
  commitWorkingTree,
  createCommand,
  exec,
  install,
  npm,
  pack,
  printed,
} from './npm-install.js';
import { useEverySubcommand } from './npm-subcommands.js';
import { openWindow, placeElectron, startElectronMirror } from './npm-window.js';

const work = fs.mkdtempSync(join(tmpdir(), 'russet-npm-'));
let tarball, inProject, global;

beforeAll(async () => {
  tarball = await pack(work);
  inProject = await install(tarball, join(work, 'project'));
  global = await install(tarball, join(work, 'global'), ['--global', '--ignore-scripts']);
});
afterAll(() => fs.rmSync(work, { recursive: true, force: true }));

test('from a tarball, every subcommand works and leaves the package as it was', async () => {
  const before = fingerprintFolder(global.folder);
  await useEverySubcommand(global.bin);
  expect(fingerprintFolder(global.folder)).toEqual(before);
});

// A global install is the harder one, as npm passes its settings on to the build in its clone.
test('from a git URL, every subcommand works', { timeout: 600_000 }, async () => {
  const url = await commitWorkingTree(tempDir());
  const { bin, folder } = await install(url, join(work, 'git'), ['--global']);
  await useEverySubcommand(bin);
  const built = (path) => fs.readdirSync(join(path, 'out/workspace'), { recursive: true });
  expect(built(folder)).toEqual(built(global.folder));
});

test('the official Electron is tried at every start, and kept in the user’s cache', async () => {
  const [cache, mirror] = [tempDir(), await startElectronMirror()];
  const env = { XDG_CACHE_HOME: cache, electron_config_cache: join(cache, 'zips'), ...mirror.env };
  const russet = createCommand(inProject.bin, { ...env, RUSSET_ELECTRON: undefined });
  const before = fingerprintFolder(inProject.prefix);
  const start = async () => (await openWindow(russet)).stop();

  if (process.platform === 'linux' && process.arch === 'x64') {
    placeElectron(join(cache, 'russet', 'electron-33.2.1'), 'fallback');
    expect(await start()).toMatch(/^(?=.*Running the fallback one)(?=.*Notice: .*404)/s);
  } else {
    expect((await russet.start([]).done).stderr).toContain('Set RUSSET_ELECTRON');
  }
  for (const isUp of [true, false]) {
    mirror.isUp = isUp;
    const output = await start();
    expect(output).toContain('Running the official one');
    expect(output).not.toContain('Notice');
  }
  expect(fs.existsSync(join(russet.dataDir, 'russet.db'))).toBe(true);
  expect(fingerprintFolder(inProject.prefix)).toEqual(before);
});

test('an app that cannot open says why', async () => {
  const attempt = (args, env) =>
    createCommand(inProject.bin, { RUSSET_ELECTRON: '/nowhere', ...env }).start(args).done;
  const failure = (code, text) => ({ code, stderr: expect.stringContaining(text) });

  expect(await attempt([])).toMatchObject(failure(1, '/nowhere, which does not exist'));
  expect(await attempt(['open', 'Apples'])).toMatchObject(failure(2, 'start with russet://'));
  if (process.platform === 'linux')
    expect(await attempt([], { DISPLAY: '', WAYLAND_DISPLAY: '' })).toMatchObject(
      failure(1, 'xvfb-run -a russet'),
    );
});

test('the library exports what its page lists, and the example there checks and runs', async () => {
  const page = fs.readFileSync(join(root, 'docs', 'workspace.md'), 'utf8');
  const [, example] = /^```ts\n(.*?)^```/ms.exec(page);
  const rows = /^## Exports\n(.*?)^## /ms.exec(page)[1].match(/^\| `.*/gm);
  const names = rows.join().match(/(?<=`)\w+(?=`)/g);
  const functions = names.filter((name) => /^[a-z]/.test(name));
  const node = (...args) => exec(process.execPath, args, inProject.prefix);

  // Types that had decayed to `any` would accept the mistake.
  const checks = `export type { ${names} } from 'russet/workspace';
    export { blog, laptop, body };
    // @ts-expect-error
    export const mistake = () => laptop.tables.posts.set({ id: 'second', title: 2 });`;
  fs.writeFileSync(join(inProject.prefix, 'example.ts'), example + checks);
  const tsc = join(root, 'node_modules', 'typescript', 'bin', 'tsc');
  await node(tsc, 'example.ts', '--strict', '--declaration', '--module', 'nodenext');

  const promised = example.match(/(?<=^console\.log.* \/\/ ).*/gm);
  expect((await node('example.js')).split('\n')).toEqual(promised);
  const exported = "import('russet/workspace').then((all) => console.log(Object.keys(all).join()))";
  expect((await node('-e', exported)).split(',')).toEqual(functions.sort());
  for (const name of ['yjs', 'arktype'])
    expect(fs.existsSync(join(inProject.folder, 'node_modules', name))).toBe(false);
});

test('the library’s page opens a workspace on the disk and in Svelte as it says', async () => {
  const page = fs.readFileSync(join(root, 'docs', 'workspace.md'), 'utf8');
  const examples = [...page.matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);
  expect(examples).toHaveLength(3);
  const folder = join(inProject.prefix, 'with-svelte');
  fs.mkdirSync(folder);
  fs.writeFileSync(join(folder, 'all.ts'), examples.join('\n'));
  // Svelte is an optional peer, which a program that uses it installs.
  fs.symlinkSync(join(root, 'node_modules/svelte'), join(inProject.prefix, 'node_modules/svelte'));
  const tsc = join(root, 'node_modules', 'typescript', 'bin', 'tsc');
  const check = [tsc, 'all.ts', '--strict', '--noEmit', '--skipLibCheck', '--module', 'nodenext'];
  await exec(process.execPath, check, folder);

  const exportsOf = (name) => {
    const code = `import('${name}').then((all) => console.log(Object.keys(all).join()))`;
    return exec(process.execPath, ['-e', code], folder);
  };
  expect(await exportsOf('russet/workspace/node')).toBe('openWorkspace');
  expect(await exportsOf('russet/workspace/web')).toBe('openWorkspace');
  expect(await exportsOf('russet/workspace/svelte')).toBe('fromKv,fromTable');
});

test('the example app, installed from the tarball, runs on two devices', async () => {
  const folder = join(work, 'bookshelf');
  fs.cpSync(join(root, 'examples', 'bookshelf'), folder, { recursive: true });
  await npm(['install', tarball, 'arktype'], folder);
  const token = 'a-test-token-123';
  const relay = createCommand(global.bin).start(['relay', '--port', '0', '--token', token]);
  const run = (args, env) => exec(process.execPath, ['bookshelf.js', ...args], folder, env);
  const sync = {
    BOOKSHELF_RELAY: await printed(relay, /Listening on (\S+)\n/),
    BOOKSHELF_TOKEN: token,
    BOOKSHELF_SECRET: await run(['secret']),
  };
  const offline = (device, ...args) => run(args, { BOOKSHELF_DIR: device });
  const online = (device, ...args) => run(args, { BOOKSHELF_DIR: device, ...sync });

  await offline('laptop', 'add', 'The Orchard Year');
  await online('laptop', 'review', 'The Orchard Year', 'Good on pears.');
  expect(await online('desktop', 'list')).toBe('The Orchard Year\n  Good on pears.');

  await offline('laptop', 'review', 'The Orchard Year', 'Very good on pears.');
  await online('desktop', 'review', 'The Orchard Year', 'Good on pears. Thin on plums.');
  await online('desktop', 'lend', 'The Orchard Year', 'next door');
  const merged = 'The Orchard Year (lent to next door)\n  Very good on pears. Thin on plums.';
  expect(await online('laptop', 'list')).toBe(merged);
  expect(await online('desktop', 'list')).toBe(merged);
  expect(await offline('desktop', 'list')).toBe(merged);
});
