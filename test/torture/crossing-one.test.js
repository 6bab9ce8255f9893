// One person restructures a note while up to four others type, delete, format and tick in it.
// RUSSET_TEST_SEED=499 RUSSET_TRIALS=1 prints what happened in that trial.
import { expect, test } from 'vitest';
import { createReplicas, runTrial, stored } from '../support/crossing/replicas.js';
import { tallyTrials, TRIALS, TRIALS_LIMIT } from '../support/crossing/tally.js';
import { createRandom, createTrial } from '../support/crossing/trial.js';
import { LIMIT, times } from '../support/torture.js';

/** docs/sync.md says what goes wrong in these. The quick form allows none. */
const MOST_INEXACT = Math.floor(TRIALS / 10_000);

test('all that the others did is there once, and in its place', TRIALS_LIMIT, async () => {
  const { lost, doubled, error = [], ...others } = await tallyTrials({ isOneRestructurer: true });
  expect({ lost, doubled, error }).toEqual({ lost: [], doubled: [], error: [] });
  const inexact = new Set(Object.values(others).flat());
  expect(inexact.size, JSON.stringify(others)).toBeLessThanOrEqual(MOST_INEXACT);
});

const HARD_SEEDS = [
  // Pictures and line breaks in the middle of a text, and pastes next to a gap.
  ...[292, 416, 499, 728, 752, 1562, 2095, 2180, 2461, 2590, 3478, 5373, 5770, 6821, 7437, 7855],
  ...[12870, 13174, 14078, 15986, 19410, 21206, 31260, 32048, 34091, 38661, 47536, 49113],
  ...[30464, 100188, 101183, 103111, 103589, 105878, 107850, 109482, 120482, 123849, 300728],
  // The same, in a line that is moved or deleted.
  ...[693, 6452, 8113, 19306, 23325, 25270, 39059, 42846, 44628],
  // A cut of text that someone else has shifted.
  ...[3974, 29708, 42806, 49456],
  // Marks whose ends both have moved, or that were set on a copy which loses.
  ...[2210, 4347, 4961, 6903, 8311, 8491, 11153, 18996, 19462, 25988, 33728, 37655, 42858],
  ...[122750, 302466, 612169, 614190],
  // Words that wait for a paste, and that the restructurer moves meanwhile.
  ...[622735, 718082],
  // Words typed where a join puts text, and a tick on an item that is split.
  ...[901551, 900762],
];

test.each(HARD_SEEDS)('hard trial %i comes out exactly', (seed) => {
  const { faults, log } = runTrial(seed, { isOneRestructurer: true });
  expect(Object.values(faults).flat(), log.join('\n')).toEqual([]);
});

const HARD_CROWDED_SEEDS = [
  // Words and pictures that one person puts in a row, where the restructurer puts something too.
  ...[1000052, 1004902, 1006475, 1006713, 1007188, 1101886],
  // Both shift a text, and one of them then moves it.
  ...[1002063, 1002307, 1004295, 1004960, 1101627, 1102336, 1104944, 1106274, 1201554, 2406037],
  // A picture for a line that has become code.
  ...[1106649, 1201504],
  // Words that wait for a paste, and what is written next to them meanwhile.
  ...[1005633, 1101685, 1201841, 1207931, 2200637, 2204466, 2307835, 2402916],
  // A deletion that arrives before a paste, and marks that are stretched.
  ...[1100615, 1104581, 2403029, 2407758, 2409675],
];

test.each(HARD_CROWDED_SEEDS)('hard crowded trial %i comes out exactly', (seed) => {
  const { faults, log } = runTrial(seed, { isOneRestructurer: true, isCrowded: true });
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
