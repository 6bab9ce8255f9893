// What Node's Buffer would do, for code that runs anywhere.
export { fromHexString as fromHex, toHexString as toHex } from 'lib0/buffer';
export { decodeUtf8, encodeUtf8 } from 'lib0/string';

// lib0's base64 takes a browser's worker for Node, and reaches for Buffer.
export function toBase64(bytes: Uint8Array) {
  let binary = '';
  for (const byte of bytes) binary += String.fromCharCode(byte);
  return btoa(binary);
}

export const toBase64Url = (bytes: Uint8Array) =>
  toBase64(bytes).replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');

/** Takes either alphabet. Like Buffer it never throws, and skips whatever is not base64. */
export function fromBase64(text: string) {
  const code = text
    .replaceAll('-', '+')
    .replaceAll('_', '/')
    .replace(/[^A-Za-z\d+/]/g, '');
  const binary = atob(code.length % 4 === 1 ? code.slice(0, -1) : code);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at += 1) bytes[at] = binary.charCodeAt(at);
  return bytes;
}

export const fromBase64Url = fromBase64;

export function totalLength(parts: readonly { length: number }[]) {
  return parts.reduce((sum, part) => sum + part.length, 0);
}

export function concatBytes(parts: readonly Uint8Array[]) {
  const whole = new Uint8Array(totalLength(parts));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

/** Whether `wanted`, which must not be empty, occurs anywhere in `bytes`. */
export function includesBytes(bytes: Uint8Array, wanted: Uint8Array) {
  const first = wanted[0] ?? -1;
  for (let at = bytes.indexOf(first); at >= 0; at = bytes.indexOf(first, at + 1)) {
    if (wanted.every((byte, offset) => bytes[at + offset] === byte)) return true;
  }
  return false;
}

export function equalBytes(a: Uint8Array, b: Uint8Array) {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at += 1) {
    if (a[at] !== b[at]) return false;
  }
  return true;
}
