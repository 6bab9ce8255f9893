// The password protects key pairs, and each lock's private key is wrapped under one of them. So changing
// the password rewrites a few short rows, and no note.
import { randomBytes } from '@noble/hashes/utils.js';
import { argon2id } from 'hash-wasm';
import { MIN_PASSWORD_LENGTH } from '../../notes/limits.js';
import { WRONG_PASSWORD } from '../../notes/lock-text.js';
import type { PasswordKeyRow, Space } from '../../notes/workspace.js';
import { fromBase64Url, toBase64Url } from '../../workspace/bytes.js';
import { createKeyPair, KEY_LENGTH, unwrapKey, wrapKey, type KeyPair } from './sealing.js';

/** The second choice of RFC 9106, in one lane, as the work is done in one thread. */
const COSTS = { memoryKb: 64 * 1024, passes: 3 };
const SALT_LENGTH = 16;

type Stretching = Pick<PasswordKeyRow, 'salt' | 'memoryKb' | 'passes'>;

/** A key pair that a password has opened. */
export type PasswordKey = KeyPair & { generation: number };

function stretch(password: string, { salt, memoryKb, passes }: Stretching) {
  return argon2id({
    // Systems differ in how they spell an accented letter.
    password: password.normalize('NFC'),
    salt: fromBase64Url(salt),
    memorySize: memoryKb,
    iterations: passes,
    parallelism: 1,
    hashLength: KEY_LENGTH,
    outputType: 'binary',
  });
}

/**
 * The key pairs that a password opens. Rejects if there is none. That is all of them, unless two
 * devices set different passwords while they were apart.
 */
export async function openPasswordKeys({ tables }: Space, password: string) {
  if (password === '') throw new Error(WRONG_PASSWORD);
  const stretchedBySalt = new Map<string, Uint8Array>();
  const keys: PasswordKey[] = [];
  for (const row of tables.passwordKeys.getAll()) {
    const stretched = stretchedBySalt.get(row.salt) ?? (await stretch(password, row));
    stretchedBySalt.set(row.salt, stretched);
    const privateKey = unwrapKey(stretched, row.wrappedKey);
    const pair = privateKey && createKeyPair(privateKey);
    if (pair?.publicKey === row.id) keys.push({ ...pair, generation: row.generation });
  }
  if (keys.length === 0) throw new Error(WRONG_PASSWORD);
  return keys;
}

/**
 * Puts the earlier pairs under a password, and adds a new pair, which it returns. Notes that are
 * locked from now on use the new one, so an earlier password with an old backup does not open them.
 */
export async function setPassword(
  { tables, batch }: Space,
  password: string,
  earlier: readonly PasswordKey[],
) {
  if ([...password].length < MIN_PASSWORD_LENGTH) {
    throw new Error(`The password must have at least ${MIN_PASSWORD_LENGTH} characters.`);
  }
  const stretching = { salt: toBase64Url(randomBytes(SALT_LENGTH)), ...COSTS };
  const stretched = await stretch(password, stretching);
  const generation = Math.max(-1, ...earlier.map((key) => key.generation)) + 1;
  const added: PasswordKey = { ...createKeyPair(), generation };
  batch(() => {
    for (const { publicKey: id, privateKey, generation } of [...earlier, added]) {
      // Rows merge field by field. Replaced whole, a row never has one device's salt and another's key.
      tables.passwordKeys.delete(id);
      const wrappedKey = wrapKey(stretched, privateKey);
      tables.passwordKeys.set({ id, generation, ...stretching, wrappedKey });
    }
  });
  return added;
}
