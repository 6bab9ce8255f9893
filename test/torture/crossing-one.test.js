// One person restructures a note while up to four others type, delete, format and tick in it.
// RUSSET_TEST_SEED=499 RUSSET_TRIALS=1 prints what happened in that trial.
import { expect, test } from 'vitest';
import { createReplicas, runTrial, stored } from '../support/crossing/replicas.js';
import { tallyTrials, TRIALS, TRIALS_LIMIT } from '../support/crossing/tally.js';
import { createRandom, createTrial } from '../support/crossing/trial.js';
import { LIMIT, times } from '../support/torture.js';

/** docs/sync.md says what goes wrong in these. The quick form allows none. */
const MOST_INEXACT = Math.floor(TRIALS / 500);

test('all that the others did is there once, and in its place', TRIALS_LIMIT, async () => {
  const { lost, doubled, error = [], ...others } = await tallyTrials({ isOneRestructurer: true });
  expect({ lost, doubled, error }).toEqual({ lost: [], doubled: [], error: [] });
  const inexact = new Set(Object.values(others).flat());
  expect(inexact.size, JSON.stringify(others)).toBeLessThanOrEqual(MOST_INEXACT);
});

// Pictures and line breaks in the middle of a text, and pastes next to a gap.
const HARD_SEEDS = [728, 752, 1562, 2180, 2590, 3478, 7855, 12870, 13174, 15986, 21206];

test.each(HARD_SEEDS)('hard trial %i comes out exactly', (seed) => {
  const { faults, log } = runTrial(seed, { isOneRestructurer: true });
  expect(Object.values(faults).flat(), log.join('\n')).toEqual([]);
});

test('edits that cross nothing arrive as they were made', LIMIT, () => {
  const seeds = Array.from({ length: times(150) }, (_, index) => index + 1);
  for (const seed of [2385, 3274, 3853, 7828, 14319, ...seeds]) {
    const random = createRandom(seed);
    const trial = createTrial(random, [0]);
    const [writer, reader] = createReplicas(trial.start).replicas;
    const syncChance = random.pick([1, 0.3, 0]);
    for (let count = 6 + (seed % 20); count > 0; count -= 1) {
      trial.act(0, writer.editor);
      if (random() >= syncChance) continue;
      writer.send({ isWhole: syncChance < 1 && random() < 0.2 });
      reader.receive();
    }
    writer.send();
    reader.receive();
    expect(stored(reader.editor.doc), `seed ${seed}`).toBe(stored(writer.editor.doc));
  }
});
