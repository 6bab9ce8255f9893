import type { BrowserWindow } from 'electron';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { messageOf } from '../../shared/workspace/errors.js';
import type { WindowRequests } from '../../shared/ipc.js';
import type { PickedFile } from '../../shared/notes/attachments.js';
import { describeTooLarge, MAX_FILE_BYTES } from '../../shared/notes/limits.js';
import type { Host } from '../host.js';
import { choosePaths } from './open-dialog.js';
import { useFile } from './opening-files.js';

/** The requests about attachments that need the desktop. A page never names a path, so it can read none. */
export function createFileRequests(host: Host, window: BrowserWindow) {
  const { attachments, blobs } = host;
  const openLocked = (hash: string) => host.locks.current()?.openFile(hash);

  async function addPicked(path: string): Promise<PickedFile> {
    const name = basename(path);
    try {
      if ((await stat(path)).size > MAX_FILE_BYTES) return { problem: describeTooLarge(name) };
      return { name, hash: (await attachments.add(name, createReadStream(path))).hash };
    } catch (error) {
      return { problem: `Could not add “${name}”: ${messageOf(error)}` };
    }
  }

  return {
    async pickFiles() {
      const paths = await choosePaths(host, window, 'attach', {
        buttonLabel: 'Attach',
        properties: ['openFile', 'multiSelections'],
      });
      return Promise.all(paths.map(addPicked));
    },
    async useFile({ hash, name, how }) {
      const locked = openLocked(hash);
      if (!locked && attachments.describe(hash) === null) {
        throw new Error(`“${name}” has not reached this device yet.`);
      }
      await useFile(window, how, locked ?? blobs.pathOf(hash), name);
    },
  } satisfies Partial<WindowRequests>;
}
