import { protocol } from 'electron';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { parseFileUrl } from '../../shared/richtext/addresses.js';
import type { BlobFiles } from '../../node/blobs.js';
import type { OpenedFile } from '../../shared/host/locks/sealed-files.js';

/**
 * Serves attachments to the pages' `<img>` elements, which run nothing and load nothing further.
 * @param openLocked gives a locked note's file, while its password has been given
 */
export function serveAttachments(
  blobs: BlobFiles,
  openLocked: (hash: string) => OpenedFile | undefined,
) {
  function read(hash: string) {
    if (blobs.has(hash)) return createReadStream(blobs.pathOf(hash));
    const locked = openLocked(hash);
    return locked && Readable.from(locked.read());
  }

  protocol.handle('russet', ({ url }) => {
    const file = parseFileUrl(url.replace(/[?#].*/, ''));
    // A blob that has yet to arrive is served as empty. Chromium would report a 404 as an error.
    const body = file && read(file.hash);
    const mayBeCached = file && blobs.has(file.hash);
    return new Response(body ? (Readable.toWeb(body) as ReadableStream) : '', {
      headers: {
        // Chromium knows every other kind of picture by its first bytes.
        'content-type': /\.svg$/i.test(file?.name ?? '') ? 'image/svg+xml' : 'image/png',
        'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; sandbox",
        'cache-control': mayBeCached ? 'private, immutable' : 'no-store',
      },
    });
  });
}
