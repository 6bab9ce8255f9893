import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Codecs } from '../shared/workspace/ports/codecs.js';

export const nodeCodecs: Codecs = {
  crc32: (bytes) => crc32(bytes),
  deflate: (bytes) => deflateRawSync(bytes, { level: 1 }),
  // A copy, as a short Buffer shares its memory with others.
  inflate: (bytes) => new Uint8Array(inflateRawSync(bytes)),
};
