// Two to five people all restructure one short note at once.
// RUSSET_TEST_SEED=499 RUSSET_TRIALS=1 prints what happened in that trial.
import { expect, test } from 'vitest';
import { runTrial } from '../support/crossing/replicas.js';
import { tallyTrials, TRIALS_LIMIT } from '../support/crossing/tally.js';

test('no character is lost or doubled', TRIALS_LIMIT, async () => {
  const { lost, doubled, error = [] } = await tallyTrials({ isOneRestructurer: false });
  expect({ lost, doubled, error }).toEqual({ lost: [], doubled: [], error: [] });
});

// Text that one person cuts and another deletes, and that a paste or an undo then brings back.
test.each([35336, 42548, 45127])('hard trial %i loses and doubles nothing', (seed) => {
  const { faults, log } = runTrial(seed, { isOneRestructurer: false });
  expect(faults, log.join('\n')).toMatchObject({ lost: [], doubled: [] });
});
