import { messageOf } from '../shared/workspace/errors.js';
import { DataFolderDamagedError } from './data-folder.js';

/** Remembers that something stored could not be read, for whoever can offer a repair. */
export type DamageAlarm = {
  readonly isFound: boolean;
  raise: () => void;
  /** Calls back when damage is first found, or at once if it has been. */
  once: (listener: () => void) => void;
  /** Once damage is found, any failure is most likely due to it. This gives the error to show. */
  explain: (error: unknown) => unknown;
};

export function createDamageAlarm(databaseFile: string): DamageAlarm {
  let isFound = false;
  let waiting: (() => void) | undefined;

  return {
    get isFound() {
      return isFound;
    },
    raise() {
      if (!isFound) queueMicrotask(() => waiting?.());
      isFound = true;
    },
    once(listener) {
      if (isFound) listener();
      else waiting = listener;
    },
    explain(error) {
      if (!isFound || error instanceof DataFolderDamagedError) return error;
      const cause = messageOf(error).replace(/\.$/, '');
      return new DataFolderDamagedError(`${databaseFile} is damaged: ${cause}.`);
    },
  };
}
