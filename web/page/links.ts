// The link that the page was opened with.
import { linkInFragment } from '../../shared/notes/web-link.js';

const REMEMBERED_LINK = 'russet link';

export const clientUrl = new URL('.', location.href).href;

/** Takes the link out of the address bar, where it would be seen, shared and bookmarked. */
export function takeLinkFromAddress() {
  const link = linkInFragment(location.hash);
  if (location.hash) history.replaceState(history.state, '', location.pathname + location.search);
  return link;
}

/** A browser that blocks storage throws at any use of it. */
function inSessionStorage<TResult>(use: (storage: Storage) => TResult) {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

/** With no lasting storage, a tab that is reloaded can offer its last link again. It goes with the tab. */
export const tabLink = {
  read: () => inSessionStorage((storage) => storage.getItem(REMEMBERED_LINK)) ?? undefined,
  write: (link: string) => inSessionStorage((storage) => storage.setItem(REMEMBERED_LINK, link)),
  remove: () => inSessionStorage((storage) => storage.removeItem(REMEMBERED_LINK)),
};
