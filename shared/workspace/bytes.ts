// What Node's Buffer would do, for code that runs anywhere.
export {
  fromBase64,
  fromBase64UrlEncoded as fromBase64Url,
  fromHexString as fromHex,
  toBase64,
  toBase64UrlEncoded as toBase64Url,
  toHexString as toHex,
} from 'lib0/buffer';
export { decodeUtf8, encodeUtf8 } from 'lib0/string';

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
