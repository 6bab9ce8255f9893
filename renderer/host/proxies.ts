// Stand-ins for the host's tables and KV: a snapshot, kept current by its events.
import type { FolderId, PlacedFolder } from '../../shared/notes/workspace.js';
import type { Preferences } from '../../shared/notes/preferences.js';
import { createSignal } from '../../shared/workspace/signal.js';
import type { KvSource } from '../../shared/workspace/svelte/from-kv.js';
import type { TableSource } from '../../shared/workspace/svelte/from-table.js';
import type { HostClient } from './client.js';

export function createFoldersProxy(
  host: HostClient,
  snapshot: PlacedFolder[],
): TableSource<PlacedFolder> {
  const rows = new Map(snapshot.map((row) => [row.id, row]));
  const changes = createSignal<ReadonlySet<FolderId>>();
  host.on('folders', (changed) => {
    for (const { id, row } of changed) {
      if (row) rows.set(id, row);
      else rows.delete(id);
    }
    changes.emit(new Set(changed.map(({ id }) => id)));
  });
  return {
    get: (id) => rows.get(id),
    getAll: () => [...rows.values()],
    observe: changes.subscribe,
  };
}

export function createPreferencesProxy(
  host: HostClient,
  snapshot: Preferences,
): KvSource<Preferences> {
  const values = { ...snapshot };
  const changes = createSignal<keyof Preferences>();

  function apply(key: keyof Preferences, value: unknown) {
    Object.assign(values, { [key]: value });
    changes.emit(key);
  }

  host.on('preference', ({ key, value }) => apply(key as keyof Preferences, value));
  return {
    get: (key) => values[key],
    set(key, value) {
      if (values[key] === value) return;
      apply(key, value);
      void host.request('setPreference', { key, value });
    },
    observe: changes.subscribe,
  };
}
