import { getRandomValues } from 'lib0/webcrypto';

/** A string that the compiler keeps apart from other kinds of id. */
export type Id<TKind extends string> = string & { __kind: TKind };

// One letter case and no look-alikes, so an id is safe in file names, URLs and commands.
const ALPHABET = '0123456789abcdefghjkmnpqrstvwxyz';

export const ID_PATTERN = /^[0-9a-z]{16}$/;

/** 80 random bits as 16 characters. Given a hash instead, the id that stands for it. */
export function createId<TId extends string = string>(
  bytes: Uint8Array = getRandomValues(new Uint8Array(16)),
): TId {
  let id = '';
  for (const byte of bytes.subarray(0, 16)) id += ALPHABET.charAt(byte % 32);
  return id as TId;
}
