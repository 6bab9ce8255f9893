import type { MirrorStatus } from '../../shared/notes/mirror.js';
import type { HostClient } from '../host/client.js';

export function createMirrorState(host: HostClient, initial: MirrorStatus) {
  let status = $state.raw(initial);
  host.on('mirror', (next) => {
    status = next;
  });
  return {
    get status() {
      return status;
    },
  };
}

export type MirrorState = ReturnType<typeof createMirrorState>;
