import { BrowserWindow, type WebContents } from 'electron';
import { createReadStream } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { messageOf } from '../../shared/workspace/errors.js';
import type { WindowRequests } from '../../shared/ipc.js';
import type { PickedFile, StoredFile } from '../../shared/notes/attachments.js';
import { describeTooLarge, MAX_FILE_BYTES } from '../../shared/notes/limits.js';
import type { Host } from '../host.js';
import { choosePaths } from './open-dialog.js';
import { useFile } from './opening-files.js';

/** One window's requests about attachments. A page never names a path, so it can read none. */
export function createFileRequests(host: Host, contents: WebContents) {
  const { attachments, blobs } = host;
  const uploads = new Map<string, { stream: PassThrough; stored: Promise<StoredFile> }>();
  const window = () => BrowserWindow.fromWebContents(contents) as BrowserWindow;
  const openLocked = (hash: string) => host.locks.current()?.openFile(hash);

  function uploadOf(id: string, name: string) {
    const present = uploads.get(id);
    if (present) return present;
    const stream = new PassThrough().on('error', () => {});
    const upload = { stream, stored: attachments.add(name, stream) };
    // The request that comes next reports a failure.
    upload.stored.catch(() => {});
    uploads.set(id, upload);
    return upload;
  }

  async function addPicked(path: string): Promise<PickedFile> {
    const name = basename(path);
    try {
      if ((await stat(path)).size > MAX_FILE_BYTES) return { problem: describeTooLarge(name) };
      return { name, hash: (await attachments.add(name, createReadStream(path))).hash };
    } catch (error) {
      return { problem: `Could not add “${name}”: ${messageOf(error)}` };
    }
  }

  contents.once('destroyed', () => uploads.forEach(({ stream }) => stream.destroy()));

  return {
    async uploadFile({ upload: id, name, bytes, isLast }) {
      const { stream, stored } = uploadOf(id, name);
      if (isLast) {
        uploads.delete(id);
        stream.end(bytes);
        return (await stored).hash;
      }
      const written = new Promise((resolve) => stream.write(bytes, resolve));
      await Promise.race([stored, written]);
      // If storing has failed, the stream is destroyed, and `stored` rejects with the reason.
      return stream.destroyed ? (await stored).hash : null;
    },
    async pickFiles() {
      const paths = await choosePaths(host, window(), 'attach', {
        buttonLabel: 'Attach',
        properties: ['openFile', 'multiSelections'],
      });
      return Promise.all(paths.map(addPicked));
    },
    async readFile({ hash }) {
      if (blobs.has(hash)) return readFile(blobs.pathOf(hash));
      const locked = openLocked(hash);
      return locked ? buffer(locked.read()) : null;
    },
    describeFile: async ({ hash }) => openLocked(hash)?.size ?? attachments.describe(hash),
    async useFile({ hash, name, how }) {
      const locked = openLocked(hash);
      if (!locked && attachments.describe(hash) === null) {
        throw new Error(`“${name}” has not reached this device yet.`);
      }
      await useFile(window(), how, locked ?? blobs.pathOf(hash), name);
    },
  } satisfies Partial<WindowRequests>;
}
