import { watch, type FSWatcher } from 'node:fs';
import { win32 } from 'node:path';
import { canonicalPathOf } from './canonical-path.js';
import { isLeftAlone, nameOf, parentOf } from './disk.js';
import type { OnChange, Watcher } from './watcher.js';

/**
 * For Windows: one recursive watch on the root. A watch there holds its directory open, and no
 * directory above an open one can be renamed, by Russet or by anyone else.
 */
export function createTreeWatcher(root: string, onChange: OnChange): Watcher {
  const directories = new Set<string>();
  let watcher: FSWatcher | undefined;

  function close() {
    watcher?.close();
    watcher = undefined;
  }

  /** The scan that this asks for watches the root again, if it is still there. */
  function onLost() {
    close();
    onChange();
  }

  function onEvent(kind: string, name: string | null) {
    // Too much changed at once for the system to list it.
    if (!name) return onChange();
    // The root's own removal comes under its full path, over and over until the watch is closed.
    if (win32.isAbsolute(name)) return onLost();
    const path = name.replaceAll('\\', '/');
    if (!directories.has(parentOf(path)) || isLeftAlone(nameOf(path))) return;
    // Every change inside a directory is also reported as a change of that directory.
    if (kind === 'rename' || !directories.has(path)) onChange(path);
  }

  function watchRoot() {
    const old = watcher;
    try {
      // libuv can abort the process if a watched path has a short name in it.
      watcher = watch(canonicalPathOf(root), { recursive: true }, onEvent).on('error', onLost);
    } catch {
      // `isComplete` tells of it, and the mirror then scans at intervals.
      watcher = undefined;
    }
    old?.close();
  }

  return {
    add(path) {
      directories.add(path);
      if (path === '') watchRoot();
    },
    keepOnly(paths) {
      for (const path of directories) if (!paths.has(path)) directories.delete(path);
    },
    isComplete: () => watcher !== undefined,
    close,
  };
}
