import { createId } from '../../shared/workspace/id.js';
import type { HostClient } from './client.js';

const CHUNK_BYTES = 1024 * 1024;

/** Sends a file to the host in pieces, and resolves to its hash. */
export async function storeFile(host: HostClient, source: Blob, name: string) {
  const upload = createId();
  for (let from = 0; ; from += CHUNK_BYTES) {
    const bytes = new Uint8Array(await source.slice(from, from + CHUNK_BYTES).arrayBuffer());
    const isLast = from + CHUNK_BYTES >= source.size;
    const hash = await host.request('uploadFile', { upload, name, bytes, isLast });
    if (hash) return hash;
  }
}
