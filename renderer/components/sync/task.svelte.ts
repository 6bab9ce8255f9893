import { messageOf } from '../../../shared/workspace/errors.js';

/** Something that a dialog waits for, and whose failure it shows in place. */
export function createTask() {
  let isBusy = $state(false);
  let error = $state('');
  return {
    get isBusy() {
      return isBusy;
    },
    get error() {
      return error;
    },
    clear() {
      error = '';
    },
    async run(work: () => Promise<unknown>) {
      if (isBusy) return;
      isBusy = true;
      error = '';
      try {
        await work();
      } catch (failure) {
        error = messageOf(failure);
      } finally {
        isBusy = false;
      }
    },
  };
}
