// Compiling the host's bundles takes longer than running them, so V8's result is kept between starts.
import { readFileSync } from 'node:fs';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import Module, { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { createQueue } from '../shared/workspace/queue.js';

/** By then the functions that a start needs have been compiled too, and nobody is waiting. */
const SAVE_AFTER_MS = 5000;
const CHECKSUM_BYTES = 4;

/** V8 checks only its own version and the source's length, and would run a damaged cache. */
const checksumOf = (source: string, code: Uint8Array) => crc32(code, crc32(source));

function read(path: string, source: string) {
  try {
    const bytes = readFileSync(path);
    const code = bytes.subarray(CHECKSUM_BYTES);
    return bytes.readUInt32BE() === checksumOf(source, code) ? code : undefined;
  } catch {
    return undefined;
  }
}

async function write(path: string, source: string, code: Buffer) {
  const checksum = Buffer.alloc(CHECKSUM_BYTES);
  checksum.writeUInt32BE(checksumOf(source, code));
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  await writeFile(`${path}.new`, [checksum, code]);
  await rename(`${path}.new`, path);
}

/** Compiles a CommonJS file. If the cache lacked it, `save` adds it, and never rejects. */
export function compileWithCache(filename: string, folder: string) {
  const source = Module.wrap(readFileSync(filename, 'utf8'));
  const path = join(folder, `${basename(filename)}.bin`);
  const cachedData = read(path, source);
  const script = new Script(source, { filename, cachedData });
  const isCached = cachedData !== undefined && !script.cachedDataRejected;
  const save = () => write(path, source, script.createCachedData()).catch(() => {});
  return { script, save: isCached ? undefined : save };
}

/** From now on, `require` loads `.cjs` files through a cache in `folder`. They cannot use `import()`. */
export function cacheCompiledCode(folder: string) {
  const saves = createQueue();
  createRequire(__filename).extensions['.cjs'] = (module, filename) => {
    const { script, save } = compileWithCache(filename, folder);
    const run = script.runInThisContext() as (...scope: unknown[]) => void;
    const { exports } = module as { exports: unknown };
    run.call(exports, exports, createRequire(filename), module, filename, dirname(filename));
    if (save) setTimeout(() => saves.run(save), SAVE_AFTER_MS).unref();
  };
}
