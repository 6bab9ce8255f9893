// Everyone restructures, and records are pruned while edits that cross them are still on their way.
// RUSSET_TEST_SEED=499 RUSSET_TRIALS=1 prints what happened in that trial.
import { expect, test } from 'vitest';
import { runTrial } from '../support/crossing/replicas.js';
import { tallyTrials, TRIALS, TRIALS_LIMIT } from '../support/crossing/tally.js';

const PRUNED = { isOneRestructurer: false, isPruned: true };

test('no character is lost, and any doubling is pointed out', TRIALS_LIMIT, async () => {
  const { lost, unreported, error = [] } = await tallyTrials(PRUNED, Math.ceil(TRIALS / 5));
  expect({ lost, unreported, error }).toEqual({ lost: [], unreported: [], error: [] });
});

// Text that was cut or moved by a pruned record, and whose old line is then moved or deleted.
test.each([3, 271, 1244, 1605, 2004, 2430, 3063, 3100])('hard trial %i loses nothing', (seed) => {
  const { faults, log } = runTrial(seed, PRUNED);
  expect(faults, log.join('\n')).toMatchObject({ lost: [], unreported: [] });
});
