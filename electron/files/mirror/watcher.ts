import { watch, type FSWatcher } from 'node:fs';
import { basename } from 'node:path';
import type { Context } from './context.js';
import { childOf, codeOf, isLeftAlone } from './disk.js';
import { createTreeWatcher } from './tree-watcher.js';

/** It gets no path when only a scan can tell what happened. */
export type OnChange = (path?: string) => void;

export type Watcher = {
  /** Watches afresh, as a directory that was replaced keeps its path but not its watch. */
  add: (path: string) => void;
  keepOnly: (paths: { has: (path: string) => boolean }) => void;
  /** False if changes can go unseen, as when the system has run out of watches. */
  isComplete: () => boolean;
  close: () => void;
};

/** Watches each directory by itself, since Node's recursive watch on Linux takes one for each file. */
function createDirectoryWatchers({ at }: Context, onChange: OnChange): Watcher {
  const watchers = new Map<string, FSWatcher>();
  const failed = new Set<string>();

  function remove(path: string) {
    watchers.get(path)?.close();
    watchers.delete(path);
  }

  return {
    add(path) {
      const old = watchers.get(path);
      try {
        const watcher = watch(at(path), (kind, name) => {
          // A directory's own removal comes under its own name.
          if (!name || name === basename(at(path))) {
            onChange();
          } else if (isLeftAlone(name)) {
            return;
          }
          // Some systems report every change inside a directory to its parent too.
          else if (kind === 'rename' || !watchers.has(childOf(path, name))) {
            onChange(childOf(path, name));
          }
        });
        watchers.set(
          path,
          watcher.on('error', () => onChange()),
        );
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

export const createWatcher = (context: Context, onChange: OnChange) =>
  process.platform === 'win32'
    ? createTreeWatcher(context.root, onChange)
    : createDirectoryWatchers(context, onChange);
