import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/**
 * A path as the system itself spells it. Unlike Node's own `realpathSync`, this expands Windows'
 * short names, such as `PROGRA~1`. The part that the system cannot resolve stays as it is given.
 */
export function canonicalPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return dirname(path) === path ? path : join(canonicalPathOf(dirname(path)), basename(path));
  }
}
