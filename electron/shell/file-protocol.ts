import { protocol } from 'electron';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { parseFileUrl } from '../../shared/richtext/addresses.js';
import type { BlobFiles } from '../../node/blobs.js';

/** Serves attachments to the pages' `<img>` elements, which run nothing and load nothing further. */
export function serveAttachments(blobs: BlobFiles) {
  protocol.handle('russet', ({ url }) => {
    const file = parseFileUrl(url.replace(/[?#].*/, ''));
    // A blob that has yet to arrive is served as empty. Chromium would report a 404 as an error.
    const body = file && blobs.has(file.hash) && createReadStream(blobs.pathOf(file.hash));
    return new Response(body ? (Readable.toWeb(body) as ReadableStream) : '', {
      headers: {
        // Chromium knows every other kind of picture by its first bytes.
        'content-type': /\.svg$/i.test(file?.name ?? '') ? 'image/svg+xml' : 'image/png',
        'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; sandbox",
        'cache-control': body ? 'private, immutable' : 'no-store',
      },
    });
  });
}
