import type { WindowRequests } from '../../ipc.js';
import type { StoredFile } from '../../notes/attachments.js';
import { concatBytes } from '../../workspace/bytes.js';
import type { LockLoader } from '../locks/loader.js';
import type { Attachments } from './attachments.js';

const READ_BYTES = 1024 * 1024;

type Piece = { bytes: Uint8Array; isLast: boolean; onWritten: () => void };

type Upload = {
  /** Resolves once the piece is written: after the last, to the stored file. */
  add: (bytes: Uint8Array, isLast: boolean) => Promise<StoredFile | void>;
  abandon: () => void;
};

function startUpload(attachments: Attachments, name: string): Upload {
  const waiting: Piece[] = [];
  let isAbandoned = false;
  let wake = () => {};

  async function* readPieces() {
    for (;;) {
      if (waiting.length === 0 && !isAbandoned) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      const piece = waiting.shift();
      if (!piece) throw new Error('The window has closed.');
      yield piece.bytes;
      if (piece.isLast) return;
      piece.onWritten();
    }
  }

  const stored = attachments.add(name, readPieces());
  // The piece that comes next reports a failure.
  stored.catch(() => {});

  return {
    add(bytes, isLast) {
      const written = new Promise<void>((onWritten) => waiting.push({ bytes, isLast, onWritten }));
      wake();
      return Promise.race([stored, written]);
    },
    abandon() {
      isAbandoned = true;
      wake();
    },
  };
}

/** How one window stores attachments and reads them. It never names a path. */
export function createWindowFiles(attachments: Attachments, locks: LockLoader) {
  const { blobs } = attachments;
  const uploads = new Map<string, Upload>();
  const openLocked = (hash: string) => locks.current()?.openFile(hash);

  return {
    requests: {
      async uploadFile({ upload: id, name, bytes, isLast }) {
        const upload = uploads.get(id) ?? startUpload(attachments, name);
        if (isLast) uploads.delete(id);
        else uploads.set(id, upload);
        const stored = await upload.add(bytes, isLast);
        return stored ? stored.hash : null;
      },
      async readFile({ hash }) {
        const source = blobs.has(hash) ? blobs.read(hash, READ_BYTES) : openLocked(hash)?.read();
        if (!source) return null;
        const chunks: Uint8Array[] = [];
        for await (const chunk of source) chunks.push(chunk);
        return concatBytes(chunks);
      },
      describeFile: async ({ hash }) => openLocked(hash)?.size ?? attachments.describe(hash),
    } satisfies Partial<WindowRequests>,
    close: () => uploads.forEach((upload) => upload.abandon()),
  };
}
