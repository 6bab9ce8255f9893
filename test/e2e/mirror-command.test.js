import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createCli } from '../support/cli.js';
import { tempDir } from '../support/temp.js';

it('mirrors once, asks when the files go, keeps running, and stops', async () => {
  const [russet, root] = [createCli(), tempDir()];
  const once = ['mirror', root, '--once'];
  await russet(['new'], '# One');
  writeFileSync(join(root, 'Two.md'), 'words');
  expect(await russet.json(once)).toMatchObject({ state: 'current', written: 1, added: 1 });

  for (const name of readdirSync(root)) rmSync(join(root, name));
  const paused = await russet.attempt(once);
  expect([paused.code, paused.stderr]).toEqual([1, expect.stringContaining('2 files are gone')]);
  expect(await russet([...once, '--missing', 'restore'])).toContain('2 written');

  const running = russet.start(['mirror', root]);
  await expect.poll(() => running.stderr).toContain('Ctrl+C');
  await russet(['append', 'One'], 'more');
  await expect.poll(() => readFileSync(join(root, 'One.md'), 'utf8')).toContain('more');
  const second = await russet.attempt(['mirror', root]);
  expect([second.code, second.stderr]).toEqual([0, expect.stringContaining('is running')]);
  await russet(['mirror', '--stop']);
  expect((await running.done).code).toBe(0);
});
