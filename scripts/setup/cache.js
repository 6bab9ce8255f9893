import * as fs from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

function userCache() {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME) return XDG_CACHE_HOME;
  if (process.platform === 'win32' && LOCALAPPDATA) return LOCALAPPDATA;
  return join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
}

/** @param {string} name */
export const cacheFolder = (name) => join(userCache(), 'russet', name);

/**
 * Makes `folder` unless it is there. An interrupted run never leaves half of it in place.
 * @param {string} folder
 * @param {(work: string) => string | Promise<string>} make fills `work`, and returns what to keep
 */
export async function fillCache(folder, make) {
  if (fs.existsSync(folder)) return;
  fs.mkdirSync(dirname(folder), { recursive: true });
  const work = fs.mkdtempSync(join(dirname(folder), 'unpack-'));
  const clean = () => fs.rmSync(work, { recursive: true, force: true });
  process.once('exit', clean);
  try {
    fs.renameSync(await make(work), folder);
  } catch (error) {
    // Another start may have made it meanwhile.
    if (!fs.existsSync(folder)) throw error;
  } finally {
    clean();
  }
}
