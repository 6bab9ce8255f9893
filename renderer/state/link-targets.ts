import type { LinkTarget } from '../../shared/notes/links.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { HostClient } from '../host/client.js';

type Listener = (target: LinkTarget | null) => void;

/** Keeps the titles of linked notes current, with one request for all the links on show. */
export function createLinkTargets(host: HostClient) {
  /** By note id. `known` is unset until the host has answered, and `null` for a missing note. */
  const watched = new Map<string, { listeners: Set<Listener>; known?: LinkTarget | null }>();
  let isQueued = false;

  async function refresh() {
    isQueued = false;
    for (const [id, { listeners }] of watched) {
      if (listeners.size === 0) watched.delete(id);
    }
    if (watched.size === 0) return;
    const asked = [...watched];
    const found = await host.request('listLinkTargets', { ids: [...watched.keys()] as NoteId[] });
    const byId = new Map<string, LinkTarget>(found.map((target) => [target.id, target]));
    for (const [id, link] of asked) {
      const target = byId.get(id) ?? null;
      if (JSON.stringify(target) === JSON.stringify(link.known)) continue;
      link.known = target;
      link.listeners.forEach((listener) => listener(target));
    }
  }

  host.on('notes', refresh);

  return function watch(id: string, listener: Listener) {
    const link = watched.get(id) ?? { listeners: new Set() };
    watched.set(id, link);
    link.listeners.add(listener);
    if (link.known !== undefined) {
      listener(link.known);
    } else if (!isQueued) {
      isQueued = true;
      queueMicrotask(refresh);
    }
    return () => {
      link.listeners.delete(listener);
    };
  };
}
