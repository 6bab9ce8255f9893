// What the tests that break things on purpose share. `npm run torture` runs their long form.
import fc from 'fast-check';
import * as prng from 'lib0/prng';
import { appendFileSync, cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { checkDatabase } from '../../electron/recovery/check.js';
import { startHost } from './host.js';
import { tempDir } from './temp.js';

const { RUSSET_TORTURE, RUSSET_TORTURE_KILLS, RUSSET_TORTURE_TALLY, RUSSET_TEST_SEED } =
  process.env;

export const SEED = Number(RUSSET_TEST_SEED ?? 1);
export const LIMIT = { timeout: RUSSET_TORTURE ? 30 * 60_000 : 120_000 };
/** How often to do what the quick form does `quick` times. */
export const times = (quick) => (RUSSET_TORTURE ? quick * 10 : quick);

/** Kills in the quick form, and in each thousand of the long one. */
const KILLS = {
  app: [2, 30],
  append: [2, 100],
  sync: [3, 160],
  mirror: [3, 160],
  import: [2, 60],
  attachment: [2, 50],
  backup: [2, 60],
  repair: [2, 60],
  lock: [2, 60],
  relay: [4, 260],
};

export function createRandom() {
  const generator = prng.create(SEED);
  return () => prng.real53(generator);
}

/** Repeats a round until enough have ended in a kill. One whose victim finished first returns `false`. */
export async function repeatKills(kind, round) {
  const [quick, share] = KILLS[kind];
  const total = Number(RUSSET_TORTURE_KILLS ?? 1000);
  const wanted = RUSSET_TORTURE ? Math.ceil((share * total) / 1000) : quick;
  let kills = 0;
  for (let at = 0; kills < wanted && at < 3 * wanted + 10; at += 1) {
    if ((await round(at)) === false) continue;
    kills += 1;
    if (RUSSET_TORTURE_TALLY) appendFileSync(RUSSET_TORTURE_TALLY, `${kind}\n`);
  }
  expect(kills).toBe(wanted);
}

/** Works on a copy of a data folder, so that the next process meets the original as it was left. */
export async function withCopy(original, use) {
  const dataDir = mkdtempSync(join(tmpdir(), 'russet-test-'));
  try {
    cpSync(original, dataDir, { recursive: true, filter: (path) => !/(-shm|\.sock)$/.test(path) });
    return await use(dataDir);
  } finally {
    rmSync(dataDir, { recursive: true, force: true, maxRetries: 10 });
  }
}

/** Expects a sound database, and opens it. */
export async function withSoundHost(dataDir, use) {
  expect(checkDatabase(dataDir)).toEqual([]);
  const host = startHost({ dataDir });
  try {
    await host.whenIndexed();
    return await use(host);
  } finally {
    host.close();
  }
}

export const inspect = (dataDir, use) => withCopy(dataDir, (copy) => withSoundHost(copy, use));

export async function allTexts(host) {
  const texts = [];
  for (const { id } of (await host.list()).notes) texts.push(await host.read(id));
  return texts.sort();
}

/** Hands out words that differ, and remembers those that were acknowledged. */
export function createWords(prefix = 'w') {
  const acknowledged = [];
  let count = 0;
  return {
    acknowledged,
    async write(send) {
      const word = `${prefix}${(count += 1)}x`;
      if ((await send(word)) !== false) acknowledged.push(word);
    },
    expectEachOnceIn(text) {
      const found = text.match(new RegExp(`${prefix}\\d+x`, 'g')) ?? [];
      const seen = new Set();
      expect(
        found.filter((word) => seen.has(word) || !seen.add(word)),
        'doubled',
      ).toEqual([]);
      expect(
        acknowledged.filter((word) => !seen.has(word)),
        'lost',
      ).toEqual([]);
    },
  };
}

const EDITS = {
  flip: (bytes, at, noise) =>
    Buffer.from(bytes).fill(bytes[at] ^ (1 << (noise[0] % 8)), at, at + 1),
  cut: (bytes, at) => bytes.subarray(0, at),
  drop: (bytes, at, noise) =>
    Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + noise.length)]),
  insert: (bytes, at, noise) => Buffer.concat([bytes.subarray(0, at), noise, bytes.subarray(at)]),
  repeat: (bytes, at, noise) =>
    Buffer.concat([bytes.subarray(0, at + noise[0]), bytes.subarray(at)]),
  overwrite: (bytes, at, noise) =>
    Buffer.from(bytes).fill(noise, at, Math.min(bytes.length, at + noise.length)),
  saturate: (bytes, at, noise) => EDITS.overwrite(bytes, at, Buffer.alloc(noise.length, 0xff)),
};

const edit = fc.record({
  kind: fc.constantFrom(...Object.keys(EDITS)),
  place: fc.noBias(fc.nat(1e9)),
  noise: fc.uint8Array({ minLength: 1, maxLength: 8 }),
});

/** A few edits to bytes, for `mutate`. */
export const mutations = fc.array(edit, { minLength: 1, maxLength: 3 });

export const mutate = (valid, edits) =>
  edits.reduce(
    (bytes, { kind, place, noise }) =>
      bytes.length ? EDITS[kind](bytes, place % bytes.length, noise) : bytes,
    Buffer.from(valid),
  );

/** Mostly mutations of the valid inputs, and some noise. */
export const spoiled = (...valid) =>
  fc.oneof(
    {
      weight: 7,
      arbitrary: fc.tuple(fc.constantFrom(...valid), mutations).map((pair) => mutate(...pair)),
    },
    fc.uint8Array({ maxLength: 200, size: 'max' }).map((bytes) => Buffer.from(bytes)),
  );

export const fuzz = (quickRuns, arbitrary, check) =>
  fc.assert(
    fc.asyncProperty(arbitrary, async (value) => void (await check(value))),
    { seed: SEED, numRuns: times(quickRuns), endOnFailure: true },
  );

/** What the engine says when code trips, which tells a user nothing. */
const UNCLEAR =
  /Cannot (read|set|convert|destructure)|is not (a function|iterable|defined)|call stack|out of range|Invalid (typed )?array|^undefined$|^$/;

export const expectClear = (message) => expect(message).not.toMatch(UNCLEAR);

/** Fills a data folder for other processes. It is a copy, as the binding keeps a closed database open. */
export async function prepare(fill, dataDir = tempDir()) {
  const host = startHost();
  const made = await fill(host);
  await host.whenIndexed();
  host.close();
  await withCopy(host.dataDir, (copy) => cpSync(copy, dataDir, { recursive: true }));
  return { dataDir, made };
}

export async function addAll(host, texts) {
  const ids = [];
  for (const text of texts) ids.push(await host.add(text));
  return ids;
}

export const sampleTexts = (count, repeats = 40) =>
  Array.from(
    { length: count },
    (_, n) => `Note ${n}\n${`Words of ${n}. `.repeat(repeats)}end`,
  ).sort();
