import { watch, type FSWatcher } from 'node:fs';
import { win32 } from 'node:path';
import { canonicalPathOf } from './canonical-path.js';
import { isLeftAlone, nameOf, parentOf } from './disk.js';
import type { OnChange, Watcher } from './watcher.js';

/**
 * For Windows: one recursive watch on the root. On Windows a watch holds its directory open, and
 * nobody can rename a directory that has an open directory inside it. So a watch on each directory
 * would block renames, by Russet and by anyone else.
 */
export function createTreeWatcher(root: string, onChange: OnChange): Watcher {
  const directories = new Set<string>();
  let watcher: FSWatcher | undefined;

  function close() {
    watcher?.close();
    watcher = undefined;
  }

  /**
   * Drops the watch and asks for a scan. That scan watches the root again, if it is still there.
   */
  function onLost() {
    close();
    onChange();
  }

  function onEvent(kind: string, name: string | null) {
    // Too much changed at once for the system to list it.
    if (!name) return onChange();
    // When the root itself is removed, the event carries its full path, and repeats until the watch
    // is closed.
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
      // `isComplete` is then false, and the mirror scans at intervals.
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
