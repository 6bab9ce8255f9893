// Seeded data folders. Each is made once in `cache`, and a benchmark works on a copy.
import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { spawnRelay } from '../support/servers.js';
import { createCorpus, writeEnex } from './corpus.js';
import { timed } from './measure.js';

const NOTEBOOKS = 20;

export const russet = (dataDir, ...args) =>
  timed('out/main/cli.cjs', ...args, '--data-dir', dataDir);

export function createSeeds({ cache, scratch, notes }) {
  async function once(name, make) {
    const path = join(cache, `${name}-${notes}`);
    if (existsSync(path)) return path;
    const partial = `${path}.partial`;
    rmSync(partial, { recursive: true, force: true });
    mkdirSync(partial, { recursive: true });
    await make(partial);
    renameSync(partial, path);
    return path;
  }

  function copy(from, to = mkdtempSync(join(scratch('copies'), 'copy-'))) {
    cpSync(from, to, { recursive: true });
    return to;
  }

  const library = () =>
    once('library', (dataDir) => {
      const [corpus, folder] = [createCorpus(), scratch('notebooks')];
      const paths = Array.from({ length: NOTEBOOKS }, (_, n) =>
        writeEnex(
          join(folder, `Notebook ${n + 1}.enex`),
          Math.floor((notes + n) / NOTEBOOKS),
          corpus,
        ),
      );
      russet(dataDir, 'import', ...paths);
    });

  async function connect(root) {
    const [dataDir, relay] = [join(root, 'device'), await spawnRelay(join(root, 'relay'))];
    try {
      russet(dataDir, 'sync', '--relay', relay.url, '--token', relay.token);
    } catch (error) {
      await relay.stop();
      throw error;
    }
    return { dataDir, relay };
  }

  const synced = () =>
    once('synced', async (root) => {
      copy(await library(), join(root, 'device'));
      await (await connect(root)).relay.stop();
    });

  return {
    copy,
    /** A data folder with the notes, in 20 folders, to be copied. */
    library,
    /** A copy that is up to date with a running relay, which the caller stops. */
    syncedLibrary: async () => connect(copy(await synced())),
  };
}
