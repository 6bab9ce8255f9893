import type { LinkTarget } from '../../shared/notes/links.js';
import type { NoteId } from '../../shared/notes/workspace.js';
import type { Unsubscribe } from '../../shared/workspace/signal.js';
import type { HostClient } from '../host/client.js';

type Listener = (target: LinkTarget | null) => void;

/** The titles of the notes that links on show lead to. */
export type LinkTargets = {
  /** Calls back with a note's title, and again when that changes. A missing note gives `null`. */
  watch: (id: string, listener: Listener) => Unsubscribe;
  watchedIds: () => string[];
  /** Takes the host's answer for some ids. */
  update: (ids: readonly string[], found: readonly LinkTarget[]) => void;
};

export function createLinkTargets(host: HostClient): LinkTargets {
  /** By note id. `known` is unset until the host has answered, and `null` for a missing note. */
  const watched = new Map<string, { listeners: Set<Listener>; known?: LinkTarget | null }>();
  let isQueued = false;

  function watchedIds() {
    for (const [id, { listeners }] of watched) {
      if (listeners.size === 0) watched.delete(id);
    }
    return [...watched.keys()];
  }

  function update(ids: readonly string[], found: readonly LinkTarget[]) {
    const byId = new Map<string, LinkTarget>(found.map((target) => [target.id, target]));
    for (const id of ids) {
      const link = watched.get(id);
      const target = byId.get(id) ?? null;
      if (!link || JSON.stringify(target) === JSON.stringify(link.known)) continue;
      link.known = target;
      link.listeners.forEach((listener) => listener(target));
    }
  }

  /** One request serves all the links that have just been drawn. */
  async function loadNewLinks() {
    isQueued = false;
    const ids = watchedIds();
    if (ids.length === 0) return;
    update(ids, await host.request('listLinkTargets', { ids: ids as NoteId[] }));
  }

  return {
    watchedIds,
    update,
    watch(id, listener) {
      const link = watched.get(id) ?? { listeners: new Set() };
      watched.set(id, link);
      link.listeners.add(listener);
      if (link.known !== undefined) {
        listener(link.known);
      } else if (!isQueued) {
        isQueued = true;
        queueMicrotask(loadNewLinks);
      }
      return () => {
        link.listeners.delete(listener);
      };
    },
  };
}
