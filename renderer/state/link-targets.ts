import type { LinkTarget } from '../../shared/notes/links.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { HostClient } from '../host/client.js';

type Show = (target: LinkTarget | null) => void;

/** Keeps the titles of linked notes current, with one request for all the links on show. */
export function createLinkTargets(host: HostClient) {
  const watched = new Map<string, { shows: Set<Show>; known?: LinkTarget | null }>();
  let isQueued = false;

  async function refresh() {
    isQueued = false;
    for (const [id, { shows }] of watched) if (shows.size === 0) watched.delete(id);
    if (watched.size === 0) return;
    const asked = [...watched];
    const found = await host.request('listLinkTargets', { ids: [...watched.keys()] as NoteId[] });
    const byId = new Map<string, LinkTarget>(found.map((target) => [target.id, target]));
    for (const [id, entry] of asked) {
      const target = byId.get(id) ?? null;
      if (JSON.stringify(target) === JSON.stringify(entry.known)) continue;
      entry.known = target;
      entry.shows.forEach((show) => show(target));
    }
  }

  host.on('notes', () => void refresh());

  return function watch(id: string, show: Show) {
    const entry = watched.get(id) ?? { shows: new Set() };
    watched.set(id, entry);
    entry.shows.add(show);
    if (entry.known !== undefined) {
      show(entry.known);
    } else if (!isQueued) {
      isQueued = true;
      queueMicrotask(() => void refresh());
    }
    return () => void entry.shows.delete(show);
  };
}
