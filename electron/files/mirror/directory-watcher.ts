import { watch, type FSWatcher } from 'node:fs';
import { basename } from 'node:path';
import type { Context } from './context.js';
import { childOf, codeOf, isLeftAlone } from './disk.js';
import type { OnChange, Watcher } from './watcher.js';

/**
 * Watches each directory separately, since on Linux Node's recursive watch uses up one of the
 * system's watches for every file.
 */
export function createDirectoryWatcher({ fullPath }: Context, onChange: OnChange): Watcher {
  const watchers = new Map<string, FSWatcher>();
  const failed = new Set<string>();

  function remove(path: string) {
    watchers.get(path)?.close();
    watchers.delete(path);
  }

  function onEvent(directory: string, kind: string, name: string | null) {
    // When the watched directory itself is removed, the event carries that directory's name.
    if (!name || name === basename(fullPath(directory))) return onChange();
    if (isLeftAlone(name)) return;
    const path = childOf(directory, name);
    // Some systems report every change inside a directory to its parent too.
    if (kind === 'rename' || !watchers.has(path)) onChange(path);
  }

  return {
    add(path) {
      const old = watchers.get(path);
      try {
        const watcher = watch(fullPath(path), (kind, name) => onEvent(path, kind, name));
        watcher.on('error', () => onChange());
        watchers.set(path, watcher);
        failed.delete(path);
      } catch (error) {
        watchers.delete(path);
        if (!['ENOENT', 'EACCES'].includes(codeOf(error) ?? '')) failed.add(path);
      }
      old?.close();
    },
    keepOnly(paths) {
      for (const path of watchers.keys()) if (!paths.has(path)) remove(path);
      for (const path of failed) if (!paths.has(path)) failed.delete(path);
    },
    isComplete: () => failed.size === 0,
    close: () => [...watchers.keys()].forEach(remove),
  };
}
