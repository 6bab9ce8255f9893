// Everyone restructures, and records are pruned while edits that cross them are still on their way.
// RUSSET_TEST_SEED=499 RUSSET_TRIALS=1 prints what happened in that trial.
import { expect, test } from 'vitest';
import { runTrial } from '../support/crossing/replicas.js';
import { tallyTrials, TRIALS, TRIALS_LIMIT } from '../support/crossing/tally.js';

const PRUNED = { isOneRestructurer: false, isPruned: true };

const COUNT = Math.ceil(TRIALS / 5);
/** An undo or a paste whose records have gone can double text with no notice. The quick form allows none. */
const MOST_UNREPORTED = Math.floor(COUNT / 1000);

test('no character is lost, and doubling is pointed out', TRIALS_LIMIT, async () => {
  const { lost, unreported, error = [] } = await tallyTrials(PRUNED, COUNT);
  expect({ lost, error }).toEqual({ lost: [], error: [] });
  expect(unreported.length, String(unreported)).toBeLessThanOrEqual(MOST_UNREPORTED);
});

const HARD_SEEDS = [
  // Text that was cut or moved by a pruned record, and whose old line is then moved or deleted.
  ...[3, 271, 1244, 1605, 2004, 2430, 3063, 3100],
  // Words in a new list whose only item has lost to another copy.
  3001236,
];

test.each(HARD_SEEDS)('hard trial %i loses nothing', (seed) => {
  const { faults, log } = runTrial(seed, PRUNED);
  expect(faults, log.join('\n')).toMatchObject({ lost: [], unreported: [] });
});
