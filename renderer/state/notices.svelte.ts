import type { LinkTarget } from '../../shared/notes/links.js';
import type { Notice } from '../../shared/notes/notices.js';
import type { HostClient } from '../host/client.js';

/** This device's unseen notices, newest first. */
export function createNoticesState(host: HostClient, initial: Notice[]) {
  let all = $state.raw(initial);

  host.on('notices', async () => {
    all = await host.request('listNotices', {});
  });

  return {
    get all() {
      return all;
    },
    updateTitles(notes: readonly LinkTarget[]) {
      const titles = new Map(notes.map(({ id, title }) => [id, title]));
      const titleOf = (notice: Notice) => titles.get(notice.noteId) ?? notice.title;
      if (all.every((notice) => titleOf(notice) === notice.title)) return;
      all = all.map((notice) => ({ ...notice, title: titleOf(notice) }));
    },
    dismiss: (notices: readonly Notice[]) =>
      host.request('dismissNotices', { ids: notices.map(({ id }) => id) }),
  };
}

export type NoticesState = ReturnType<typeof createNoticesState>;
