import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compileWithCache } from '../../node/code-cache.js';
import { tempDir } from '../support/temp.js';

test('compiled code is used again, but not once the source or the cache has changed', async () => {
  const [file, folder] = [join(tempDir(), 'answer.cjs'), join(tempDir(), 'code')];
  async function load() {
    const { script, save } = compileWithCache(file, folder);
    const exports = {};
    script.runInThisContext()(exports);
    await save?.();
    return [exports.answer, save ? 'compiled' : 'cached'];
  }

  writeFileSync(file, 'exports.answer = 41;');
  expect(await load()).toEqual([41, 'compiled']);
  expect(await load()).toEqual([41, 'cached']);
  writeFileSync(file, 'exports.answer = 42;');
  expect(await load()).toEqual([42, 'compiled']);

  const cache = join(folder, 'answer.cjs.bin');
  const bytes = readFileSync(cache);
  bytes[bytes.length - 20] ^= 1;
  for (const spoiled of [bytes, bytes.subarray(0, 2)]) {
    writeFileSync(cache, spoiled);
    expect(await load()).toEqual([42, 'compiled']);
  }
});

test('a cache that cannot be written is done without', async () => {
  const file = join(tempDir(), 'empty.cjs');
  writeFileSync(file, '');
  await expect(compileWithCache(file, join(file, 'code')).save()).resolves.toBeUndefined();
});
