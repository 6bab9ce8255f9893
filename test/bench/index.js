import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { seedLibrary } from './corpus.js';
import { launch } from './launch.js';
import { typing } from './typing.js';

const BENCHMARKS = { launch, typing };
const NOTES = Number(process.env.RUSSET_BENCH_NOTES ?? 10_000);

function describe({ name, unit, ours, baseline, maxRatio }) {
  const figure = (value) => `${value.toFixed(value < 100 ? 2 : 0)} ${unit}`.padStart(11);
  const ratio = ours / baseline;
  const verdict = `${ratio.toFixed(2)}×, target ${maxRatio}×: ${ratio <= maxRatio ? 'met' : 'MISSED'}`;
  return `${name.padEnd(46)}${figure(ours)}${figure(baseline)}   ${verdict}`;
}

export async function run(names) {
  const unknown = names.find((name) => !(name in BENCHMARKS));
  if (unknown)
    throw new Error(
      `No benchmark "${unknown}". Choose from: ${Object.keys(BENCHMARKS).join(', ')}.`,
    );

  const root = mkdtempSync(join(tmpdir(), 'russet-bench-'));
  const scratch = (name) => {
    mkdirSync(join(root, name), { recursive: true });
    return join(root, name);
  };
  let seeded;
  const library = () => (seeded ??= seedLibrary(scratch('library'), NOTES));

  console.log(`${NOTES.toLocaleString('en')} notes; ${cpus().length} × ${cpus()[0].model}\n`);
  console.log(`${''.padEnd(46)}${'Russet'.padStart(11)}${'baseline'.padStart(11)}`);
  try {
    for (const name of names.length > 0 ? names : Object.keys(BENCHMARKS)) {
      for (const row of await BENCHMARKS[name]({ library, scratch, notes: NOTES }))
        console.log(describe(row));
    }
  } finally {
    rmSync(root, { recursive: true, force: true, maxRetries: 10 });
  }
}
