// Serves the browser client. The build lists its files, and a request can only choose from that list,
// so no part of a request ever becomes a path.
import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import { brotliCompress, constants, gzip } from 'node:zlib';
import { readFileIfPresent } from '../node/private-file.js';

const PAGE = 'index.html';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.md': 'text/plain; charset=utf-8',
  '.wasm': 'application/wasm',
  '.webmanifest': 'application/manifest+json',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};
const ALREADY_COMPRESSED = ['.png', '.woff2', '.gz', '.zip'];

/** The best first. Brotli's top quality would keep the first visitor waiting for seconds. */
const COMPRESSORS = {
  br: (bytes: Buffer) =>
    promisify(brotliCompress)(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 9 } }),
  gzip: (bytes: Buffer) => promisify(gzip)(bytes),
};

type Encoding = keyof typeof COMPRESSORS;

function chooseEncoding({ headers }: IncomingMessage, name: string) {
  if (ALREADY_COMPRESSED.includes(extname(name))) return undefined;
  const accepted = headers['accept-encoding']?.split(',').map((each) => each.trim()) ?? [];
  return (Object.keys(COMPRESSORS) as Encoding[]).find((each) => accepted.includes(each));
}

/** What the build writes to `client.json`. */
type Listing = { files: string[]; contentSecurityPolicy: string };

export type ClientFiles = {
  /** Answers the request, if it is for one of the client's files. Resolves to whether it was. */
  serve: (request: IncomingMessage, response: ServerResponse) => Promise<boolean>;
};

/** `undefined` if the folder holds no build of the client. */
export function openClientFiles(folder: string): ClientFiles | undefined {
  const text = readFileIfPresent(join(folder, 'client.json'));
  if (text === undefined) return undefined;
  const { files, contentSecurityPolicy } = JSON.parse(text) as Listing;
  const compressed = new Map<string, Promise<Buffer>>();

  /** A proxy may leave its own path in front. */
  function findFile({ url = '', headers }: IncomingMessage) {
    const [path = ''] = url.split('?');
    // To programs, `/` is a health check.
    if (path.endsWith('/')) return headers.accept?.includes('text/html') ? PAGE : undefined;
    return files.find((name) => path.endsWith(`/${name}`));
  }

  const read = (name: string) => readFile(join(folder, name));

  function readCompressed(name: string, encoding: Encoding) {
    const key = `${encoding} ${name}`;
    const reading = compressed.get(key) ?? read(name).then(COMPRESSORS[encoding]);
    compressed.set(key, reading);
    reading.catch(() => compressed.delete(key));
    return reading;
  }

  return {
    async serve(request, response) {
      const name = findFile(request);
      if (!name || !['GET', 'HEAD'].includes(request.method ?? '')) return false;
      const encoding = chooseEncoding(request, name);
      const bytes = await (encoding ? readCompressed(name, encoding) : read(name));
      const hasHashInName = name.startsWith('assets/');
      response.writeHead(200, {
        'content-type': TYPES[extname(name)] ?? 'application/octet-stream',
        'content-length': bytes.length,
        ...(encoding && { 'content-encoding': encoding }),
        vary: 'accept, accept-encoding',
        'cache-control': hasHashInName ? 'public, max-age=31536000, immutable' : 'no-cache',
        'content-security-policy': `${contentSecurityPolicy}; frame-ancestors 'none'`,
        'cross-origin-opener-policy': 'same-origin',
        'referrer-policy': 'no-referrer',
        'x-content-type-options': 'nosniff',
      });
      response.end(bytes);
      return true;
    },
  };
}
