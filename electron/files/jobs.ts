import type { Progress } from '../../shared/notes/jobs.js';
import { createId } from '../../shared/workspace/index.js';

export type Job = { signal: AbortSignal; report: (progress: Progress) => void };

/** Work that whoever started it can watch and cancel, by an id of their own choosing. */
export function createJobs() {
  const running = new Map<string, { cancelling: AbortController; progress: Progress }>();

  return {
    async run<TResult>(id: string = createId(), work: (job: Job) => Promise<TResult>) {
      if (running.has(id)) throw new Error(`There is already a job with the id ${id}.`);
      const entry = { cancelling: new AbortController(), progress: { fraction: 0, notes: 0 } };
      running.set(id, entry);
      try {
        return await work({
          signal: entry.cancelling.signal,
          report: (next) => void (entry.progress = next),
        });
      } finally {
        running.delete(id);
      }
    },
    isAnyRunning: () => running.size > 0,
    progressOf: (id: string) => running.get(id)?.progress ?? null,
    cancel: (id: string) => running.get(id)?.cancelling.abort(),
    cancelAll: () => running.forEach(({ cancelling }) => cancelling.abort()),
  };
}

export type Jobs = ReturnType<typeof createJobs>;
