import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { browser } from './browser.js';
import { browsing } from './browsing.js';
import { crowd } from './crowd.js';
import { endurance } from './endurance.js';
import { files } from './files.js';
import { firstSync } from './first-sync.js';
import { launch } from './launch.js';
import { reading } from './reading.js';
import { relay } from './relay.js';
import { createSeeds } from './seeds.js';
import { stalls } from './stalls.js';
import { together } from './together.js';
import { typing } from './typing.js';

const BENCHMARKS = {
  launch,
  browsing,
  stalls,
  typing,
  endurance,
  together,
  'first-sync': firstSync,
  crowd,
  relay,
  files,
  reading,
  browser,
};
const USUAL_NOTES = 10_000;
const NOTES = Number(process.env.RUSSET_BENCH_NOTES ?? USUAL_NOTES);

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
  const cache = process.env.RUSSET_BENCH_CACHE ?? scratch('seeds');
  const measure = (name, notes) =>
    BENCHMARKS[name]({
      ...createSeeds({ cache, scratch, notes }),
      scratch,
      notes,
      isLarge: notes > USUAL_NOTES,
    });

  console.log(`${NOTES.toLocaleString('en')} notes; ${cpus().length} × ${cpus()[0].model}\n`);
  console.log(`${''.padEnd(46)}${'Russet'.padStart(11)}${'baseline'.padStart(11)}`);
  try {
    for (const name of names.length > 0 ? names : Object.keys(BENCHMARKS)) {
      const rows = await measure(name, NOTES);
      const scaled = NOTES > USUAL_NOTES ? rows.filter(({ isPerNote }) => isPerNote) : [];
      const usual = scaled.length > 0 ? await measure(name, USUAL_NOTES) : [];
      for (const row of scaled)
        Object.assign(row, {
          baseline: usual.find((each) => each.name === row.name).ours,
          maxRatio: 1.3,
        });
      for (const row of rows) console.log(describe(row));
    }
  } finally {
    rmSync(root, { recursive: true, force: true, maxRetries: 10 });
  }
}

await run(process.argv.slice(2));
