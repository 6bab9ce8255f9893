import { expect, test, vi } from 'vitest';
import { nodeTimers } from '../../../node/timers.js';
import { createQueue } from '../../../shared/workspace/queue.js';
import { createScheduler, SLICE_MS } from '../../../shared/workspace/scheduler.js';
import { createTestTimers } from '../../support/timers.js';

const HOUR = 60 * 60 * 1000;

/** A scheduler whose clock moves only when `clock.time` is set, and that counts its turns. */
function createCountingScheduler() {
  const clock = { time: 0, turns: 0 };
  const scheduler = createScheduler({
    ...nodeTimers,
    now: () => clock.time,
    nextTurn(task) {
      clock.turns += 1;
      return nodeTimers.nextTurn(task);
    },
  });
  return { scheduler, clock };
}

test('starting a timer keeps its time, restarting moves it, and stopping ends it', async () => {
  const timers = createTestTimers();
  const task = vi.fn();
  const timer = createScheduler(timers).createTimer(task);
  timer.start(2 * HOUR);
  timer.start(9 * HOUR);
  await timers.skip(3 * HOUR);
  expect(task).toHaveBeenCalledTimes(1);

  timer.start(HOUR);
  timer.restart(9 * HOUR);
  await timers.skip(3 * HOUR);
  expect(timer.isSet).toBe(true);
  timer.stop();
  await timers.skip(9 * HOUR);
  expect(task).toHaveBeenCalledTimes(1);
});

test('long work pauses once for each slice that it uses up', async () => {
  const { scheduler, clock } = createCountingScheduler();
  function* work() {
    for (let step = 0; step < 10; step += 1) {
      clock.time += SLICE_MS / 2;
      yield;
    }
    return 'done';
  }
  expect(await scheduler.runInSlices(work())).toBe('done');
  expect(clock.turns).toBe(5);
});

test('workers share one slice in a turn, and get a new one in the next', async () => {
  const { scheduler, clock } = createCountingScheduler();
  expect(scheduler.sharedSlice().hasTime()).toBe(true);
  clock.time += SLICE_MS;
  expect(scheduler.sharedSlice().hasTime()).toBe(false);
  await scheduler.waitForNextTurn();
  expect(scheduler.sharedSlice().hasTime()).toBe(true);
});

test('a pace throws once its work is cancelled', async () => {
  const cancelling = new AbortController();
  const pace = createScheduler(nodeTimers).createPace({ signal: cancelling.signal });
  await pace();
  cancelling.abort(new Error('Cancelled.'));
  await expect(pace()).rejects.toThrow('Cancelled.');
});

test('a queue runs tasks in order, and goes on after one that fails', async () => {
  const queue = createQueue();
  const ran = [];
  const failing = queue.run(async () => {
    await new Promise(setImmediate);
    ran.push('first');
    throw new Error('No.');
  });
  queue.run(() => ran.push('second'));
  await expect(failing).rejects.toThrow('No.');
  await queue.whenIdle();
  expect(ran).toEqual(['first', 'second']);
});
