import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { tempDir } from '../support/temp.js';

const runPackage = (args, env) =>
  spawnSync(process.execPath, ['scripts/package.js', ...args], {
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });

test('a release is not built on the fallback Electron, and the error names the flag', () => {
  const [folder, out] = [tempDir(), tempDir()];
  const name = process.platform === 'darwin' ? 'Electron.app/Contents/MacOS/Electron' : 'electron';
  for (const path of [name, 'resources/app/loader.cjs']) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), '');
  }
  const { status, stderr } = runPackage(['--out', out], { RUSSET_ELECTRON: join(folder, name) });
  expect(stderr).toMatch(/not built on the fallback Electron[^]*--allow-fallback/);
  expect(status).toBe(1);
  expect(readdirSync(out)).toEqual([]);
});

test('a mistyped flag builds nothing', () => {
  const { status, stderr } = runPackage(['--alow-fallback']);
  expect(stderr).toMatch(/--alow-fallback[^]*Usage/);
  expect(status).toBe(1);
});
