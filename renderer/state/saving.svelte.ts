import type { HostClient } from '../host/client.js';

export function createSaving(host: HostClient, initialProblem: string | null) {
  let problem = $state(initialProblem);
  host.on('saveProblem', (next) => {
    problem = next;
  });
  return {
    /** Why changes are not reaching the disk, if they are not. */
    get problem() {
      return problem;
    },
    retry: () => host.request('retrySaving', {}),
  };
}

export type Saving = ReturnType<typeof createSaving>;
