import { setImmediate as pause } from 'node:timers/promises';
import { runTrial } from './replicas.js';

const { RUSSET_TORTURE, RUSSET_TRIALS, RUSSET_TEST_SEED, RUSSET_CROWDED } = process.env;

/** Each of the two kinds of trial has half of the long form's 100,000. */
export const TRIALS = Number(RUSSET_TRIALS ?? (RUSSET_TORTURE ? 50_000 : 400));
export const TRIALS_LIMIT = { timeout: 60_000 + TRIALS * 100 };

/** Runs the trials, and returns for each kind of fault the seeds that showed it. */
export async function tallyTrials(options, count = TRIALS) {
  const first = Number(RUSSET_TEST_SEED ?? 1);
  const seeds = {};
  for (let seed = first; seed < first + count; seed += 1) {
    const { faults, log } = runTrial(seed, {
      ...options,
      isCrowded: Boolean(RUSSET_CROWDED),
      movesBlocks: true,
    });
    for (const [kind, found] of Object.entries(faults)) {
      seeds[kind] ??= [];
      if (found.length > 0) seeds[kind].push(seed);
    }
    if (TRIALS === 1) console.log(log.join('\n'), faults);
    // The test runner must hear from its worker now and then.
    if (seed % 100 === 0) await pause();
  }
  if (RUSSET_TORTURE) {
    const rows = Object.entries(seeds).map(([kind, list]) => {
      return `${kind}: ${list.length}  ${list.slice(0, 10).join(' ')}`;
    });
    console.log([`Faults in ${count} trials, with their first seeds:`, ...rows].join('\n'));
  }
  return seeds;
}
