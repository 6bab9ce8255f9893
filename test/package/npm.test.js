import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { root } from '../../scripts/setup/process.js';
import { fingerprintFolder, tempDir } from '../support/temp.js';
import { commitWorkingTree, createCommand, exec, install, pack } from './npm-install.js';
import { useEverySubcommand } from './npm-subcommands.js';
import { openWindow, placeElectron, startElectronMirror } from './npm-window.js';

const work = fs.mkdtempSync(join(tmpdir(), 'russet-npm-'));
let inProject, global;

beforeAll(async () => {
  const tarball = await pack(work);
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
