import { messageOf } from '../errors.js';
import { databasePath, DataFolderDamagedError } from '../../../electron/data-folder.js';

/** Remembers that something stored could not be read, for whoever can offer a repair. */
export function createDamageAlarm() {
  let isFound = false;
  let listener: (() => void) | undefined;
  return {
    get isFound() {
      return isFound;
    },
    emit() {
      if (!isFound) queueMicrotask(() => listener?.());
      isFound = true;
    },
    /** Calls back when damage is first found, or at once if it has been. */
    once: (call: () => void) => (isFound ? call() : void (listener = call)),
  };
}

/** A failure that came with damage, as the damage that it is. */
export const explainDamage = (
  error: unknown,
  { isFound }: { isFound: boolean },
  dataDir: string,
) =>
  isFound && !(error instanceof DataFolderDamagedError)
    ? new DataFolderDamagedError(
        `${databasePath(dataDir)} is damaged: ${messageOf(error).replace(/\.$/, '')}.`,
      )
    : error;
