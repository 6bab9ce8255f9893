import type { Notice } from '../../shared/notes/notices.js';
import { createThrottle } from '../../shared/workspace/throttle.js';
import type { HostClient } from '../host/client.js';

const TITLE_REFRESH_MS = 1000;

/** This device's unseen notices, newest first. */
export function createNoticesState(host: HostClient, initial: Notice[]) {
  let all = $state.raw(initial);

  async function refresh() {
    all = await host.request('listNotices', {});
  }

  const refreshTitles = createThrottle(refresh, TITLE_REFRESH_MS);
  host.on('notices', refresh);
  host.on('notes', () => {
    if (all.length > 0) refreshTitles.call();
  });

  return {
    get all() {
      return all;
    },
    dismiss: (notices: readonly Notice[]) =>
      host.request('dismissNotices', { ids: notices.map(({ id }) => id) }),
  };
}

export type NoticesState = ReturnType<typeof createNoticesState>;
