// Seals a file in chunks, so that a large one is never in memory whole. The sender's key pair follows
// from the file's content. Two devices that seal one file to one lock thus make the same bytes, which
// are stored once, and nobody can work out that pair who does not have the file already.
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { fromBase64Url } from '../../workspace/bytes.js';
import { agreeOnKey, createKeyPair, NONCE_LENGTH, type KeyPair } from './sealing.js';

const TAG_LENGTH = 16;
export const CHUNK_BYTES = 256 * 1024;
export const SEALED_CHUNK_BYTES = CHUNK_BYTES + TAG_LENGTH;

/** Of `CHUNK_BYTES` each if plain, and of `SEALED_CHUNK_BYTES` if sealed, but for the last. */
export type Chunks = AsyncIterable<Uint8Array>;

/** Each key seals one file, so a chunk's number can be its nonce. */
async function* transform(chunks: Chunks, key: Uint8Array, how: 'encrypt' | 'decrypt') {
  let number = 0;
  for await (const chunk of chunks) {
    const nonce = new Uint8Array(NONCE_LENGTH);
    new DataView(nonce.buffer).setUint32(0, number);
    yield xchacha20poly1305(key, nonce)[how](chunk);
    number += 1;
  }
}

/** Reads the file twice: once for the sender's key, and once as `sealed` is read. */
export async function sealChunks(read: () => Chunks, publicKey: string) {
  const code = hmac.create(sha256, fromBase64Url(publicKey));
  for await (const chunk of read()) code.update(chunk);
  const sender = createKeyPair(code.digest());
  const key = agreeOnKey('file', sender, publicKey);
  return { senderKey: sender.publicKey, sealed: transform(read(), key, 'encrypt') };
}

export function openChunks(sealed: Chunks, pair: KeyPair, senderKey: string) {
  return transform(sealed, agreeOnKey('file', pair, senderKey), 'decrypt');
}
