import { protocol } from 'electron';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { parseFileUrl } from '../../shared/richtext/addresses.js';
import type { Blobs } from '../../node/blobs.js';

/** Serves attachments to the pages' `<img>` elements, which run nothing and load nothing further. */
export function serveAttachments(blobs: Blobs) {
  protocol.handle('russet', ({ url }) => {
    const file = parseFileUrl(url.replace(/[?#].*/, ''));
    // Empty and not a 404, which Chromium would report as an error: one yet to arrive is none.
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
