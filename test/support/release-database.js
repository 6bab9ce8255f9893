import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { vi } from 'vitest';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/**
 * Waits until this process has let go of the database of a host that it has closed. The SQLite
 * binding does that only when the statements are garbage collected. It then locks the database and
 * deletes the WAL, which must not happen by chance while another process is using the folder.
 */
export function releaseDatabase(dataDir) {
  const isReleased = () => {
    collectGarbage();
    return !existsSync(join(dataDir, 'russet.db-wal'));
  };
  return vi.waitUntil(isReleased, { timeout: 10_000, interval: 5 });
}
