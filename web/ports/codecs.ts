import CRC32 from 'crc-32';
import { deflateSync, inflateSync } from 'fflate';
import type { Codecs } from '../../shared/workspace/ports/codecs.js';

/** A browser's own compression is asynchronous, so it cannot run inside a transaction. */
export const webCodecs: Codecs = {
  crc32: (bytes) => CRC32.buf(bytes) >>> 0,
  deflate: (bytes) => deflateSync(bytes, { level: 1 }),
  inflate: (bytes) => inflateSync(bytes),
};
