import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { seedLibrary } from './corpus.js';
import { crowd } from './crowd.js';
import { files } from './files.js';
import { firstSync } from './first-sync.js';
import { launch } from './launch.js';
import { together } from './together.js';
import { typing } from './typing.js';

const BENCHMARKS = { launch, typing, together, 'first-sync': firstSync, crowd, files };
const NOTES = Number(process.env.RUSSET_BENCH_NOTES ?? 10_000);

/** A row's target is a ratio to its baseline, a figure of its own, or nothing. */
function describe({ name, unit, ours, baseline, maxRatio, max = maxRatio * baseline }) {
  const figure = (value) =>
    value === undefined ? '' : `${value.toFixed(value < 100 && unit ? 2 : 0)} ${unit}`.trim();
  const target = maxRatio
    ? `${(ours / baseline).toFixed(2)}×, target ${maxRatio}×`
    : `target ${figure(max)}`;
  const verdict = Number.isNaN(max) ? '' : `${target}: ${ours <= max ? 'met' : 'MISSED'}`;
  return `${name.padEnd(46)}${figure(ours).padStart(11)}${figure(baseline).padStart(11)}   ${verdict}`;
}

async function run(names) {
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

await run(process.argv.slice(2));
