import { READING_LIMITS } from '../../shared/notes/file-texts.js';

/** Rejects if work on one page takes too long. The caller then ends the worker that it runs in. */
export function withDeadline<TResult>(work: Promise<TResult>) {
  return new Promise<TResult>((resolve, reject) => {
    const giveUp = () => reject(new Error('A page took too long to read.'));
    const timer = setTimeout(giveUp, READING_LIMITS.secondsPerPage * 1000);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
