import type { Progress } from '../../shared/notes/jobs.js';
import { createId } from '../../shared/workspace/index.js';

export type Job = { signal: AbortSignal; report: (progress: Progress) => void };

/** The running imports and exports. Whoever starts one chooses an id to watch and cancel it by. */
export type Jobs = {
  /** Settles as `work` does. Rejects if a job with that id is running already. */
  run: <TResult>(id: string | undefined, work: (job: Job) => Promise<TResult>) => Promise<TResult>;
  isAnyRunning: () => boolean;
  /** `null` if the job is not running. */
  progressOf: (id: string) => Progress | null;
  /** Aborts the job's signal. It is up to the job to stop. */
  cancel: (id: string) => void;
  cancelAll: () => void;
};

export function createJobs(): Jobs {
  const running = new Map<string, { cancelling: AbortController; progress: Progress }>();

  return {
    async run(id = createId(), work) {
      if (running.has(id)) throw new Error(`There is already a job with the id ${id}.`);
      const job = { cancelling: new AbortController(), progress: { fraction: 0, notes: 0 } };
      running.set(id, job);
      try {
        return await work({
          signal: job.cancelling.signal,
          report(progress) {
            job.progress = progress;
          },
        });
      } finally {
        running.delete(id);
      }
    },
    isAnyRunning: () => running.size > 0,
    progressOf: (id) => running.get(id)?.progress ?? null,
    cancel: (id) => running.get(id)?.cancelling.abort(),
    cancelAll: () => running.forEach(({ cancelling }) => cancelling.abort()),
  };
}
